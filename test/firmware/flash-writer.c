/* Erases and programs a page of flash, from flash and from SRAM, and runs what it wrote. */
#include "support/test.h"

#define FMA REG(0x400FD000)
#define FMD REG(0x400FD004)
#define FMC REG(0x400FD008)
#define FMPRE0 REG(0x400FE200)
#define FAULTADDR REG(0xE000ED38)
#define PAGE 0x8000

enum { WRITE = 1, ERASE = 2 };

static inline __attribute__((always_inline)) u32 polls_for(u32 command) {
  u32 polls = 0;
  FMA = PAGE;
  FMC = 0xA4420000 | command;
  while (FMC & command) polls++;
  return polls;
}

__attribute__((section(".ramfunc"), noinline, long_call)) static u32 erase_from_sram(void) { return polls_for(ERASE); }

static void program_function_returning(u8 value) {
  FMD = 0x47702000 | value; /* movs r0, #value; bx lr */
  polls_for(WRITE);
}

void hard_fault_handler(void) {
  report("refused read", FAULTADDR);
  finish(0);
}

int main(void) {
  u32 (*written)(void) = (u32 (*)(void))(PAGE | 1);
  report("polls from flash", polls_for(ERASE));
  program_function_returning(11);
  report("first", written());
  report("polls from SRAM", erase_from_sram());
  program_function_returning(22);
  FMPRE0 = ~(1u << PAGE / 2048);
  report("second", written());
  return REG(PAGE);
}
