include ../support/common.mk

SCENARIOS := scenario.c priorities.c stacks.c faults.c protection.c

all: instruction-rig.elf scenarios.elf

instruction-rig.elf: instruction-rig.c $(SUPPORT)
	$(CC) $(CFLAGS) -O1 $< ../support/startup.c -o $@ $(LDFLAGS)

scenarios.elf: $(SCENARIOS) scenario.h $(SUPPORT)
	$(CC) $(CFLAGS) -O1 -fno-toplevel-reorder $(SCENARIOS) ../support/startup.c -o $@ $(LDFLAGS)
