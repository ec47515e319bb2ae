/* Goes wrong in the way that a test puts in `choice`. */
#include "test.h"

#define SYSHNDCTRL REG(0xE000ED24)
#define CFGCTRL REG(0xE000ED14)
#define MPUCTRL REG(0xE000ED94)

enum mishap {
  UNCLOCKED, BIT_BAND, HOLE, NO_PERIPHERAL, NULL_CALL, EVEN_CALL, WILD_CALL, DEVICE_CALL, ERASED_CALL, TRAP, FLOAT,
  UNALIGNED, DIVIDE, READ_ONLY, NULL_READ, NEVER_EXECUTE, UNPRIVILEGED, MASKED_SVC, BAD_RETURN, BAD_UNSTACK,
  GUARDED_UNSTACK, BAD_STACK, GUARDED_STACK, BAD_TABLE, BAD_VECTOR, BREAKPOINT, LOCKUP, WATCHDOG, RECURSION, NESTED,
  RESET, WARNING,
};

volatile enum mishap choice;
volatile u32 zero, sink;
__attribute__((aligned(32))) u32 guarded[8];
__attribute__((aligned(8))) u32 task_stack[64];

static void call(u32 address) {
  ((void (*)(void))address)(); /* @call */
}

static void protect(u32 address, u32 attributes) {
  REG(0xE000ED9C) = address | 0x10 | 3;
  REG(0xE000EDA0) = attributes | 4 << 1 | 1;
  MPUCTRL = 5;
}

static void use_process_stack(void *top, void (*then)(void)) {
  __asm__ volatile("msr psp, %0\n msr control, %1\n isb\n blx %2" ::"r"(top), "r"(2), "r"(then));
}

static void supervisor_call(void) {
  __asm__ volatile("svc 0"); /* @svc */
}

static u32 descend(u32 depth) {
  volatile u32 room[60];
  room[0] = depth;
  return zero ? 0 : descend(depth + 1) + room[0];
}

void hard_fault_handler(void) {
  if (choice == LOCKUP) sink = REG(0x60000000); /* @again */
  for (;;) sink++;                              /* @handler */
}

void gpioa_handler(void) {
  sink = REG(0x4000C018); /* @innermost */
}

void svc_handler(void) {
  if (choice == BAD_RETURN) __asm__ volatile("bx %0" ::"r"(0xFFFFFFF5));
  if (choice == BAD_UNSTACK) __asm__ volatile("msr psp, %0" ::"r"(0x30000000));
  if (choice == GUARDED_UNSTACK) __asm__ volatile("msr psp, %0" ::"r"(guarded));
  if (choice != NESTED) return;
  enable_irq(0);
  REG(0xE000E200) = 1; /* @pend */
  sink++;
}

void watchdog_handler(void) {
  for (;;) sink++; /* @stuck */
}

static void go_wrong(enum mishap mishap) {
  switch (mishap) {
    case UNCLOCKED: sink = REG(0x400253FC); break; /* @unclocked */
    case BIT_BAND: REG(0x42000000 + 0x25400 * 32 + 4 * 2) = 1; break;
    case HOLE: REG(0x20010004) = 1; break;
    case NO_PERIPHERAL: sink = REG(0x4000E000); break;
    case NULL_CALL: call(zero); break;
    case EVEN_CALL: call((u32)supervisor_call - 1); break;
    case WILD_CALL: call(0x10000001); break;
    case DEVICE_CALL: call(0x40004001); break;
    case ERASED_CALL: call(0x30001); break;
    case TRAP: __builtin_trap();
    case FLOAT: __asm__ volatile(".inst.w 0xee300a00"); break;
    case UNALIGNED: __asm__ volatile("ldrd r2, r3, [%0]" ::"r"((u32)guarded + 2) : "r2", "r3"); break;
    case DIVIDE: CFGCTRL |= 16; SYSHNDCTRL = 1 << 18; sink = sink / zero; break;
    case READ_ONLY: protect((u32)guarded, 6 << 24); guarded[1] = 1; break;
    case NULL_READ: protect(0, 0); sink = REG(zero + 8); break;
    case NEVER_EXECUTE: protect((u32)guarded, 3 << 24 | 1 << 28); call((u32)guarded + 1); break;
    case UNPRIVILEGED: __asm__ volatile("msr control, %0" ::"r"(1)); sink = SYSHNDCTRL; break;
    case MASKED_SVC: __asm__ volatile("cpsid i"); supervisor_call(); break;
    case BAD_RETURN: supervisor_call(); break;
    case GUARDED_UNSTACK: protect((u32)guarded, 0); /* fall through */
    case BAD_UNSTACK: use_process_stack(task_stack + 64, supervisor_call); break;
    case BAD_STACK: use_process_stack((void *)0x20000010, supervisor_call); break;
    case GUARDED_STACK: protect((u32)guarded, 0); use_process_stack(guarded + 12, supervisor_call); break;
    case BAD_TABLE: REG(0xE000ED08) = 0x10000000; supervisor_call(); break;
    case BAD_VECTOR: enable_irq(26); REG(0xE000E200) = 1 << 26; break;
    case BREAKPOINT: __asm__ volatile("bkpt 1"); break; /* @bkpt */
    case LOCKUP: sink = REG(0x400253FC); break;         /* @lockup */
    case WATCHDOG: RCGC0 |= 8; sink = RCGC0; REG(0x40000000) = 2000; REG(0x40000008) = 3; enable_irq(18); for (;;) {}
    case RECURSION: sink = descend(0); break;
    case NESTED: REG(0xE000ED1C) = 0x80000000; use_process_stack(task_stack + 64, supervisor_call); break;
    case RESET: REG(0xE000ED0C) = 0x05FA0004; break; /* @reset */
    case WARNING: REG(zero + 4) = 1; break;          /* @warning */
  }
}

int main(void) {
  go_wrong(choice); /* @main */
  return 0;
}
