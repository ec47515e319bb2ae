/* Times the edges of two 0x55 bytes on PA0, sets UART0 to that rate, and answers the next byte with the one above it. */
#include "support/test.h"

#define UART(offset) REG(0x4000C000 + (offset))
#define GPIOA(offset) REG(0x40004000 + (offset))
#define SYSTICK(offset) REG(0xE000E010 + (offset))

static volatile u32 edges, times[20];

void gpioa_handler(void) {
  GPIOA(0x41C) = 1;
  times[edges++] = SYSTICK(8);
  if (edges == 20) REG(0xE000E180) = 1;
}

int main(void) {
  RCGC1 = 1;
  RCGC2 = 1;
  SYSTICK(4) = 0xFFFFFF;
  SYSTICK(0) = 5;
  GPIOA(0x510) = GPIOA(0x51C) = GPIOA(0x408) = GPIOA(0x41C) = GPIOA(0x410) = 1;
  enable_irq(0);
  while (edges < 20) {}
  /* Long enough for a host that did not wait to lose its next byte. */
  for (volatile int i = 0; i < 3000; i++) {}
  u32 divisor = (times[0] - times[16]) / 4;
  GPIOA(0x420) = GPIOA(0x51C) = 3;
  UART(0x24) = divisor >> 6;
  UART(0x28) = divisor & 63;
  UART(0x2C) = 0x70;
  UART(0x30) = 0x301;
  while (UART(0x18) & 0x10) {}
  UART(0) = UART(0) + 1;
  while (UART(0x18) & 8) {}
  report("divisor", divisor);
  return 0;
}
