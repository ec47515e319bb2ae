/* Misbehaves without end, in the way that the word at 0x7F00 chooses. */
#include "test.h"

enum { FLOOD_UART, FLOOD_CONSOLE, RESET_LOOP, INTERRUPT_STORM, FAULT_LOOP };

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
  default:
    for (;;) __builtin_trap();
  }
}
