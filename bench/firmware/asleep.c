/* Asleep under a 1 kHz tick, for ROUNDS milliseconds. */
#include "clock.h"

static volatile u32 ticks;

void systick_handler(void) { ticks++; }

int main(void) {
  run_at_50_mhz();
  REG(0xE000E014) = 50000 - 1;
  REG(0xE000E010) = 7;
  while (ticks < ROUNDS) wait_for_interrupt();
  return 0;
}
