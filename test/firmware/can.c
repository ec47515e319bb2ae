/* At 500 kbit/s, answers each frame 0x123 with a frame 0x321 whose first two bytes are one more. It ends after three. */
#include "test.h"

#define CAN(offset) REG(0x40040000 + (offset))
#define CANCTL CAN(0x00)
#define CANERR CAN(0x08)
#define CANBIT CAN(0x0C)
#define CANINT CAN(0x10)
#define CRQ CAN(0x20)
#define CMSK CAN(0x24)
#define ARB2 CAN(0x34)
#define MCTL CAN(0x38)
#define DA1 CAN(0x3C)

enum { INBOX = 1, OUTBOX = 2 };
static volatile u32 answered;

static void transfer(u32 object, u32 parts) {
  CMSK = parts;
  CRQ = object;
  while (CRQ & 0x8000) {}
}

void can0_handler(void) {
  u32 object = CANINT;
  transfer(object, 0x1F);
  if (object == OUTBOX) {
    answered++;
    return;
  }
  DA1 += 0x0101;
  ARB2 = 0xA000 | 0x321 << 2;
  MCTL = 0x0980 | (MCTL & 15);
  transfer(OUTBOX, 0xB3);
}

int main(void) {
  RCGC0 |= 1u << 24;
  RCGC2 = 1u << 3;
  (void)RCGC2;
  REG(0x40007420) = 3;
  REG(0x4000751C) = 3;
  CANCTL = 0x41;
  CANBIT = 0x3A00;
  ARB2 = 0x8000 | 0x123 << 2;
  MCTL = 0x0480;
  transfer(INBOX, 0xB0);
  enable_irq(39);
  CANCTL = 0x02;
  while (answered < 3) wait_for_interrupt();
  report("errors", CANERR);
  return 0;
}
