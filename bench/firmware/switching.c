/* Context switches through PendSV, with critical sections, as a small kernel makes them. */
#include "test.h"

#define TASKS 3

static u32 stacks[TASKS][128], *saved[TASKS], current, queue[8], head, sum;

static inline void set_basepri(u32 mask) { __asm__ volatile("msr basepri, %0\n isb" ::"r"(mask) : "memory"); }

static void yield(void) {
  REG(0xE000ED04) = 1 << 28;
  __asm__ volatile("dsb\n isb" ::: "memory");
}

static void task(u32 id) {
  for (u32 turn = 0; turn < ROUNDS; turn++) {
    set_basepri(0xA0);
    sum = sum * 33 + queue[head++ & 7];
    set_basepri(0);
    __asm__ volatile("cpsid i" ::: "memory");
    queue[(head + id) & 7] = turn + id;
    __asm__ volatile("cpsie i" ::: "memory");
    yield();
  }
  report("checksum", sum);
  finish(0);
}

__attribute__((used)) static u32 *choose_next(u32 *sp) {
  set_basepri(0xA0);
  saved[current] = sp;
  current = current + 1 == TASKS ? 0 : current + 1;
  set_basepri(0);
  return saved[current];
}

__attribute__((naked)) void pendsv_handler(void) {
  __asm__("mrs r0, psp\n stmdb r0!, {r4-r11}\n push {r3, lr}\n bl choose_next\n pop {r3, lr}\n"
          "ldmia r0!, {r4-r11}\n msr psp, r0\n bx lr");
}

int main(void) {
  for (u32 id = 1; id < TASKS; id++) {
    u32 *frame = saved[id] = stacks[id] + 128 - 16;
    frame[8] = id;
    frame[14] = (u32)task & ~1u;
    frame[15] = 1 << 24;
  }
  REG(0xE000ED20) = 0xE0 << 16;
  __asm__ volatile("msr psp, %0\n msr control, %1\n isb\n movs r0, #0\n bx %2" ::"r"(stacks[0] + 128), "r"(2), "r"(task) : "r0");
  __builtin_unreachable();
}
