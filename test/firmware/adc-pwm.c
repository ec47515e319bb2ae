/* A knob on ADC1 sets the width of PWM0, which the test wires to ADC0. Compare B triggers the samples. */
#include "test.h"

#define ADC(offset) REG(0x40038000 + (offset))
#define PWM(offset) REG(0x40028000 + (offset))
enum { ACTSS = 0x00, IM = 0x08, ISC = 0x0C, EMUX = 0x14, SSMUX1 = 0x60, SSCTL1 = 0x64, SSFIFO1 = 0x68 };
enum { ENABLE = 0x08, CTL = 0x40, INTEN = 0x44, LOAD = 0x50, CMPA = 0x58, CMPB = 0x5C, GENA = 0x60 };
enum { PERIOD = 4096 };

static volatile u32 output, knob, rounds;

void adc1_handler(void) {
  ADC(ISC) = 2;
  output = ADC(SSFIFO1);
  knob = ADC(SSFIFO1);
  PWM(CMPA) = PERIOD - 1 - 4 * knob;
  rounds++;
}

static u32 output_after(u32 cycles) {
  PWM(CMPB) = PERIOD - 1 - cycles;
  for (rounds = 0; rounds < 3;) wait_for_interrupt();
  return output;
}

int main(void) {
  RCGC0 |= 1 << 20 | 1 << 16;
  RCGC2 = 1 << 5;
  REG(0x40025420) = REG(0x4002551C) = 1;

  ADC(EMUX) = 6 << 4;
  ADC(SSMUX1) = 0x10;
  ADC(SSCTL1) = 0x60;
  ADC(IM) = ADC(ACTSS) = 2;
  enable_irq(15);

  PWM(LOAD) = PERIOD - 1;
  PWM(GENA) = 0x8C;
  PWM(INTEN) = 1 << 13;
  PWM(ENABLE) = PWM(CTL) = 1;
  report("early in the period", output_after(4 * 341 - 2));
  report("late in the period", output_after(4 * 341 + 2));
  report("knob", knob);
  return 0;
}
