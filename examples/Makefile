# Builds the examples with the GNU Arm toolchain. NAME/NAME.c and all of common/ become NAME/NAME.elf;
# the linker drops what a program does not use.
PROGRAMS := hello oled_buttons adc_pwm uart_interrupt fault loader
COMMON := $(sort $(wildcard common/*.c))

CC := arm-none-eabi-gcc
# -O0 keeps every variable visible in the debugger, and -g3 lets it evaluate the register macros.
CFLAGS := -mcpu=cortex-m3 -mthumb -std=c11 -O0 -g3 -Wall -Wextra -ffreestanding -ffunction-sections -fdata-sections -Icommon
# Paths in the debug information are relative to this folder, so it can lie anywhere.
CFLAGS += -ffile-prefix-map="$(CURDIR)"=. -ffile-prefix-map="$(shell $(CC) -print-file-name=include)"=toolchain
LDFLAGS := -nostdlib -T common/link.ld -Wl,--gc-sections,--nmagic

all: $(foreach name,$(PROGRAMS),$(name)/$(name).elf)

# The serial loader keeps the first 2 KB.
loader/loader.elf: LDFLAGS += -Wl,--section-start=.text=0x800

%.elf: %.c $(wildcard common/*) Makefile
	$(CC) $(CFLAGS) $< $(COMMON) -o $@ $(LDFLAGS)

.PHONY: all
