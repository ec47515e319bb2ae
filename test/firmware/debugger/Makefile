include ../support/common.mk

all: detours.elf steps.elf steps-O2.elf faults.elf kernel.elf small-stack.elf borrowed-stack.elf boot.elf application.elf kernel-application.elf
all: rebuilt.elf rebuilt-later.elf loop-first.elf

STARTUP := $(SUPPORT_DIR)/startup.c

steps.elf: steps.c library.s $(SUPPORT)
	$(CC) $(CFLAGS) -g0 -c library.s -o library.o
	$(CC) $(CFLAGS) -O0 $< library.o $(STARTUP) -o $@ $(LDFLAGS)
	rm library.o

steps-O2.elf: steps.c library.s $(SUPPORT)
	$(CC) $(CFLAGS) -g0 -c library.s -o library-O2.o
	$(CC) $(CFLAGS) -O2 $< library-O2.o $(STARTUP) -o $@ $(LDFLAGS)
	rm library-O2.o

rebuilt-later.elf: CFLAGS += -DLATER
rebuilt.elf rebuilt-later.elf: rebuilt.c $(SUPPORT)
	$(CC) $(CFLAGS) -O0 -fno-toplevel-reorder $< $(STARTUP) -o $@ $(LDFLAGS)

detours.elf: detours.c $(SUPPORT)
	$(CC) $(CFLAGS) -mcpu=cortex-m0 -Os $< $(STARTUP) -o $@ $(LDFLAGS)

loop-first.elf: loop-first.c $(SUPPORT)
	clang --target=thumbv7m-none-eabi -fno-unwind-tables $(CFLAGS) -O1 -c $< -o loop-first.o
	$(CC) $(CFLAGS) -O1 loop-first.o $(STARTUP) -o $@ $(LDFLAGS) -Wl,--no-enum-size-warning,-z,noexecstack
	rm loop-first.o

small-stack.elf borrowed-stack.elf boot.elf: %.elf: %.c $(SUPPORT)
	$(CC) $(CFLAGS) -O0 -fno-toplevel-reorder $< -o $@ $(LDFLAGS)

application.elf: ../hello.c
kernel-application.elf: kernel.c
application.elf kernel-application.elf: $(SUPPORT)
	$(CC) $(CFLAGS) -O0 $(filter-out $(SUPPORT),$^) $(STARTUP) -o $@ $(LDFLAGS) -Wl,-Ttext=0x1000

%.elf: %.c $(SUPPORT)
	$(CC) $(CFLAGS) -O0 $< $(STARTUP) -o $@ $(LDFLAGS)
