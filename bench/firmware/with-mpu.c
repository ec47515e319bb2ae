/* The integer kernels under an MPU that is set up as a small kernel would have it. */
#define main workload
#include "integer.c"
#undef main

int main(void) {
  REG(0xE000ED9C) = 0x00000000 | 16 | 0;
  REG(0xE000EDA0) = 6 << 24 | 17 << 1 | 1;
  REG(0xE000ED9C) = 0x20000000 | 16 | 1;
  REG(0xE000EDA0) = 1 << 28 | 3 << 24 | 15 << 1 | 1;
  REG(0xE000ED94) = 5;
  return workload();
}
