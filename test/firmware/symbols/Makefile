# The same two programs through both compilers, every version of DWARF and each way of storing it.
include ../support/common.mk

CLANG := clang --target=thumbv7m-none-eabi -fuse-ld=lld -fno-unwind-tables -Wno-unused-command-line-argument
FLAGS := $(CFLAGS) -ffunction-sections -fdata-sections -nostdlib -T $(SUPPORT_DIR)/link.ld -Wl,--nmagic,--gc-sections
CXXFLAGS := -std=c++20 -fno-exceptions -fno-rtti -frandom-seed=1

gcc-dwarf2-O0 := $(CC) -gdwarf-2 -gstrict-dwarf -O0
gcc-dwarf3-O2 := $(CC) -gdwarf-3 -O2
gcc-dwarf5-O2 := $(CC) -gdwarf-5 -O2 -g3 -gz=zlib
gcc-lto := $(CC) -gdwarf-4 -O2 -flto -frandom-seed=1 -Wl,--compress-debug-sections=zlib-gnu
clang-dwarf4-O0 := $(CLANG) -gdwarf-4 -O0 -fdebug-macro
clang-dwarf5-O2 := $(CLANG) -gdwarf-5 -O2 -fdebug-macro
C_BUILDS := gcc-dwarf2-O0 gcc-dwarf3-O2 gcc-dwarf5-O2 gcc-lto clang-dwarf4-O0 clang-dwarf5-O2

gcc-types := $(CC) -gdwarf-4 -O0 -fdebug-types-section
clang-types := $(CLANG) -gdwarf-5 -O1 -fdebug-types-section -fstandalone-debug
CXX_BUILDS := gcc-types clang-types

all: $(C_BUILDS:%=shapes-%.elf) $(CXX_BUILDS:%=classes-%.elf)

shapes-%.elf: shapes.c start.c shapes.h Makefile
	$($*) $(filter-out -g,$(FLAGS)) shapes.c start.c -o $@

classes-%.elf: classes.cpp Makefile
	$($*) $(filter-out -g,$(FLAGS)) $(CXXFLAGS) $< -o $@

.PHONY: all
