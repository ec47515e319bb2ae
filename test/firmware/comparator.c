/* Times the rising edges of the comparator, which holds C0- against the ladder. */
#include "test.h"

#define COMP(offset) REG(0x4003C000 + (offset))
enum { MIS = 0x00, INTEN = 0x08, REFCTL = 0x10, CTL0 = 0x24 };

static volatile u32 edges, stamps[4];

void comparator_handler(void) {
  COMP(MIS) = 1;
  stamps[edges++] = REG(0x40030048);
}

int main(void) {
  RCGC1 = 1 << 24 | 1 << 16;
  REG(0x40030004) = 2;
  REG(0x4003000C) = 1;
  COMP(REFCTL) = 0x208;
  COMP(CTL0) = 0x408;
  COMP(MIS) = 1;
  COMP(INTEN) = 1;
  enable_irq(25);
  while (edges < 4) wait_for_interrupt();
  report("three periods", stamps[0] - stamps[3]);
  return 0;
}
