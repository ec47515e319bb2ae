# Initialised globals of every kind of type. The tests read them straight from the images.
include ../support/common.mk

all: data.elf data-dwarf2.elf classes.elf

data.elf: data.c other.c $(SUPPORT)
	$(CC) $(CFLAGS) -O0 -g3 data.c other.c ../support/startup.c -o $@ $(LDFLAGS)

# DWARF 2 counts the bits of a bit-field from the other end.
data-dwarf2.elf: data.c other.c $(SUPPORT)
	$(CC) $(CFLAGS) -O0 -gdwarf-2 -gstrict-dwarf data.c other.c ../support/startup.c -o $@ $(LDFLAGS)

classes.elf: classes.cpp $(SUPPORT)
	$(CC) $(CFLAGS) -O0 -std=c++20 -fno-exceptions -fno-rtti classes.cpp -o $@ $(LDFLAGS) -e main

# Not part of `all`, so that building the rest needs no Rust. The crate needs no `core`, and so no target library.
rust.elf: rust.rs
	RUSTC_BOOTSTRAP=1 rustc --target thumbv7m-none-eabi --emit obj -g --remap-path-prefix=$(CURDIR)=. $< -o rust.o
	$(CC) $(CFLAGS) rust.o -o $@ $(LDFLAGS) -e 0x100 -Ttext=0x100 -z noexecstack
	rm rust.o

.PHONY: all
