/* Uses UART0 as firmware for QEMU does: no set-up, and no waiting before a write. */
#include "support/test.h"

#define DR REG(0x4000C000)
#define FR REG(0x4000C018)

int main(void) {
  for (int i = 0; i < 1000; i++) DR = 'a' + i % 26;
  for (;;) {
    while (FR & 0x10) {}
    u32 character = DR;
    DR = character;
    if (character == '.') return 0;
  }
}
