/* Scenarios for the exception model. Each starts from a reset and prints one line: its name, and what happened in order. */
#pragma once
#include "test.h"

#define EN0 REG(0xE000E100)
#define DIS0 REG(0xE000E180)
#define PEND0 REG(0xE000E200)
#define UNPEND0 REG(0xE000E280)
#define ACTIVE0 REG(0xE000E300)
#define INTCTRL REG(0xE000ED04)
#define VTABLE REG(0xE000ED08)
#define APINT REG(0xE000ED0C)
#define SYSCTRL REG(0xE000ED10)
#define CFGCTRL REG(0xE000ED14)
#define SYSHNDCTRL REG(0xE000ED24)
#define FAULTSTAT REG(0xE000ED28)
#define HFAULTSTAT REG(0xE000ED2C)
#define MPUCTRL REG(0xE000ED94)
#define MPUNUMBER REG(0xE000ED98)
#define MPUBASE REG(0xE000ED9C)
#define MPUATTR REG(0xE000EDA0)
#define SWTRIG REG(0xE000EF00)

enum { NMI = 2, HARD, MEM, BUS, USAGE, SVC = 11, PENDSV = 14, SYSTICK, IRQ0, IRQ1, IRQ2, EXCEPTIONS };
enum { BASETHR = 1, MAINPEND = 2, TRAP_UNALIGNED = 8, TRAP_DIV0 = 16, BFHFNMIGN = 256, STKALIGN = 512 };

#define HOLE 0x60000000
#define SCRATCH 0x20004000
#define PROCESS_STACK 0x20008000

#define GET(name) ({ u32 value; __asm__ volatile("mrs %0, " #name : "=r"(value)); value; })
#define SET(name, value) __asm__ volatile("msr " #name ", %0\n isb" ::"r"(value) : "memory")
#define DO(code) __asm__ volatile(code "\n dsb\n isb" ::: "memory")

/* Runs code with R0 and R1 given, and gives R0. A fault shows its PC relative to the start of that code. */
#define TRY(code, first, second) ({ \
  register u32 r0 __asm__("r0") = (u32)(first), r1 __asm__("r1") = (u32)(second); \
  __asm__ volatile("adr.w r2, 1f\n str r2, [%2]\n 1: " code : "+r"(r0), "+r"(r1) : "r"(&marked) : "r2", "r3", "lr", "cc", "memory"); \
  r0; })

struct entry {
  u32 *frame, exc_return;
};
struct scenario {
  const char *name;
  void (*run)(void);
};

/* The linker gathers these in the order of the source. */
#define SCENARIO(name) \
  static void name(void); \
  __attribute__((used, section("scenarios"))) static const struct scenario name##_entry = {#name, name}; \
  static void name(void)

/* What a handler does. A fault that has nothing here shows its status and ends the scenario. */
extern void (*volatile on[EXCEPTIONS])(struct entry *);
extern u32 marked;

void note(const char *word);
void show(u32 value);
void pend(int exception);
void prioritise(int exception, u8 priority);
/* Goes on in `next` with this process stack and CONTROL, and then ends the scenario. */
__attribute__((noreturn)) void continue_on(u32 stack, u32 control, void (*next)(void));
__attribute__((noreturn)) void end_scenario(void);
