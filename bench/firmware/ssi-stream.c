/* Sends to the display without a pause, at the 12.5 MHz that the SD card takes. */
#include "clock.h"

#define PORT_A(offset) REG(0x40004000 + (offset))
#define SSI(offset) REG(0x40008000 + (offset))

int main(void) {
  run_at_50_mhz();
  RCGC1 = 1 << 4;
  RCGC2 = 1;
  (void)RCGC2;
  PORT_A(0x400) = 0xC0;
  PORT_A(0x420) = 0x2C;
  PORT_A(0x51C) = 0xEC;
  PORT_A(0x3FC) = 0xC0;
  SSI(0x10) = 4;
  SSI(0x00) = 0xC7;
  SSI(0x04) = 2;
  for (u32 byte = 0;; byte++) {
    while (!(SSI(0x0C) & 2)) {}
    SSI(0x08) = byte;
  }
}
