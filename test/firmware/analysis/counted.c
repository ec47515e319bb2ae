/* The tests read the number after each "runs" as that line's count. */
#include "test.h"

static volatile u32 total, ticks;

void systick_handler(void) { ticks++; } /* runs 20 */

static void spin(u32 turns) { __asm__ volatile(".syntax unified\n1: subs %0, #1\n bne 1b" : "+l"(turns) : : "cc"); }

static void light(void) { spin(100000); } /* runs 1 */

static void heavy(void) { spin(300000); } /* runs 1 */

void unused(void) { total = 0; } /* runs 0 */

int main(void) {
  for (u32 i = 0; i < 3000; i++) { /* runs 3001 */
    if (i % 4 == 0)                /* runs 3000, going 750 and 2250 */
      total += 1;                  /* runs 750 */
    else
      total += 2; /* runs 2250 */
  }
  if (total == 0) /* runs 1, going 0 and 1 */
    unused();     /* runs 0 */
  light();
  heavy();
  REG(0xE000E014) = 12000 - 1;
  REG(0xE000E010) = 7;
  while (ticks < 20) wait_for_interrupt();
  return 0;
}
