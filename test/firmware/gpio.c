/* Pulses PD3, and counts the interrupts that a wire to PD2 brings. */
#include "test.h"

#define GPIOD(offset) REG(0x40007000 + (offset))

enum { DIR = 0x400, IBE = 0x408, IEV = 0x40C, IM = 0x410, ICR = 0x41C, DEN = 0x51C, IN = 4, OUT = 8 };

static volatile u32 edges;

void gpiod_handler(void) {
  GPIOD(ICR) = IN;
  edges++;
}

static u32 edges_in_five_pulses(void) {
  edges = 0;
  for (int i = 0; i < 5; i++) {
    GPIOD(OUT << 2) = OUT;
    GPIOD(OUT << 2) = 0;
  }
  return edges;
}

int main(void) {
  RCGC2 |= 8;
  GPIOD(DIR) = OUT;
  GPIOD(DEN) = IN | OUT;
  GPIOD(IEV) = GPIOD(IM) = IN;
  enable_irq(3);
  report("rising", edges_in_five_pulses());
  GPIOD(IBE) = IN;
  report("both", edges_in_five_pulses());
  return 0;
}
