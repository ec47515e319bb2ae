/* Calls that do not go straight there and back, and a local whose place others use. Built for a Cortex-M0, whose
   switch statements call a helper. Tests find lines by their marks. */
#include "test.h"

#define APART __attribute__((noipa))

volatile int total, choice = 2;

/* It returns to the place that the table after the call gives for r0. */
__asm__(".pushsection .text.helper\n.syntax unified\n.global __gnu_thumb1_case_uqi\n.thumb_func\n"
        "__gnu_thumb1_case_uqi: mov r12, r1\n mov r1, lr\n subs r1, #1\n ldrb r1, [r1, r0]\n lsls r1, #1\n"
        "add lr, r1\n mov r1, r12\n bx lr\n.size __gnu_thumb1_case_uqi, . - __gnu_thumb1_case_uqi\n.popsection");

APART void in_flash(void) {
  total += 1; /* @flash */
}

APART __attribute__((section(".ramfunc"))) void in_sram(void) {
  total += 2; /* @sram */
  in_flash(); /* @near */
  total += 3; /* @back */
}

APART void choose(int which) {
  switch (which) { /* @switch */
  case 0: total = 5; break;
  case 1: total *= 3; break;
  case 2: total ^= 9; break; /* @case */
  case 3: total -= 7; break;
  case 4: total <<= 1; break;
  case 5: total |= 64; break;
  }
}

APART void owner(int value) {
  volatile int local = value;
  total = local; /* @owned */
  local++;
}

APART void stranger(void) {
  volatile int others[4];
  for (int i = 0; i < 4; i++) others[i] = -1;
  total = others[0];
}

int main(void) {
  in_sram();      /* @far */
  choose(choice); /* @choose */
  owner(10);      /* @owner */
  stranger();
  owner(20);
  stranger();
  return 0; /* @end */
}
