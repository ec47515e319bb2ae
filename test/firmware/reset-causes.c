/* Starts the PLL, then goes through a software and a watchdog reset, and reports RESC after each. */
#include "support/test.h"

#define RIS REG(0x400FE050)
#define RESC REG(0x400FE05C)
#define APINT REG(0xE000ED0C)
#define WDTLOAD REG(0x40000000)
#define WDTCTL REG(0x40000008)
#define WDTICR REG(0x4000000C)

/* A reset leaves SRAM as it is. */
__attribute__((section(".noinit"))) static volatile u32 feeds;

void watchdog_handler(void) {
  if (feeds == 3) {
    for (;;) wait_for_interrupt();
  }
  feeds++;
  WDTICR = 0;
}

static void start_pll(void) {
  RCC &= ~1u;
  RCC = 3u << 23 | 1u << 22 | 1u << 11 | 0xEu << 6;
  while (!(RIS & 0x40)) continue;
  RCC &= ~(1u << 11);
}

int main(void) {
  u32 causes = RESC;
  if (causes & 8) {
    report("after watchdog", causes);
    report("feeds", feeds);
    report("RCC", RCC);
    return 0;
  }
  if (causes & 2) {
    report("after power-on", causes);
    feeds = 0;
    RESC = 0;
    APINT = 0x05FA0004;
    return 1;
  }
  report("after software", causes);
  start_pll();
  RCGC0 |= 8;
  enable_irq(18);
  WDTLOAD = 5000000 - 1;
  WDTCTL = 3;
  for (;;) wait_for_interrupt();
}
