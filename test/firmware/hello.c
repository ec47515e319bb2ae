#include "test.h"

static u32 factorial(u32 n) { return n < 2 ? 1 : n * factorial(n - 1); }

volatile u32 ticks, ten = 10;

void systick_handler(void) { ticks++; }

int main(void) {
  print("hello\n");
  report("factorial", factorial(ten));
  REG(0xE000E014) = 999;
  REG(0xE000E010) = 7;
  while (ticks < 5) wait_for_interrupt();
  report("ticks", ticks);
  return 7;
}
