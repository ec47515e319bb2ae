# Each NAME.c here becomes NAME.elf, and each folder with a Makefile builds its own images.
# The images are committed, so that `npm test` needs only Node.
include support/common.mk

FOLDERS := $(dir $(wildcard */Makefile))

all: $(patsubst %.c,%.elf,$(wildcard *.c)) $(FOLDERS)

%.elf: %.c $(SUPPORT)
	$(CC) $(CFLAGS) -O1 $< support/startup.c -o $@ $(LDFLAGS)

$(FOLDERS):
	$(MAKE) -C $@

.PHONY: all $(FOLDERS)
