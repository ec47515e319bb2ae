/* Reads and writes the data of ports B, D and F at random, in every width, and now and then sets their pins up anew. */
#include "dice.h"

static const u32 PORTS[] = {0x40005000, 0x40007000, 0x40025000};
/* DIR, IS, IBE, IEV, IM, ICR, AFSEL, ODR, PUR, PDR and DEN. */
static const u16 SET_UP[] = {0x400, 0x404, 0x408, 0x40C, 0x410, 0x41C, 0x420, 0x50C, 0x510, 0x514, 0x51C};

static void serve(u32 port) {
  see(REG(port + 0x414) + REG(0xE000E018));
  REG(port + 0x410) = 0;
}

void gpiob_handler(void) { serve(PORTS[0]); }
void gpiod_handler(void) { serve(PORTS[1]); }
void gpiof_handler(void) { serve(PORTS[2]); }
void systick_handler(void) { see(REG(PORTS[1] + 0x3FC)); }

void hard_fault_handler(void) {
  see(REG(0xE000ED38));
  REG(0xE000ED0C) = 0x05FA0004;
  for (;;) {}
}

static void disturb(u32 port) {
  switch (below(24)) {
  case 0: RCGC2 &= below(8) ? ~0u : ~8u; break;
  case 1: REG(0x400FE048) = below(4) ? 0 : 8; break;
  case 2: REG(0xE000ED94) = below(4) ? 5 : 0; break;
  case 3: case 4: case 5: case 6: see(REG(port + 0x414)); break;
  default: REG(port + SET_UP[below(11)]) ^= 1 << below(8);
  }
}

int main(void) {
  RCGC0 = 1 << 20;
  RCGC2 = 0x2A;
  REG(0xE000E100) = 1 << 1 | 1 << 3 | 1 << 30;
  REG(0xE000E014) = 2000 + below(4000);
  REG(0xE000E010) = 7;
  /* While the MPU is on, a few of port B's masks can only be read. */
  REG(0xE000ED9C) = (below(2) ? 0x40004000 : PORTS[0] + 0x20) | 16;
  REG(0xE000EDA0) = 6 << 24 | 4 << 1 | 1;
  REG(0xE000ED94) = below(2) ? 5 : 0;
  /* PF0 may carry a fast wave. */
  REG(0x40028050) = 20 + below(50);
  REG(0x40028058) = 10;
  REG(0x40028060) = 0x8C;
  REG(0x40028040) = REG(0x40028008) = 1;
  REG(PORTS[2] + 0x420) = below(2);
  for (int i = 0; i < 3; i++) {
    REG(PORTS[i] + 0x400) = below(256) | below(256);
    REG(PORTS[i] + 0x510) = 0xF0 | below(16);
    REG(PORTS[i] + 0x51C) = below(2) ? 0xFF : 0xF0 | below(16);
  }
  for (;;) {
    /* Most keep to the upper pins, which a test leaves alone, so that long runs of accesses are unheard. */
    u32 pins = below(16) ? (1 + below(15)) << 4 : below(4) ? below(256) : 1u << below(8);
    u32 port = PORTS[below(3)], data = port + 4 * pins;
    switch (below(8)) {
    case 0: case 1: REG(data) = below(1024); break;
    case 2: *(volatile u8 *)data = below(256); break;
    case 3: REG(PORTS[1] + 0x3FC) ^= 0x30; break;
    case 4: see(*(volatile signed char *)data); break;
    case 5: see(*(volatile u16 *)(data + (below(256) ? 0 : 2))); break;
    default: see(REG(data));
    }
    if (below(128) == 0) disturb(port);
  }
}
