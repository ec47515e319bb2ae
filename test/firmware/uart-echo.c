/* Echoes UART0 in upper case from its interrupts, asleep in between, and exits on a full stop without waiting. */
#include "support/test.h"

#define UART(offset) REG(0x4000C000 + (offset))
#define GPIOA(offset) REG(0x40004000 + (offset))
enum { DR = 0, FR = 0x18, IBRD = 0x24, FBRD = 0x28, LCRH = 0x2C, CTL = 0x30, IM = 0x38, ICR = 0x44 };
enum { RXFE = 0x10, TXFF = 0x20, RX_AND_TIMEOUT = 0x50 };

void uart0_handler(void) {
  UART(ICR) = RX_AND_TIMEOUT;
  while (!(UART(FR) & RXFE)) {
    u32 character = UART(DR);
    while (UART(FR) & TXFF) {}
    UART(DR) = character >= 'a' && character <= 'z' ? character - 32 : character;
    if (character == '.') finish(0);
  }
}

int main(void) {
  RCGC1 = 1;
  RCGC2 = 1;
  (void)RCGC2;
  GPIOA(0x420) = GPIOA(0x51C) = 3;
  /* Enabled once before it is set up, as some libraries do. */
  UART(CTL) = 0x301;
  UART(CTL) = 0;
  UART(IBRD) = 6;
  UART(FBRD) = 33;
  UART(LCRH) = 0x70;
  UART(CTL) = 0x301;
  UART(IM) = RX_AND_TIMEOUT;
  enable_irq(5);
  for (;;) wait_for_interrupt();
}
