/* Frames, the two stacks, privilege and exception return. */
#include "scenario.h"

static u32 wanted;

static void show_return(struct entry *entry) { show(entry->exc_return); show(GET(control)); }
static void show_frame(struct entry *entry) { show((u32)entry->frame); show(entry->frame[7] & 0x010003FF); }
static void show_then_nest(struct entry *entry) { show(entry->exc_return); pend(NMI); }
static void call(void) { DO("svc 0"); show(GET(control)); }

SCENARIO(from_main_stack) { on[SVC] = show_then_nest; on[NMI] = show_return; call(); }
SCENARIO(from_process_stack) { on[SVC] = show_return; continue_on(PROCESS_STACK, 2, call); }
SCENARIO(from_unprivileged) { on[SVC] = show_return; continue_on(PROCESS_STACK, 3, call); }

static void chain(struct entry *entry) { show((u32)entry->frame); pend(PENDSV); }
static void show_chained(struct entry *entry) { show((u32)entry->frame); show(entry->exc_return); }
static void call_with_sp(void) { show(TRY("mov r3, sp\n mov sp, r0\n svc 0\n mov r0, sp\n mov sp, r3", wanted, 0)); }

static void call_at(u32 sp, u32 configuration) {
  wanted = sp;
  CFGCTRL = configuration;
  continue_on(PROCESS_STACK, 2, call_with_sp);
}

SCENARIO(tail_chain_keeps_frame) { on[SVC] = chain; on[PENDSV] = show_chained; call_at(0x20007000, 0); }
SCENARIO(stkalign_at_reset) { show(CFGCTRL); }
SCENARIO(frame_unpadded) { on[SVC] = show_frame; call_at(0x20007004, 0); }
SCENARIO(frame_padded) { on[SVC] = show_frame; call_at(0x20007004, STKALIGN); }
SCENARIO(frame_already_aligned) { on[SVC] = show_frame; call_at(0x20007000, STKALIGN); }

static void show_registers(struct entry *entry) {
  for (int i = 0; i < 6; i++) show(entry->frame[i]);
  show(entry->frame[6] - marked);
  show(entry->frame[7] & ~0x200);
  entry->frame[0] = 0x77;
}

SCENARIO(frame_contents) {
  on[SVC] = show_registers;
  show(TRY("movs r2, #3\n movs r3, #4\n mov.w r12, #5\n mov.w lr, #6\n msr apsr_nzcvq, r1\n ite mi\n svcmi 0\n movpl r0, #0", 1, 0xA8000000));
}

static void meddle(void) {
  SET(primask, 1);
  SET(basepri, 0x20);
  DO("cpsid f");
  SET(control, 0);
  SET(msp, 0);
  show(GET(msp));
  call();
}

static void show_masks(struct entry *entry) { (void)entry; show(GET(primask) | GET(basepri) | GET(faultmask)); }
static void regain(struct entry *entry) { (void)entry; SET(control, 2); show(GET(control)); }
static void read_scb(void) { TRY("ldr r0, [r0]", &CFGCTRL, 0); }
static void trigger(void) { TRY("str r1, [r0]\n dsb\n isb", &SWTRIG, 1); }

SCENARIO(unprivileged_changes_nothing) { on[SVC] = show_masks; continue_on(PROCESS_STACK, 3, meddle); }
SCENARIO(handler_restores_privilege) { on[SVC] = regain; continue_on(PROCESS_STACK, 1, call); }
SCENARIO(bus_unprivileged_scb) { continue_on(PROCESS_STACK, 3, read_scb); }
SCENARIO(bus_unprivileged_trigger) { continue_on(PROCESS_STACK, 3, trigger); }
SCENARIO(permitted_trigger) { CFGCTRL = MAINPEND; continue_on(PROCESS_STACK, 3, trigger); }

static void task(u32 argument) { show(argument); show(GET(control)); show(GET(ipsr)); end_scenario(); }

static void start_task(struct entry *entry) {
  u32 *frame = (u32 *)PROCESS_STACK - 8;
  frame[0] = 0x1234;
  frame[6] = ((u32)task & ~1) | wanted;
  frame[7] = 1 << 24;
  SET(psp, frame);
  entry->exc_return = 0xFFFFFFFD;
}

static void nest_nmi(struct entry *entry) { (void)entry; pend(NMI); }
static void nest_irq0(struct entry *entry) { (void)entry; pend(IRQ0); }
static void start_nested_task(void) { prioritise(SVC, 0x20); on[SVC] = nest_irq0; on[IRQ0] = start_task; DO("svc 0"); }
static void return_with(struct entry *entry) { entry->exc_return = wanted; }
static void deactivate(struct entry *entry) { (void)entry; SYSHNDCTRL &= ~0x80; }
static void spoil_ipsr(struct entry *entry) { entry->frame[7] |= 14; }
static void clear_thumb(struct entry *entry) { entry->frame[7] &= ~(1 << 24); }
static void call_erased(struct entry *entry) { (void)entry; TRY("blx r0", 0xFFFFFFFF, 0); }

SCENARIO(task_switch) { on[PENDSV] = start_task; pend(PENDSV); }
SCENARIO(return_to_odd_pc) { wanted = 1; on[PENDSV] = start_task; pend(PENDSV); }
SCENARIO(thread_with_handler_active) { start_nested_task(); }
SCENARIO(thread_with_basethr) { CFGCTRL = BASETHR; start_nested_task(); }
SCENARIO(reserved_exc_return) { wanted = 0xFFFFFFF5; on[SVC] = return_with; DO("svc 0"); }
SCENARIO(return_to_absent_handler) { wanted = 0xFFFFFFF1; on[SVC] = return_with; DO("svc 0"); }
SCENARIO(return_from_inactive) { on[SVC] = deactivate; DO("svc 0"); }
SCENARIO(return_with_wrong_ipsr) { on[SVC] = spoil_ipsr; DO("svc 0"); }
SCENARIO(return_without_thumb) { on[SVC] = clear_thumb; TRY("svc 0", 0, 0); }
SCENARIO(exc_return_in_thread) { TRY("bx r0", 0xFFFFFFF9, 0); }
SCENARIO(call_is_no_return) { prioritise(SVC, 0x20); on[SVC] = call_erased; DO("svc 0"); }
SCENARIO(nmi_preempts_hard_fault) { on[HARD] = nest_nmi; DO("cpsid i\n svc 0"); }
