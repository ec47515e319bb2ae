/* Runs trials that a test has put in flash. Each starts from given registers and ends in an exception, which prints the outcome. */
#include "test.h"

struct trial {
  u32 r0_to_r12[13], pc;
  u32 lr, sp, flags, control, fill, fill_step;
};

struct plan {
  u32 count, passes, configuration, mpu;
  struct trial trials[];
};

#define PLAN ((const struct plan *)0x20000)
#define WINDOW ((volatile u32 *)0x20004000)
#define WINDOW_WORDS 64
#define LAUNCH_FRAME ((u32 *)0x20001000)

#define SPECIAL(name) ({ u32 value; __asm__ volatile("mrs %0, " #name : "=r"(value)); value; })

static u32 done, pass;

static void launch(void) {
  if (done == PLAN->count) finish(0);
  const struct trial *trial = &PLAN->trials[done];
  for (int i = 0; i < WINDOW_WORDS; i++) WINDOW[i] = trial->fill + i * trial->fill_step;
  __asm__ volatile("mov sp, %1\n msr control, %3\n isb\n msr apsr_nzcvq, %2\n mov lr, %4\n ldm %0, {r0-r12, pc}" ::"r"(trial),
                   "r"(trial->sp), "r"(trial->flags), "r"(trial->control), "r"(trial->lr)
                   : "lr", "memory");
}

static char *put(char *text, u32 value) {
  for (int shift = 28; shift >= 0; shift -= 4) *text++ = "0123456789abcdef"[(value >> shift) & 15];
  *text++ = ' ';
  return text;
}

static void print_outcome(const u32 *frame, u32 msp, const u32 *r4_to_r11) {
  char line[256], *end = line;
  u32 status = REG(0xE000ED28), digest = 0;
  for (int i = 0; i < WINDOW_WORDS; i++) digest = (digest ^ digest >> 15) * 0x01000193 + WINDOW[i];
  for (int i = 0; i < 4; i++) end = put(end, frame[i]);
  for (int i = 0; i < 8; i++) end = put(end, r4_to_r11[i]);
  for (int i = 4; i < 8; i++) end = put(end, frame[i]);
  end = put(put(put(end, msp), SPECIAL(psp)), digest);
  end = put(put(put(end, SPECIAL(ipsr)), status), REG(0xE000ED2C));
  end = put(end, status & 0x80 ? REG(0xE000ED34) : 0);
  end = put(put(put(end, SPECIAL(primask)), SPECIAL(basepri)), SPECIAL(control));
  end[-1] = '\n';
  end[0] = 0;
  print(line);
}

/* Only the last pass is printed: the earlier ones get the code translated. */
__attribute__((used)) static u32 *conclude(const u32 *frame, u32 msp, const u32 *r4_to_r11) {
  if (++pass == PLAN->passes) {
    print_outcome(frame, msp, r4_to_r11);
    pass = 0;
    done++;
  }
  REG(0xE000ED28) = REG(0xE000ED2C) = ~0u;
  __asm__ volatile("msr primask, %0\n msr basepri, %0\n msr control, %0" ::"r"(0));
  LAUNCH_FRAME[6] = (u32)launch & ~1;
  LAUNCH_FRAME[7] = 1 << 24;
  return LAUNCH_FRAME;
}

__attribute__((naked)) void svc_handler(void) {
  __asm__("mrs r0, psp\n mov r1, sp\n tst lr, #4\n it eq\n moveq r0, r1\n"
          "ldr r2, =0x2000F000\n mov sp, r2\n push {r4-r11}\n mov r2, sp\n bl conclude\n"
          "msr psp, r0\n ldr r2, =stack_top\n mov sp, r2\n mvn lr, #2\n bx lr");
}
void hard_fault_handler(void) __attribute__((alias("svc_handler")));
void memory_fault_handler(void) __attribute__((alias("svc_handler")));
void usage_fault_handler(void) __attribute__((alias("svc_handler")));

static void region(u32 number, u32 base, u32 log2_size, u32 attributes) {
  REG(0xE000ED9C) = base | 16 | number;
  REG(0xE000EDA0) = attributes | (log2_size - 1) << 1 | 1;
}

int main(void) {
  REG(0xE000ED14) = PLAN->configuration;
  REG(0xE000ED24) = 5 << 16;
  if (PLAN->mpu) {
    region(0, 0, 18, 6 << 24);
    region(1, 0x20000000, 16, 1 << 28 | 3 << 24);
    region(2, 0x20006000, 10, 1 << 28 | 2 << 24);
    REG(0xE000ED94) = 1;
  }
  __asm__ volatile("msr psp, %0\n msr control, %1\n isb\n ldr r0, =stack_top\n msr msp, r0\n bx %2" ::"r"(LAUNCH_FRAME),
                   "r"(2), "r"(launch)
                   : "r0");
  __builtin_unreachable();
}
