/* Loops whose last turn is not finished. The tests read the number after each "runs" as that line's count. */
#include "test.h"

static volatile u32 total, yes = 1;

static void step(void) { total++; }

static void left_by_break(void) {
  for (;;) { /* runs 1 */
    u32 seen = total;
    step(); /* runs 1 */
    if (yes) break;
    total = seen; /* runs 0 */
  }
}

static void left_by_return(void) {
  while (1) { /* runs 1 */
    u32 seen = total;
    step(); /* runs 1 */
    if (yes) return;
    total = seen; /* runs 0 */
  }
}

static void not_entered(void) {
  if (yes) return;
  for (;;) { /* runs 0 */
    u32 seen = total;
    step(); /* runs 0 */
    total = seen; /* runs 0 */
  }
}

static void condition_not_reached(void) {
  do {
    step(); /* runs 1 */
    if (yes) break;
  } while (total < 100); /* runs 0 */
}

static void continued(void) {
  total = 0;
  for (;;) { /* runs 5 */
    u32 seen = total;
    step(); /* runs 5 */
    if (!yes) {
      total = seen; /* runs 0 */
      continue; /* runs 0 */
    }
    if (seen == 4) break;
  }
}

static void nested(void) {
  total = 0;
  for (;;) { /* runs 2 */
    do {
      step(); /* runs 6 */
    } while (total % 3);
    u32 seen = total;
    if (seen == 6) break;
  }
}

static void left_at_its_end(void) {
  for (;;) { /* runs 1 */
    u32 seen = yes;
    step(); /* runs 1 */
    if (seen) break;
  }
}

static void went_back(void) {
again:
  step(); /* runs 1 */
  if (yes) return;
  total = 0; /* runs 0 */
  goto again; /* runs 0 */
}

int main(void) {
  left_by_break();
  left_by_return();
  not_entered();
  condition_not_reached();
  continued();
  nested();
  left_at_its_end();
  went_back();
  for (;;) { /* runs 1 */
    u32 seen = total;
    step(); /* runs 1 */
    while (yes) wait_for_interrupt();
    total = seen; /* runs 0 */
  }
}
