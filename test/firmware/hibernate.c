/* Hibernates for an hour, three times, and counts its wakes in the memory that the battery keeps. */
#include "support/test.h"

#define RESC REG(0x400FE05C)
#define HIBRTCC REG(0x400FC000)
#define HIBRTCM0 REG(0x400FC004)
#define HIBCTL REG(0x400FC010)
#define HIBRIS REG(0x400FC018)
#define HIBIC REG(0x400FC020)
#define WAKES REG(0x400FC030)

enum { RTCEN = 1, HIBREQ = 2, RTCWEN = 8, CLK32EN = 0x40 };

__attribute__((section(".noinit"))) static volatile u32 in_sram;

static void write_slowly(volatile u32 *to, u32 value) {
  *to = value;
  for (volatile int i = 0; i < 400; i++) continue;
}

int main(void) {
  if (HIBCTL & CLK32EN) {
    write_slowly(&WAKES, WAKES + 1);
  } else {
    write_slowly(&HIBCTL, CLK32EN | RTCEN);
    write_slowly(&WAKES, 0);
  }
  if (WAKES == 3) {
    report("seconds", HIBRTCC);
    report("HIBRIS", HIBRIS);
    report("RESC", RESC);
    report("SRAM", in_sram);
    return 0;
  }
  in_sram = 1;
  write_slowly(&HIBIC, 0xF);
  write_slowly(&HIBRTCM0, HIBRTCC + 3600);
  HIBCTL |= RTCWEN | HIBREQ;
  for (;;) continue;
}
