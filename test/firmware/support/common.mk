# Flags for test firmware. No library is linked, and no path of the build machine reaches the image.
SUPPORT_DIR := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))
SUPPORT := $(wildcard $(SUPPORT_DIR)/*)

CC := arm-none-eabi-gcc
CFLAGS := -mcpu=cortex-m3 -mthumb -g -Wall -Wextra -Werror -ffreestanding -I$(SUPPORT_DIR) -ffile-prefix-map=$(CURDIR)=.
LDFLAGS := -nostdlib -T $(SUPPORT_DIR)/link.ld -Wl,--nmagic,--no-warn-rwx-segments
