/* Its stack is an array in .bss, above other data, as in most Stellaris start-up files. */
#include "test.h"

u32 settings[16];
u32 stack[64];

static u32 sum(u32 n) { return n == 0 ? settings[0] : n + sum(n - 1); }

void reset_handler(void) {
  settings[1] = sum(3);
  settings[2] = sum(20); /* @deep */
  for (;;) {}
}

__attribute__((section(".vectors"), used)) void *const vectors[] = {stack + 64, reset_handler};
