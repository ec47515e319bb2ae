/* Counts for ever under SysTick, for a debugger to look at. It sleeps, faults or exits when it is told to. */
#include "test.h"

enum order { COUNT, SLEEP, FAULT, EXIT };

volatile enum order order;
volatile u32 count, ticks;

void systick_handler(void) { ticks++; }

void hard_fault_handler(void) {
  for (;;) {}
}

__attribute__((noipa)) u32 next(u32 value) { return value + 1; }

int main(void) {
  REG(0xE000E014) = 11999;
  REG(0xE000E010) = 7;
  while (order != EXIT) {
    count = next(count);
    if (order == SLEEP) wait_for_interrupt();
    if (order == FAULT) count = REG(0x60000000);
  }
  print("bye\n");
  return 7;
}
