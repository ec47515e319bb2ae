/* Debugs itself, with no probe: breakpoints, steps and watchpoints raise DebugMonitor, and the FPB patches flash. */
#include "test.h"

#define DHCSR REG(0xE000EDF0)
#define DEMCR REG(0xE000EDFC)
#define DFSR REG(0xE000ED30)
#define HFSR REG(0xE000ED2C)
#define FP_CTRL REG(0xE0002000)
#define FP_REMAP REG(0xE0002004)
#define FP_COMP(n) REG(0xE0002008 + 4 * (n))
#define DWT_CTRL REG(0xE0001000)
#define DWT_CYCCNT REG(0xE0001004)
#define DWT_COMP(n) REG(0xE0001020 + 16 * (n))
#define DWT_MASK(n) REG(0xE0001024 + 16 * (n))
#define DWT_FUNCTION(n) REG(0xE0001028 + 16 * (n))
#define TRCENA (1 << 24)
#define MON_EN (1 << 16)
#define MON_STEP (1 << 18)

static volatile u32 events, cause, stopped_at, steps_left, watched[4], faults;
static __attribute__((aligned(32))) volatile u32 patches[8];
__attribute__((used)) static const u32 constant = 0x11111111;

__attribute__((naked, aligned(4), noipa)) static u32 six(void) { __asm__("movs r0, #1\n adds r0, #2\n adds r0, #3\n bx lr"); }
#define SIX ((u32)six & ~1)

__attribute__((used)) static void monitor(u32 *frame) {
  events++;
  DFSR = cause = DFSR;
  stopped_at = frame[6];
  if (cause & 2) FP_COMP(0) = 0;
  if (steps_left) steps_left--, DEMCR |= MON_STEP;
  else DEMCR &= ~MON_STEP;
}

__attribute__((naked)) void debug_monitor_handler(void) { __asm__("mov r0, sp\n b monitor"); }

void hard_fault_handler(void) {
  HFSR = faults = HFSR;
  DFSR = DFSR;
  FP_COMP(0) = 0;
}

/* Often enough for the code to be translated. */
static u32 often(u32 (*function)(void)) {
  u32 sum = 0;
  for (int i = 0; i < 3000; i++) sum += function();
  return sum / 3000;
}

__attribute__((noipa)) static u32 read_constant(void) { return *(const volatile u32 *)&constant; }
__attribute__((noipa)) static u32 count_up(void) { return ++watched[2]; }

static void report_event(const char *name) {
  report(name, events << 8 | cause);
  events = cause = 0;
}

int main(void) {
  DHCSR = 0xA05F0003;
  report("control", DHCSR & 0xFFFF);
  often(six);

  FP_CTRL = 3;
  FP_COMP(0) = 1u << 31 | SIX | 1;
  six();
  report("unhandled", faults);

  DEMCR = TRCENA | MON_EN;
  FP_COMP(0) = 1u << 31 | SIX | 1;
  report("result", often(six));
  report("break_at", stopped_at - SIX);
  report_event("break");

  steps_left = 2;
  FP_COMP(0) = 1u << 30 | SIX | 1;
  six();
  report("stepped_to", stopped_at - SIX);
  report_event("steps");

  FP_REMAP = (u32)patches;
  patches[1] = 0x30022064; /* movs r0, #100; adds r0, #2 */
  FP_COMP(1) = SIX | 1;
  report("patched_code", often(six));
  often(read_constant);
  patches[6] = 77;
  FP_COMP(6) = (u32)&constant | 1;
  report("patched_literal", often(read_constant));
  FP_CTRL = 2;
  report("unpatched", often(six));

  often(count_up);
  DWT_COMP(2) = (u32)&watched[2];
  DWT_MASK(2) = 2;
  DWT_FUNCTION(2) = 6;
  watched[1] = watched[3] = watched[2];
  often(count_up);
  report_event("writes");
  report("matched", DWT_FUNCTION(2));
  report("matched_again", DWT_FUNCTION(2));

  DWT_FUNCTION(2) = 0;
  DWT_COMP(1) = 7000;
  DWT_FUNCTION(1) = 2 << 16 | 2 << 12 | 2 << 10 | 1 << 8 | 6;
  watched[0] = 7000;
  often(count_up);
  DWT_FUNCTION(1) = 0;
  report_event("value");

  DWT_COMP(3) = SIX + 2;
  DWT_FUNCTION(3) = 4;
  six();
  DWT_FUNCTION(3) = 0;
  report_event("pc");

  DWT_CYCCNT = 0;
  DWT_COMP(0) = 5000;
  DWT_FUNCTION(0) = 1 << 7 | 4;
  DWT_CTRL = 1;
  while (!events) {}
  report("cycles", DWT_CYCCNT / 100);
  report_event("cycle");
  return 0;
}
