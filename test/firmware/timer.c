/* Timer 0A makes PWM on CCP0, which the test wires to CCP1, where timer 0B times its edges. Timer 1 wakes the CPU. */
#include "test.h"

#define TIMER(n, offset) REG(0x40030000 + 0x1000 * (n) + (offset))
enum { CFG = 0x00, TAMR = 0x04, TBMR = 0x08, CTL = 0x0C, IMR = 0x18, RIS = 0x1C, ICR = 0x24 };
enum { TAILR = 0x28, TAMATCHR = 0x30, TAR = 0x48, TBR = 0x4C };
enum { CAPTURE_B = 1 << 10 };

static volatile u32 time_outs, stamps[6];

void timer1a_handler(void) {
  TIMER(1, ICR) = 1;
  stamps[time_outs++] = TIMER(2, TAR);
}

static u32 next_edge(void) {
  TIMER(0, ICR) = CAPTURE_B;
  while (!(TIMER(0, RIS) & CAPTURE_B)) {}
  return TIMER(0, TBR);
}

int main(void) {
  RCGC1 = 7 << 16;
  RCGC2 = 9;
  REG(0x40004420) = REG(0x4000451C) = 1 << 6;
  REG(0x40007420) = REG(0x4000751C) = 1 << 4;

  TIMER(0, CFG) = 4;
  TIMER(0, TAMR) = 0xA;
  TIMER(0, TBMR) = 0x7;
  TIMER(0, TAILR) = 999;
  TIMER(0, TAMATCHR) = 749;
  TIMER(0, CTL) = 0x101;
  u32 first = next_edge(), second = next_edge();
  TIMER(0, CTL) = 0x501;
  u32 falling = next_edge();
  report("period", first - second);
  report("high", second - falling);

  TIMER(1, TAMR) = TIMER(2, TAMR) = 2;
  TIMER(1, TAILR) = 11999;
  TIMER(1, IMR) = 1;
  enable_irq(21);
  TIMER(1, CTL) = TIMER(2, CTL) = 1;
  while (time_outs < 6) wait_for_interrupt();
  report("five time-outs", stamps[0] - stamps[5]);
  return 0;
}
