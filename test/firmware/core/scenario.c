#include "scenario.h"

/* Outside every section, so that it outlives a reset. */
#define NEXT_SCENARIO REG(0x20003000)
/* A test sets the byte of a scenario to leave it out. */
#define SKIPPED ((volatile u8 *)0x20003100)

extern const struct scenario __start_scenarios[], __stop_scenarios[];

void (*volatile on[EXCEPTIONS])(struct entry *);
u32 marked;

static char line[240];
static volatile u32 length, depth, ending;
__attribute__((aligned(256))) static void (*table[EXCEPTIONS])(void);

static const char *const NAMES[EXCEPTIONS] = {
    [NMI] = "nmi",       [HARD] = "hard",       [MEM] = "mem",   [BUS] = "bus",   [USAGE] = "usage", [SVC] = "svc",
    [PENDSV] = "pendsv", [SYSTICK] = "systick", [IRQ0] = "irq0", [IRQ1] = "irq1", [IRQ2] = "irq2"};

static void append(const char *text) {
  while (*text && length < sizeof line - 2) line[length++] = *text++;
}

void note(const char *word) {
  if (line[length - 1] != '(') append(" ");
  append(word);
}

static void show_as(const char *label, u32 value) {
  note(label);
  for (int shift = 28; shift >= 0; shift -= 4) {
    char digit[2] = {"0123456789abcdef"[(value >> shift) & 15], 0};
    if (value >> shift || shift == 0) append(digit);
  }
}

void show(u32 value) { show_as("", value); }

void pend(int exception) {
  if (exception >= IRQ0) PEND0 = 1 << (exception - IRQ0);
  else INTCTRL = 1u << (exception == NMI ? 31 : exception == PENDSV ? 28 : 26);
  DO("");
}

void prioritise(int exception, u8 priority) {
  *(volatile u8 *)(exception >= IRQ0 ? 0xE000E400 + exception - IRQ0 : 0xE000ED14 + exception) = priority;
}

void end_scenario(void) {
  ending = 1;
  if (GET(ipsr) == 0 && GET(control) & 1) DO("svc 0");
  MPUCTRL = 0;
  append("\n");
  print(line);
  for (;;) APINT = 0x05FA0004;
}

void continue_on(u32 stack, u32 control, void (*next)(void)) {
  __asm__ volatile("msr psp, %0\n msr control, %1\n isb\n blx %2\n b end_scenario" ::"r"(stack), "r"(control), "r"(next) : "memory");
  __builtin_unreachable();
}

static void show_fault(const struct entry *entry) {
  u32 status = FAULTSTAT;
  if (status) show_as("cfsr=", status);
  if (HFAULTSTAT) show_as("hfsr=", HFAULTSTAT);
  if (status & 0x80) show_as("mmfar=", REG(0xE000ED34));
  if (status & 0x8000) show_as("bfar=", REG(0xE000ED38));
  if (status & 0x41818) show_as("lr=", entry->exc_return);
  else if (marked && entry->frame[6] - marked < 32) show_as("pc=+", entry->frame[6] - marked);
  else if (marked) show_as("pc=", entry->frame[6]);
}

__attribute__((used)) static void dispatch(struct entry *entry) {
  u32 exception = GET(ipsr);
  if (ending) end_scenario();
  note(NAMES[exception]);
  append("(");
  depth++;
  int is_fatal = !on[exception] && exception >= HARD && exception <= USAGE;
  if (is_fatal) show_fault(entry);
  else if (on[exception]) on[exception](entry);
  if (is_fatal) for (u32 open = depth; open > 1; open--) append(")");
  append(")");
  depth--;
  if (is_fatal) end_scenario();
}

__attribute__((naked)) static void handler(void) {
  __asm__("tst lr, #4\n ite eq\n mrseq r0, msp\n mrsne r0, psp\n push {r0, lr}\n mov r0, sp\n bl dispatch\n pop {r0, pc}");
}

int main(void) {
  while (SKIPPED[NEXT_SCENARIO]) NEXT_SCENARIO++;
  const struct scenario *scenario = __start_scenarios + NEXT_SCENARIO++;
  if (scenario == __stop_scenarios) return 0;
  for (int i = 0; i < EXCEPTIONS; i++) table[i] = handler;
  VTABLE = (u32)table;
  SYSHNDCTRL = 7 << 16;
  EN0 = 7;
  append(scenario->name);
  append(":");
  scenario->run();
  end_scenario();
}
