/* The second unit of shapes.c: the vector table, a stack in an array, and what shapes.c only declares. */
#include "shapes.h"

struct secret {
  long long key;
};

static unsigned long stack[64];
static volatile int count = 22;
static struct secret secret = {-1};
int main(void);

struct secret *open_secret(void) { return &secret; }

__attribute__((noinline)) int consume(int value) {
  __asm__ volatile("" ::: "r0", "r1", "r2", "r3");
  count += value; /* consume */
  return count;
}

void reset_handler(void) { main(); }

__attribute__((section(".vectors"), used)) void *const vectors[] = {stack + 64, reset_handler};
