include ../support/common.mk

all: counted.elf loops.elf

%.elf: %.c $(SUPPORT)
	$(CC) $(CFLAGS) -O0 $< ../support/startup.c -o $@ $(LDFLAGS)
