/* Faults and their escalation, exclusives and bit-banding. */
#include "scenario.h"

static void undefined(struct entry *entry) { (void)entry; TRY("udf 0", 0, 0); }
static void call(struct entry *entry) { (void)entry; TRY("svc 0", 0, 0); }
static void read_hole(struct entry *entry) { (void)entry; TRY("ldr r0, [r0]", HOLE, 0); note("ignored"); }
static void lose_stack(struct entry *entry) { SET(psp, HOLE); entry->exc_return = 0xFFFFFFFD; }
static void call_on_hole(void) { TRY("mov sp, r0\n svc 0", HOLE + 64, 0); }

static void clear_and_skip(struct entry *entry) {
  FAULTSTAT = 0;
  show(*(volatile u16 *)0xE000ED2A);
  *(volatile u8 *)0xE000ED2A = 1;
  show(FAULTSTAT);
  entry->frame[6] += 2;
}

SCENARIO(undefined_instruction) { undefined(0); }
SCENARIO(dsp_instruction) { TRY(".inst.w 0xFA80F080", 0, 0); }
SCENARIO(floating_point) { TRY(".inst.w 0xEE300A00", 0, 0); }
SCENARIO(branch_to_arm) { TRY("bx r0", 0x100, 0); }
SCENARIO(vector_without_thumb) { ((u32 *)VTABLE)[IRQ0] = 0x100; prioritise(IRQ0, 0x20); marked = 1; pend(IRQ0); }
SCENARIO(divide_by_zero) { show(TRY("udiv r0, r0, r1", 5, 0)); CFGCTRL = TRAP_DIV0; TRY("sdiv r0, r0, r1", 5, 0); }
SCENARIO(unaligned_word) { REG(SCRATCH) = 0x44332211; REG(SCRATCH + 4) = 0x55; show(TRY("ldr r0, [r0]", SCRATCH + 1, 0)); CFGCTRL = TRAP_UNALIGNED; DO(""); TRY("ldr r0, [r0]", SCRATCH + 1, 0); }
SCENARIO(unaligned_multiple) { TRY("ldm r0, {r0, r1}", SCRATCH + 2, 0); }
SCENARIO(unaligned_pair) { TRY("strd r0, r1, [r0]", SCRATCH + 2, 0); }
SCENARIO(unaligned_exclusive) { TRY("ldrex r0, [r0]", SCRATCH + 2, 0); }
SCENARIO(status_clears_by_ones) { on[USAGE] = clear_and_skip; undefined(0); note("resumed"); }
SCENARIO(execute_peripheral) { TRY("bx r0", 0x40000001, 0); }
SCENARIO(breakpoint_without_debugger) { TRY("bkpt 1", 0, 0); }

SCENARIO(bus_load) { TRY("ldr r0, [r0, #4]", HOLE, 0); }
SCENARIO(bus_store) { TRY("strb r0, [r0, #1]", HOLE, 0); }
SCENARIO(bus_fetch) { TRY("bx r0", HOLE + 1, 0); }
SCENARIO(bus_escalated) { SYSHNDCTRL = 0; TRY("ldr r0, [r0]", HOLE, 0); }
SCENARIO(ignored_bus_fault) { CFGCTRL = BFHFNMIGN; on[NMI] = read_hole; pend(NMI); }
SCENARIO(stacking_error) { prioritise(SVC, 0x20); continue_on(PROCESS_STACK, 2, call_on_hole); }
SCENARIO(stacking_error_waits) { prioritise(BUS, 0x20); continue_on(PROCESS_STACK, 2, call_on_hole); }
SCENARIO(unstacking_error) { on[SVC] = lose_stack; DO("svc 0"); }

SCENARIO(disabled_fault_escalates) { SYSHNDCTRL = 0; undefined(0); }
SCENARIO(masked_fault_escalates) { DO("cpsid i"); undefined(0); }
SCENARIO(fault_in_equal_handler) { on[IRQ0] = undefined; pend(IRQ0); }
SCENARIO(fault_in_lesser_handler) { prioritise(IRQ0, 0x20); on[IRQ0] = undefined; pend(IRQ0); }
SCENARIO(fault_in_own_handler) { on[USAGE] = undefined; undefined(0); }
SCENARIO(svc_in_svc) { on[SVC] = call; DO("svc 0"); }
SCENARIO(svc_under_basepri) { prioritise(SVC, 0x40); SET(basepri, 0x40); call(0); }

#define EXCLUSIVELY(between) show(TRY("ldrex r2, [r0]\n" between "\n strex r3, r1, [r0]\n mov r0, r3", SCRATCH, 9))

SCENARIO(exclusive_pair) { REG(SCRATCH) = 1; EXCLUSIVELY(""); show(REG(SCRATCH)); }
SCENARIO(exclusive_cleared) { REG(SCRATCH) = 1; EXCLUSIVELY("clrex"); show(REG(SCRATCH)); }
SCENARIO(exclusive_used_up) { EXCLUSIVELY("strex r3, r2, [r0]"); }
SCENARIO(exclusive_interrupted) { EXCLUSIVELY("svc 0"); }
SCENARIO(exclusive_elsewhere) { EXCLUSIVELY("adds r0, #64"); }

SCENARIO(bit_band) {
  volatile u32 *bits = (u32 *)(0x22000000 + (SCRATCH & 0xFFFFF) * 32);
  REG(SCRATCH) = 0x80000001;
  bits[9] = 3;
  bits[0] = 2;
  *(volatile u8 *)&bits[18] = 1;
  *(volatile u16 *)&bits[27] = 1;
  show(REG(SCRATCH));
  show(bits[31]);
  show(bits[30]);
  show(*(volatile u8 *)&bits[9]);
}
