/* Behaves, or misbehaves, as the last word of its semihosting command line says. */
#include "test.h"

#define UART(offset) REG(0x4000C000 + (offset))
#define GPIOA(offset) REG(0x40004000 + (offset))

volatile u32 guarded[512], ticks;
static int skips_faults;

static int same(const char *a, const char *b) {
  while (*a && *a == *b) a++, b++;
  return *a == *b;
}

static void start_uart(void) {
  RCGC1 = RCGC2 = 1;
  (void)RCGC2;
  GPIOA(0x420) = GPIOA(0x51C) = 3;
  UART(0x24) = 1;
  UART(0x2C) = 0x70;
  UART(0x30) = 0x301;
}

static void put(char character) {
  while (UART(0x18) & 0x20) {}
  UART(0) = character;
}

__attribute__((used)) void on_fault(u32 *frame) {
  if (!skips_faults) __asm__ volatile("udf 2");
  frame[6] += 2;
}

__attribute__((naked)) void hard_fault_handler(void) { __asm__ volatile("mov r0, sp\n b on_fault"); }

void systick_handler(void) { ticks++; }

__attribute__((noinline)) static void crash(void) { __asm__ volatile("udf 1"); }

__attribute__((noinline)) static u32 recurse(u32 depth) {
  volatile u32 room[64];
  room[0] = depth;
  if (depth > 1000) return 0;
  if ((u32)room < (u32)&guarded[400]) finish(0);
  return recurse(depth + 1) + room[0];
}

int main(void) {
  char line[400];
  u32 block[3] = {(u32)line, sizeof line};
  semihost(0x15, block);
  const char *mood = line + block[1];
  while (mood > line && mood[-1] != ' ') mood--;

  if (same(mood, "lockup")) crash();
  if (same(mood, "faults")) {
    for (skips_faults = 1;;) __asm__ volatile(".rept 20\n udf 1\n .endr");
  }
  if (same(mood, "recurse")) return recurse(0);
  if (same(mood, "warn")) REG(0x400FE000) = 1;
  if (same(mood, "flood") || same(mood, "burst")) {
    for (int i = 0; mood[0] == 'f' || i < 20000; i++) print("0123456789012345678901234567890123456789012345678\n");
  }
  if (same(mood, "mixed")) {
    start_uart();
    put('a'), put('b');
    print("c");
    *(volatile u8 *)0xE0000000 = 'd';
    put('e'), put('f');
  }
  if (same(mood, "cat")) {
    for (int character; (character = semihost(0x07, 0)) >= 0;) semihost(0x03, &character);
  }
  if (same(mood, "tick")) {
    REG(0xE000E014) = 11999;
    REG(0xE000E010) = 7;
    print("ticking\n");
    for (;;) wait_for_interrupt();
  }
  return same(mood, "256") ? 256 : 0;
}
