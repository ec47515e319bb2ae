/* The least of a boot loader: it starts the application at 0x1000. */
#include "test.h"

#define APPLICATION 0x1000

static void start_application(void) {
  REG(0xE000ED08) = APPLICATION;
  __asm__ volatile("msr msp, %0\n bx %1" ::"r"(REG(APPLICATION)), "r"(REG(APPLICATION + 4)));
}

void reset_handler(void) { start_application(); }

__attribute__((section(".vectors"), used)) void *const vectors[] = {(void *)0x20000400, reset_handler};
