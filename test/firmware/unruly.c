/* Misbehaves without end, in the way that the word at 0x7F00 chooses. */
#include "test.h"

enum { FLOOD_UART, FLOOD_CONSOLE, RESET_LOOP, INTERRUPT_STORM, FAULT_LOOP, FLOOD_ITM, FLOOD_ERRORS, READ_LOOP };
enum { SYS_OPEN = 1, SYS_WRITE = 5, SYS_READ = 6, SYS_SEEK = 10 };

void timer0a_handler(void) {}
void hard_fault_handler(void) {}

int main(void) {
  RCGC1 = 1 << 16 | 1;
  RCGC2 = 1;
  switch (REG(0x7F00)) {
  case FLOOD_UART:
    REG(0x40004420) = REG(0x4000451C) = 3;
    REG(0x4000C024) = 1;
    REG(0x4000C02C) = 0x70;
    REG(0x4000C030) = 0x301;
    for (;;) REG(0x4000C000) = 'x';
  case FLOOD_CONSOLE:
    for (;;) print("all work and no play\n");
  case RESET_LOOP:
    for (;;) REG(0xE000ED0C) = 0x05FA0004;
  case INTERRUPT_STORM:
    REG(0x40030004) = 2;
    REG(0x40030028) = REG(0x40030018) = REG(0x4003000C) = 1;
    enable_irq(19);
    for (;;) {}
  case FLOOD_ITM:
    REG(0xE000EDFC) = 1 << 24;
    REG(0xE0000FB0) = 0xC5ACCE55;
    REG(0xE0000E80) = REG(0xE0000E00) = 1;
    for (;;) REG(0xE0000000) = 0x0A6D7469;
  case FLOOD_ERRORS:
    for (;;) semihost(SYS_WRITE, (u32[]){2, (u32) "e", 1});
  case READ_LOOP:
    for (u32 file = semihost(SYS_OPEN, (u32[]){(u32) "choice.bin", 0, 10});;) {
      semihost(SYS_SEEK, (u32[]){file, 0});
      semihost(SYS_READ, (u32[]){file, 0x20001000, 4});
    }
  default:
    for (;;) __builtin_trap();
  }
}
