/* What test firmware shares: register access, and reporting through semihosting. */
#pragma once

typedef unsigned char u8;
typedef unsigned short u16;
typedef unsigned int u32;

#define REG(address) (*(volatile u32 *)(address))

#define RCC REG(0x400FE060)
#define RCGC0 REG(0x400FE100)
#define RCGC1 REG(0x400FE104)
#define RCGC2 REG(0x400FE108)

static inline int semihost(int operation, const void *argument) {
  register int r0 __asm__("r0") = operation;
  register const void *r1 __asm__("r1") = argument;
  __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
  return r0;
}

static inline void enable_irq(int irq) { REG(0xE000E100 + 4 * (irq / 32)) = 1u << (irq % 32); }
static inline void wait_for_interrupt(void) { __asm__ volatile("wfi" ::: "memory"); }

#ifdef __cplusplus
extern "C" {
#endif
void print(const char *text);
/* Prints a line such as "count=0000002a". */
void report(const char *name, u32 value);
__attribute__((noreturn)) void finish(int status);
#ifdef __cplusplus
}
#endif
