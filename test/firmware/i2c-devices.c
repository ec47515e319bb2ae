/* Writes a word to an EEPROM at 0x50, polls for the end of the write, reads it back, and reads an LM75 at 0x48. */
#include "support/test.h"

#define I2C(offset) REG(0x40020000 + (offset))
#define GPIOB(offset) REG(0x40005000 + (offset))
enum { MSA = 0, MCS = 4, MDR = 8, MTPR = 0xC, MIMR = 0x10, MICR = 0x1C, MCR = 0x20 };
enum { RUN = 1, START = 2, STOP = 4, ACK = 8, ERROR = 2 };

static volatile int done;

void i2c0_handler(void) {
  I2C(MICR) = 1;
  done = 1;
}

static int command(u32 bits, u32 data) {
  done = 0;
  I2C(MDR) = data;
  I2C(MCS) = bits;
  while (!done) {}
  return !(I2C(MCS) & ERROR);
}

static u32 read_word(u32 address) {
  I2C(MSA) = address << 1 | 1;
  command(START | RUN | ACK, 0);
  u32 high = I2C(MDR);
  command(RUN | STOP, 0);
  return high << 8 | I2C(MDR);
}

int main(void) {
  RCGC1 = 1 << 12;
  RCGC2 = 2;
  (void)RCGC2;
  GPIOB(0x420) |= 0xC;
  GPIOB(0x50C) |= 0xC;
  GPIOB(0x51C) |= 0xC;
  I2C(MCR) = 0x10;
  I2C(MTPR) = 5;
  I2C(MIMR) = 1;
  enable_irq(8);

  I2C(MSA) = 0x50 << 1;
  command(START | RUN, 0x10);
  command(RUN, 0xBE);
  command(RUN | STOP, 0xEF);
  u32 polls = 0;
  for (; !command(START | RUN, 0x10); polls++) command(STOP, 0);
  report("word", read_word(0x50));
  report("polls", polls);
  report("temperature", read_word(0x48));
  return 0;
}
