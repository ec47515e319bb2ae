/* It moves SP into a static array for a while, as the start-up code of Keil's library and coroutines do. */
#include "test.h"

u32 settings[16], borrowed[16], stack[64];

static u32 sum(u32 n) { return n == 0 ? settings[0] : n + sum(n - 1); }

void reset_handler(void) {
  __asm__ volatile("mov r4, sp\n mov sp, %0\n push {r0-r3}\n push {r0-r3}\n mov sp, r4" ::"r"(borrowed + 16) : "r4");
  settings[1] = sum(3); /* @shallow */
  settings[2] = sum(20);
  for (;;) {}
}

__attribute__((section(".vectors"), used)) void *const vectors[] = {stack + 64, reset_handler};
