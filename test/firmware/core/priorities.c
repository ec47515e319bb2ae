/* Which exception is taken, and when. */
#include "scenario.h"

#define HOOK(name, body) static void name(struct entry *entry) { (void)entry; body; }
HOOK(pend_irq0, pend(IRQ0))
HOOK(pend_irq1, pend(IRQ1))
HOOK(pend_pendsv, pend(PENDSV))
HOOK(show_state, show(INTCTRL & 0x3F83F); show(ACTIVE0))
HOOK(show_then_pend_irq1, show_state(entry); pend(IRQ1))
HOOK(show_handler_state, show(SYSHNDCTRL))
HOOK(set_faultmask, DO("cpsid f"); show(GET(faultmask)))
HOOK(pend_self_once, on[IRQ0] = 0; pend(IRQ0))
HOOK(demote_self, pend(IRQ1); note("demoted"); prioritise(IRQ0, 0x80); DO(""))

static void rank(u8 irq0, u8 irq1, u8 irq2) {
  prioritise(IRQ0, irq0);
  prioritise(IRQ1, irq1);
  prioritise(IRQ2, irq2);
}

static void nest(u8 outer, u8 inner) {
  rank(outer, inner, 0);
  on[IRQ0] = pend_irq1;
  pend(IRQ0);
}

static void pend_together(void) {
  DO("cpsid i");
  PEND0 = 7;
  DO("cpsie i");
}

SCENARIO(urgent_preempts) { nest(0x40, 0x20); }
SCENARIO(equal_waits) { nest(0x40, 0x40); }
SCENARIO(lesser_waits) { nest(0x40, 0x60); }
SCENARIO(most_urgent_first) { rank(0x60, 0x20, 0x40); pend_together(); }
SCENARIO(lowest_number_first) { DO("cpsid i"); pend(SYSTICK); pend(PENDSV); pend_together(); }
SCENARIO(subpriority_does_not_preempt) { APINT = 0x05FA0500; nest(0x60, 0x40); }
SCENARIO(group_preempts) { APINT = 0x05FA0500; nest(0x40, 0x20); }
SCENARIO(subpriority_orders) { APINT = 0x05FA0700; rank(0xE0, 0x80, 0x20); pend_together(); }
SCENARIO(grouping_needs_key) { APINT = 0x500; show(APINT); APINT = 0x05FA0500; show(APINT); }
SCENARIO(priority_change_preempts) { rank(0x20, 0x40, 0); on[IRQ0] = demote_self; pend(IRQ0); }
SCENARIO(pending_while_active) { on[IRQ0] = pend_self_once; pend(IRQ0); }
SCENARIO(priority_bits) { REG(0xE000E400) = REG(0xE000ED1C) = ~0u; SET(basepri, 0xFF); show(REG(0xE000E400)); show(REG(0xE000ED1C)); show(GET(basepri)); }

SCENARIO(primask) { DO("cpsid i"); pend(IRQ0); pend(NMI); note("unmask"); DO("cpsie i"); }
SCENARIO(faultmask) { DO("cpsid f"); pend(IRQ0); pend(NMI); show(GET(faultmask)); DO("cpsie f"); }
SCENARIO(return_clears_faultmask) { on[IRQ0] = set_faultmask; pend(IRQ0); show(GET(faultmask)); }
SCENARIO(nmi_cannot_set_faultmask) { on[NMI] = set_faultmask; pend(NMI); }
SCENARIO(basepri) { rank(0x60, 0x40, 0x20); SET(basepri, 0x40); pend_together(); note("unmask"); SET(basepri, 0); }
SCENARIO(basepri_is_grouped) { APINT = 0x05FA0500; rank(0x40, 0x40, 0x20); SET(basepri, 0x60); pend_together(); }

SCENARIO(basepri_max) {
  static const u8 values[] = {0x80, 0xA0, 0, 0x40};
  for (int i = 0; i < 4; i++) {
    SET(basepri_max, values[i]);
    show(GET(basepri));
  }
}

SCENARIO(disabled_stays_pending) { DIS0 = 1; pend(IRQ0); show(PEND0); show(EN0); EN0 = 1; DO(""); show(PEND0); }
SCENARIO(unpend) { DO("cpsid i"); pend(IRQ0); pend(PENDSV); pend(SYSTICK); UNPEND0 = 1; INTCTRL = 5 << 25; DO("cpsie i"); note("none"); }
SCENARIO(software_trigger) { SWTRIG = 2; DO(""); }
SCENARIO(pending_state) { rank(0x40, 0x20, 0); prioritise(PENDSV, 0xE0); DO("cpsid i"); PEND0 = 3; pend(PENDSV); show(INTCTRL & ~0x800); }
SCENARIO(active_state) { rank(0x40, 0x20, 0); on[IRQ0] = show_then_pend_irq1; on[IRQ1] = show_state; pend(IRQ0); }
SCENARIO(system_handler_state) { on[SVC] = on[PENDSV] = on[SYSTICK] = show_handler_state; DO("svc 0"); pend(PENDSV); pend(SYSTICK); }
SCENARIO(svc_defers_to_pendsv) { prioritise(PENDSV, 0xE0); on[SVC] = pend_pendsv; DO("svc 0"); }
SCENARIO(interrupt_preempts_svc) { prioritise(SVC, 0x20); on[SVC] = pend_irq0; DO("svc 0"); }
SCENARIO(svc_pended_by_software) { SYSHNDCTRL |= 1 << 15; DO(""); }
SCENARIO(wfi_wakes_under_primask) { DO("cpsid i"); REG(0xE000E014) = 5000; REG(0xE000E010) = 7; DO("wfi"); REG(0xE000E010) = 4; note("awake"); DO("cpsie i"); }
