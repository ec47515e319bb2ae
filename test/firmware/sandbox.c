/* Runs a program that a test has made up, on the process stack and under interrupts, and carries on after its faults. */
#include "test.h"

struct plan {
  u32 start, end, tick_period, control, configuration, mpu;
};
#define PLAN ((const volatile struct plan *)0x7F00)

static u32 faults, mix;

/* What the interrupted code had in hand goes into `mix`, so an interrupt at another instruction changes the outcome. */
__attribute__((naked)) void systick_handler(void) { __asm__("mrs r0, psp\n b sample"); }

__attribute__((used)) static void sample(u32 *frame) {
  for (int i = 0; i < 8; i++) mix = mix * 31 + frame[i];
  mix += REG(0xE000E018);
}

__attribute__((used)) static u32 *recover(u32 *old) {
  u32 *frame = (u32 *)0x2000C000;
  int readable = (u32)old >= 0x20000000 && (u32)old < 0x2000FFE0;
  u32 next = readable ? old[6] + 2 : 0;
  for (int i = 0; i < 8; i++) frame[i] = readable ? old[i] : mix;
  if (next < PLAN->start || next >= PLAN->end) next = PLAN->start + (faults * 14) % (PLAN->end - PLAN->start);
  frame[6] = next;
  frame[7] = (frame[7] & 0xF8000000) | 1 << 24;
  faults++;
  mix += REG(0xE000ED28) + REG(0xE000ED38);
  REG(0xE000ED28) = ~0u;
  return frame;
}

__attribute__((naked)) void hard_fault_handler(void) {
  __asm__("mrs r0, psp\n bl recover\n msr psp, r0\n mvn lr, #2\n bx lr");
}

void svc_handler(void) { mix++; }

static void region(u32 number, u32 base, u32 log2_size, u32 attributes) {
  REG(0xE000ED9C) = base | 16 | number;
  REG(0xE000EDA0) = attributes | (log2_size - 1) << 1 | 1;
}

int main(void) {
  RCGC2 = 1 << 3;
  REG(0x40007400) = REG(0x4000751C) = 0xFF;
  REG(0xE000ED14) = PLAN->configuration;
  if (PLAN->mpu) {
    region(0, 0, 32, 3 << 24);
    region(1, 0x20002100, 8, 6 << 24 | 0xA5 << 8);
    region(2, 0x20002040, 5, 1 << 24);
    region(3, PLAN->start + 64, 5, 1 << 24);
    REG(0xE000ED94) = 1;
  }
  REG(0xE000E014) = PLAN->tick_period;
  REG(0xE000E010) = 7;
  u32 start = PLAN->start | 1, control = PLAN->control | 2;
  __asm__ volatile("msr psp, %0\n msr control, %1\n bx %2" ::"r"(0x2000C000), "r"(control), "r"(start));
  __builtin_unreachable();
}
