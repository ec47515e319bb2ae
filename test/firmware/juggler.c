/* Switches tasks and nests interrupts at random, under every mask and set-up, and now and then spoils a return. */
#include "dice.h"

#define SET(special, value) __asm__ volatile("msr " special ", %0" ::"r"(value) : "memory")
#define INTCTRL REG(0xE000ED04)
#define LEVEL_PIN REG(0x40007004)

static u32 *saved[2], current, spoils, unprivileged, naps;
static u32 stacks[2][256] __attribute__((aligned(1024)));
static volatile u32 secrets[16] __attribute__((aligned(32)));
static void *table[60] __attribute__((aligned(256)));

static void act(void) {
  switch (below(16)) {
  case 0: case 1: case 2: INTCTRL = 1 << 28; break;
  case 3: /* It is taken inside an IT block, on a stack that is not aligned. */
    __asm__ volatile("sub sp, #4\n cmp %2, #1\n itte ne\n strne %1, [%0]\n movne r3, #1\n moveq r3, #2\n add sp, #4"
                     ::"r"(&INTCTRL), "r"(1 << 28), "r"(below(3)) : "r3", "cc", "memory");
    break;
  case 4: case 5: REG(0xE000EF00) = below(44); break;
  case 6: SET("basepri", below(256)); break;
  case 7: case 8: case 9: SET("basepri", 0); break;
  case 10: __asm__ volatile("cpsid i" ::: "memory"); break;
  case 11: case 12: case 13: __asm__ volatile("cpsie i" ::: "memory"); break;
  case 14: if (below(4) == 0) LEVEL_PIN = 1; break;
  default: INTCTRL = below(8) ? 1 << 26 : 1 << 27;
  }
}

static void task(void) {
  for (;;) {
    if (unprivileged) {
      see(secrets[below(64) ? 8 : 0]);
      if (below(256)) REG(0xE000EF00) = below(44);
      else INTCTRL = 1 << 28;
      continue;
    }
    act();
    if (below(naps ? 4 : 64) == 0) __asm__ volatile("wfe");
    if (below(8) == 0) REG(0xE000ED14) ^= 1 << 9;
  }
}

__attribute__((used)) static u32 serve(u32 exc_return, u32 *frame, u32 number) {
  for (int i = 0; i < 8; i++) see(frame[i]);
  see(exc_return + (u32)frame + number);
  if (below(3) == 0) LEVEL_PIN = 0;
  if (below(3) == 0) act();
  if (below(32) == 0) __asm__ volatile("cpsid f" ::: "memory");
  if (!spoils || below(exc_return == 0xFFFFFFF1 ? 4 : 64)) return exc_return;
  if (below(3) == 0) return 0xFFFFFFFD;
  if (below(2)) return 0xFFFFFFF1 + 2 * below(8);
  frame[7] ^= 1 << below(32);
  return exc_return;
}

__attribute__((naked)) static void interrupt(void) {
  __asm__("mov r0, lr\n tst lr, #4\n ite eq\n moveq r1, sp\n mrsne r1, psp\n mrs r2, ipsr\n bl serve\n bx r0");
}

__attribute__((used)) static u32 *choose(u32 *sp) {
  saved[current] = sp;
  if (below(4) == 0) act();
  current = below(2);
  return saved[current] + (spoils && below(256) == 0 ? 0x4000 : 0);
}

/* It has the lowest priority, so the thread is all that it interrupts. */
__attribute__((naked)) static void switch_task(void) {
  __asm__("mrs r0, psp\n stmdb r0!, {r4-r11}\n push {r3, lr}\n bl choose\n pop {r3, lr}\n"
          "ldmia r0!, {r4-r11}\n msr psp, r0\n bx lr");
}

void hard_fault_handler(void) {
  see(REG(0xE000ED28));
  REG(0xE000ED0C) = 0x05FA0004;
  for (;;) {}
}

static void protect(void) {
  REG(0xE000ED9C) = 16;
  REG(0xE000EDA0) = 3 << 24 | 31 << 1 | 1;
  /* Only the deeper frames of a task reach it. */
  REG(0xE000ED9C) = ((u32)(stacks[1] + 256) - 32 * (2 + below(4))) | 17;
  REG(0xE000EDA0) = (1 + below(2)) << 24 | 4 << 1 | 1;
  REG(0xE000ED9C) = (u32)secrets | 18;
  REG(0xE000EDA0) = 1 << 24 | 4 << 1 | 1;
  REG(0xE000ED94) = 1;
}

int main(void) {
  for (int i = 4; i < 60; i++) table[i] = i == 14 ? switch_task : interrupt;
  table[3] = hard_fault_handler;
  REG(0xE000ED08) = (u32)table;
  RCGC2 = 1 << 3;
  spoils = below(3) == 0;
  REG(0x40007400) = REG(0x4000751C) = REG(0x40007404) = REG(0x4000740C) = REG(0x40007410) = 1;
  for (int i = 0; i < 44; i++) ((volatile u8 *)0xE000E400)[i] = below(256);
  REG(0xE000ED20) = below(256) << 24 | 0xE0 << 16;
  REG(0xE000ED0C) = 0x05FA0000 | below(8) << 8;
  REG(0xE000ED14) = below(2) << 9 | 2;
  naps = below(5) == 0;
  REG(0xE000ED10) = naps ? 1 << 4 : below(12) ? 0 : 1 << 1;
  REG(0xE000E100) = ~(1 << below(32));
  REG(0xE000E104) = ~0u;
  unprivileged = below(5) == 0;
  if (unprivileged || below(4) == 0) protect();
  u32 *frame = saved[1] = stacks[1] + 256 - 16;
  frame[14] = (u32)task;
  frame[15] = 1 << 24;
  u32 control = unprivileged | 2;
  REG(0xE000E014) = 1000 + below(3000);
  REG(0xE000E010) = 7;
  __asm__ volatile("msr psp, %0\n msr control, %1\n bx %2" ::"r"(stacks[0] + 256), "r"(control), "r"(task));
  __builtin_unreachable();
}
