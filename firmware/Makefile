# Builds the serial flash loader with the GNU Arm toolchain.
SOURCES := $(sort $(wildcard *.c))

CC := arm-none-eabi-gcc
# -Og is what fits in 2 KB and still steps line by line. -g3 lets the debugger evaluate the register macros.
CFLAGS := -mcpu=cortex-m3 -mthumb -std=c11 -Og -fno-inline -g3 -Wall -Wextra -Werror -ffreestanding
# Paths in the debug information start at this folder's name, so it can lie anywhere.
CFLAGS += -ffile-prefix-map="$(CURDIR)"=firmware -ffile-prefix-map="$(shell $(CC) -print-file-name=include)"=toolchain
LDFLAGS := -nostdlib -T loader.ld -Wl,--nmagic,--no-warn-rwx-segments

loader.elf: $(SOURCES) $(wildcard *.h) loader.ld Makefile
	$(CC) $(CFLAGS) $(SOURCES) -o $@ $(LDFLAGS)
