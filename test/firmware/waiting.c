/* Loops that wait, which translated code skips through, and loops that only look as if they did. */
#include "test.h"

#define CYCCNT REG(0xE0001004)

static volatile u32 ticks;
static u32 trail;

void systick_handler(void) { ticks++; }

static void mark(void) { trail = trail * 33 + CYCCNT; }

static void round_of_waits(void) {
  for (u32 seen = ticks; ticks == seen;) {}
  mark();
  while (!(REG(0xE000E010) & 1 << 16)) {}
  mark();
  while (REG(0xE000E018) > 700) {}
  mark();
  for (u32 start = CYCCNT; CYCCNT - start < 300;) {}
  mark();

  REG(0x40030028) = 900;
  REG(0x40030024) = REG(0x4003000C) = 1;
  while (!(REG(0x4003001C) & 1)) {}
  mark();

  for (int i = 0; i < 3; i++) REG(0x4000C000) = 'a' + i;
  while (REG(0x4000C018) & 1 << 3) {}
  mark();
  while ((REG(0x4000C000) & 0xFF) != 'c') {}
  mark();

  /* PF0 carries PWM0, which makes no edges while nobody watches it. */
  while (REG(0x40025004)) {}
  while (!REG(0x40025004)) {}
  mark();

  /* The flags of one turn decide the next. */
  u32 seen = ticks, left;
  __asm__ volatile(".syntax unified\n cmp %0, %0\n"
                   "1: ite eq\n moveq %0, #0\n movne %0, #1\n cbnz %0, 2f\n ldr %0, [%1]\n cmp %0, %2\n b 1b\n2:"
                   : "=&l"(left)
                   : "l"(&ticks), "l"(seen)
                   : "cc");
  mark();
}

int main(void) {
  RCGC0 = 1 << 20;
  RCGC1 = 1 << 16 | 1;
  RCGC2 = 1 << 5;
  REG(0xE0001000) = 1;
  REG(0xE000E014) = 2000;
  REG(0xE000E010) = 7;
  REG(0x40030004) = 1;
  REG(0x4000C024) = 4;
  REG(0x4000C02C) = 0x70;
  REG(0x4000C030) = 0x381;
  REG(0x40025420) = REG(0x4002551C) = 1;
  REG(0x40028050) = 700;
  REG(0x40028058) = 300;
  REG(0x40028060) = 0x8C;
  REG(0x40028040) = REG(0x40028008) = 1;
  for (int round = 0; round < 10; round++) round_of_waits();
  report("trail", trail);
  return 0;
}
