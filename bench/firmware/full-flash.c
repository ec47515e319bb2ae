/* Nearly 256 KB of code, all of it hot. */
#include "test.h"

int main(void) {
  u32 a = 1, b = 2, cell = 0;
  for (u32 round = 0; round < ROUNDS; round++) {
    __asm__ volatile(".syntax unified\n.rept 15000\n"
                     "adds %0, %0, %1\n eors %1, %0\n str %1, [%2]\n lsrs %1, %1, #1\n bcc 1f\n ldr %1, [%2]\n adds %1, #7\n"
                     "1: rors %0, %1\n"
                     ".endr"
                     : "+l"(a), "+l"(b)
                     : "l"(&cell)
                     : "cc", "memory");
  }
  report("checksum", a + b);
  return 0;
}
