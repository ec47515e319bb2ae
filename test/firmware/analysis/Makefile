include ../support/common.mk

all: counted.elf loops.elf loops-O2.elf

%.elf: %.c $(SUPPORT)
	$(CC) $(CFLAGS) -O0 $< ../support/startup.c -o $@ $(LDFLAGS)

loops-O2.elf: loops.c $(SUPPORT)
	$(CC) $(CFLAGS) -O2 $< ../support/startup.c -o $@ $(LDFLAGS)
