/* Sends 50 words through the SSI by interrupts, and checks them as they come back over a wire from PA5 to PA4. */
#include "test.h"

#define SSI(offset) REG(0x40008000 + (offset))
#define GPIOA(offset) REG(0x40004000 + (offset))

enum { CR0 = 0x00, CR1 = 0x04, DR = 0x08, SR = 0x0C, CPSR = 0x10, IM = 0x14, MIS = 0x1C };
enum { TNF = 2, RNE = 4, TIMEOUT = 2, RECEIVE = 4, TRANSMIT = 8, WORDS = 50 };

static volatile u32 sent, received, wrong, timeouts;

static u32 word(u32 index) { return (index * 0x2F5B) & 0xFFFF; }

void ssi0_handler(void) {
  if (SSI(MIS) & TIMEOUT) timeouts++;
  while (SSI(SR) & RNE) wrong += SSI(DR) != word(received++);
  for (int room = 4; room > 0 && sent < WORDS && (SSI(SR) & TNF); room--) SSI(DR) = word(sent++);
  if (sent == WORDS) SSI(IM) = RECEIVE | TIMEOUT;
}

int main(void) {
  RCGC1 |= 0x10;
  RCGC2 |= 1;
  GPIOA(0x420) = GPIOA(0x51C) = 0x3C;
  SSI(CPSR) = 100;
  SSI(CR0) = 0xCF;
  SSI(CR1) = 2;
  SSI(IM) = TRANSMIT | RECEIVE | TIMEOUT;
  enable_irq(7);
  while (received < WORDS) wait_for_interrupt();
  report("received", received);
  report("wrong", wrong);
  report("timeouts", timeouts);
  return 0;
}
