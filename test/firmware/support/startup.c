/* Vectors and start-up for test firmware. Define NAME_handler to take an exception; main's result is the exit status. */
#include "test.h"

#define HANDLERS(X) \
  X(2, nmi) X(3, hard_fault) X(4, memory_fault) X(5, bus_fault) X(6, usage_fault) X(11, svc) X(12, debug_monitor) \
  X(14, pendsv) X(15, systick) X(16, gpioa) X(17, gpiob) X(18, gpioc) X(19, gpiod) X(20, gpioe) X(21, uart0) X(22, uart1) \
  X(23, ssi0) X(24, i2c0) X(25, pwm_fault) X(26, pwm0) X(27, pwm1) X(28, pwm2) X(29, qei0) X(30, adc0) X(31, adc1) \
  X(32, adc2) X(33, adc3) X(34, watchdog) X(35, timer0a) X(36, timer0b) X(37, timer1a) X(38, timer1b) X(39, timer2a) \
  X(40, timer2b) X(41, comparator) X(44, sysctl) X(45, flash) X(46, gpiof) X(47, gpiog) X(51, timer3a) X(52, timer3b) \
  X(54, qei1) X(55, can0) X(58, ethernet) X(59, hibernate)

extern u32 data_start[], data_end[], data_image[], bss_start[], bss_end[], stack_top[];
int main(void);

void print(const char *text) { semihost(0x04, text); }

void report(const char *name, u32 value) {
  char digits[11];
  digits[0] = '=';
  for (int i = 0; i < 8; i++) digits[1 + i] = "0123456789abcdef"[(value >> (28 - 4 * i)) & 15];
  digits[9] = '\n';
  digits[10] = 0;
  print(name);
  print(digits);
}

void finish(int status) {
  u32 block[2] = {0x20026, status};
  for (;;) semihost(0x20, block);
}

void reset_handler(void) {
  volatile u32 *to = data_start;
  for (u32 *from = data_image; to < data_end;) *to++ = *from++;
  for (to = bss_start; to < bss_end;) *to++ = 0;
  finish(main());
}

void unexpected_exception(void) {
  u32 number;
  __asm__ volatile("mrs %0, ipsr" : "=r"(number));
  report("unexpected exception", number);
  finish(99);
}

#define DECLARE(number, name) void name##_handler(void) __attribute__((weak, alias("unexpected_exception")));
HANDLERS(DECLARE)

#define VECTOR(number, name) [number] = name##_handler,
__attribute__((section(".vectors"), used)) void *const vectors[60] = {stack_top, reset_handler, HANDLERS(VECTOR)};
