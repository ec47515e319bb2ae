/* SPI by hand on port D: data on PD5, clock on PD6, and the answer read from PD7. */
#include "test.h"

#define PORT_D(pins) REG(0x40007000 + 4 * (pins))
#define DATA (1 << 5)
#define CLOCK (1 << 6)
#define ANSWER (1 << 7)

static u32 exchange(u32 byte) {
  u32 answer = 0;
  for (int bit = 7; bit >= 0; bit--) {
    PORT_D(DATA) = (byte >> bit & 1) ? DATA : 0;
    PORT_D(CLOCK) = CLOCK;
    answer = answer << 1 | (PORT_D(ANSWER) != 0);
    PORT_D(CLOCK) = 0;
  }
  return answer + PORT_D(DATA);
}

int main(void) {
  u32 sum = 0;
  RCGC2 = 1 << 3;
  (void)RCGC2;
  REG(0x40007400) = DATA | CLOCK;
  REG(0x40007514) = ANSWER;
  REG(0x4000751C) = DATA | CLOCK | ANSWER;
  for (u32 round = 0; round < ROUNDS; round++) sum = sum * 33 + exchange(round * 7);
  report("checksum", sum);
  return 0;
}
