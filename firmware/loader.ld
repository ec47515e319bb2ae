/*
 * The loader is kept in the first 2 KB of flash, but runs from a copy in SRAM so that it can erase itself. The copy
 * lies at the very end, above the stack: RUN hands that stack on, and an application's variables start at the bottom.
 */
MEMORY
{
  FLASH (rx)  : ORIGIN = 0x00000000, LENGTH = 2K
  SRAM  (rwx) : ORIGIN = 0x2000F800, LENGTH = 2K
}

ENTRY(loader_reset)

loader_stack_top = ORIGIN(SRAM);

SECTIONS
{
  .start : {
    KEEP(*(.vectors))
    *(.start)
    . = ALIGN(4);
  } > FLASH

  /* The linker gives this the addresses of the copy, so the debug information describes the code that runs. */
  .text : {
    loader_copy_start = .;
    *(.text*)
    *(.rodata*)
    . = ALIGN(4);
  } > SRAM AT > FLASH
  loader_original = LOADADDR(.text);

  /* Variables that start as zero are few, so they are copied like the rest. */
  .data : {
    *(.data*)
    *(.bss*)
    . = ALIGN(4);
    loader_copy_end = .;
  } > SRAM AT > FLASH
}
