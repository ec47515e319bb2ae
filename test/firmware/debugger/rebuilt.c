/* Built twice: with LATER, other variables take the places that these had. Tests find lines by their marks. */
#include "test.h"

#ifdef LATER
volatile u32 intruder[6] = {1};
#endif
volatile struct { u32 count, limit; } state = {1, 2}, *current = &state;
static volatile u32 hidden = 3;

void first(void) {
  static volatile u32 calls = 4;
  calls++; /* @calls */
}

void second(void) {
  hidden++;         /* @hidden */
  state.limit = 10; /* @limit */
}

int main(void) {
#ifdef LATER
  for (int i = 0; i < 6; i++) intruder[i] = i;
#endif
  first();
  second();
  return 0;
}
