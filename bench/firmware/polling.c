/* Waits for a byte on UART0 that never comes. */
#include "clock.h"

int main(void) {
  run_at_50_mhz();
  RCGC1 = 1;
  (void)RCGC1;
  while (REG(0x4000C018) & 1 << 4) {}
  return 0;
}
