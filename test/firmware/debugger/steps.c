/* Every kind of line that a step must get right, under a fast SysTick. Tests find lines by their marks. */
#include "test.h"

#define APART __attribute__((noipa))

int apply(int (*function)(int), int argument);
__attribute__((returns_twice)) int setjmp(u32 *buffer);
__attribute__((noreturn)) void longjmp(u32 *buffer, int value);

struct point {
  int x, y;
};

volatile u32 ticks, rounds = 3, turns = 4000;
volatile int total;
struct point origin = {3, 4}, *current = &origin;
const char *greeting = "hello";
u16 samples[300];
static u32 escape[10];

void systick_handler(void) {
  ticks++; /* @tick */
}

APART int square(int n) {
  int result = n * n; /* @square */
  return result;      /* @squared */
}

APART int factorial(int n) {
  if (n < 2) return 1;          /* @base */
  int rest = factorial(n - 1);  /* @recurse */
  total = rest;                 /* @rest */
  return n * rest;
}

static inline __attribute__((always_inline)) void add(int amount) {
  total += amount; /* @add */
  total += 1;      /* @added */
}

APART int forward(int n) {
  total = n;            /* @forward */
  return square(n + 1); /* @tail */
}

APART void bail(void) {
  for (u32 i = 0; i < turns / 20; i++) total++;
  longjmp(escape, 1);
}

int main(void) {
  REG(0xE000E014) = 96; /* @first */
  REG(0xE000E010) = 7;
  total = square(5);                        /* @call */
  total = factorial(4);                     /* @factorial */
  add(10);                                  /* @inline */
  total = forward(2);                       /* @jump */
  total = apply(square, 6);                 /* @library */
  for (u32 i = 0; i < turns; i++) total++;  /* @loop */
  wait_for_interrupt();                     /* @sleep */
  print("awake\n");                         /* @print */
  if (!setjmp(escape))                      /* @setjmp */
    bail();                                 /* @bail */
  for (u32 round = 0; round < rounds; round++) {
    samples[round % 300] = square(round); /* @sample */
    origin.x = round;                     /* @store */
  }
  print("done\n"); /* @done */
  return 5;
}
