#pragma once
#include "test.h"

/* 50 MHz from the PLL and an 8 MHz crystal. */
static inline void run_at_50_mhz(void) {
  RCC = 0x01C00B80;
  while (!(REG(0x400FE050) & 1 << 6)) {}
  RCC = 0x01C00380;
}
