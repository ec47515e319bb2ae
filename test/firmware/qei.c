/* Follows the encoder on QEI0 until a velocity period passes with no edge. */
#include "test.h"

#define QEI(offset) REG(0x4002C000 + (offset))
enum { CTL = 0x00, POS = 0x08, MAXPOS = 0x0C, LOAD = 0x10, SPEED = 0x1C, INTEN = 0x20, ISC = 0x28 };
enum { PHASES = 0x50 };

static volatile u32 fastest, at_rest;

void qei0_handler(void) {
  QEI(ISC) = 2;
  if (QEI(SPEED) > fastest) fastest = QEI(SPEED);
  at_rest = QEI(SPEED) == 0;
}

int main(void) {
  RCGC1 = 1 << 8;
  RCGC2 = 1 << 2;
  REG(0x40006420) |= PHASES;
  REG(0x40006510) |= PHASES;
  REG(0x4000651C) |= PHASES;
  QEI(MAXPOS) = 9999;
  QEI(LOAD) = 119999;
  QEI(INTEN) = 2;
  QEI(CTL) = 0x29;
  enable_irq(13);
  while (!at_rest) wait_for_interrupt();
  report("position", QEI(POS));
  report("edges in 10 ms", fastest);
  return 0;
}
