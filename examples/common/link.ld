/* Where things go in the LM3S8962's memory. startup.c uses the symbols that are defined here. */
MEMORY
{
  FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 256K
  SRAM  (rw) : ORIGIN = 0x20000000, LENGTH = 64K
}

ENTRY(Reset_Handler)

/* The stack grows down from the end of SRAM. */
stack_top = ORIGIN(SRAM) + LENGTH(SRAM);

SECTIONS
{
  /* The core looks for its vector table at address 0. */
  .text : {
    KEEP(*(.vectors))
    *(.text*)
    *(.rodata*)
    . = ALIGN(4);
  } > FLASH

  /* Variables with a first value live in SRAM, and that value is kept in flash. */
  .data : ALIGN(4) {
    data_start = .;
    *(.data*)
    . = ALIGN(4);
    data_end = .;
  } > SRAM AT > FLASH
  data_in_flash = LOADADDR(.data);

  /* Variables that start as zero. */
  .bss : ALIGN(4) {
    bss_start = .;
    *(.bss*)
    . = ALIGN(4);
    bss_end = .;
  } > SRAM
}
