/* Waits for the link, then sends the first frame that it gets straight back. */
#include "test.h"

#define MAC(offset) REG(0x40048000 + (offset))
#define MACRIS MAC(0x00)
#define MACIM MAC(0x04)
#define MACRCTL MAC(0x08)
#define MACTCTL MAC(0x0C)
#define MACDATA MAC(0x10)
#define MACIA0 MAC(0x14)
#define MACIA1 MAC(0x18)
#define MACMCTL MAC(0x20)
#define MACMRXD MAC(0x30)
#define MACTR MAC(0x38)

static volatile u32 length;

static u32 phy_read(u32 number) {
  MACMCTL = number << 3 | 1;
  while (MACMCTL & 1) {}
  return MACMRXD;
}

void ethernet_handler(void) {
  MACRIS = 1;
  u32 first = MACDATA;
  length = first & 0xFFFF;
  /* The length to send leaves out itself, the header and the FCS. */
  MACDATA = first - 20;
  for (u32 done = 4; done < length; done += 4) {
    u32 word = MACDATA;
    if (done < length - 4) MACDATA = word;
  }
  MACTR = 1;
}

int main(void) {
  RCGC2 = 5u << 28;
  (void)RCGC2;
  MACIM = 1;
  report("identifier", phy_read(2) << 16 | phy_read(3));
  while (!(phy_read(1) & 4)) {}
  MACIA0 = 0x33221102;
  MACIA1 = 0x5544;
  MACTCTL = 0x17;
  MACRCTL = 0x09;
  enable_irq(42);
  while (!length) wait_for_interrupt();
  while (MACTR) {}
  report("length", length);
  return 0;
}
