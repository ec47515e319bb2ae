/* The memory protection unit. */
#include "scenario.h"

enum { NOBODY = 0, PRIVILEGED = 1 << 24, USER_READS = 2 << 24, ANYBODY = 3 << 24, READ_ONLY = 6 << 24, XN = 1 << 28 };
enum { ENABLE = 1, HFNMIENA = 2, PRIVDEFEN = 4 };

static void region(u32 number, u32 base, u32 log2_size, u32 attributes) {
  MPUBASE = base | 16 | number;
  MPUATTR = attributes | (log2_size - 1) << 1 | 1;
}

static void enable(u32 control) { MPUCTRL = control; DO(""); }

/* Code and SRAM are open to all, but for the region at SCRATCH. */
static void protect(u32 log2_size, u32 attributes, u32 control) {
  region(0, 0, 18, READ_ONLY);
  region(1, 0x20000000, 16, ANYBODY);
  region(2, SCRATCH, log2_size, attributes);
  enable(control);
}

static u32 refused;
__attribute__((used)) static void refuse(struct entry *entry) { refused = 1; FAULTSTAT = ~0u; entry->frame[6] += 4; }
#define IS_REFUSED(code, address) (refused = 0, TRY(code, address, 0), refused)

static void write_scratch(struct entry *entry) { (void)entry; TRY("str r1, [r0]", SCRATCH, 0); note("written"); }
static void read_alias(void) { TRY("ldr r0, [r0]", 0x22000000, 0); note("read"); }
static void run_scratch(void) { TRY("blx r0", SCRATCH + 1, 0); note("ran"); }
static void call_on_scratch(void) { TRY("mov sp, r0\n svc 0", SCRATCH + 64, 0); }
static void move_stack(struct entry *entry) { SET(psp, SCRATCH); entry->exc_return = 0xFFFFFFFD; }

/* The trace of each refusal would not fit in a line, so this takes the fault directly. */
__attribute__((naked)) static void quiet_handler(void) { __asm__("push {r0, lr}\n add r0, sp, #8\n str r0, [sp]\n mov r0, sp\n bl refuse\n pop {r0, pc}"); }
static void count_refusals(void) { ((void (**)(void))VTABLE)[MEM] = quiet_handler; }

/* For each AP but the reserved 4, a digit each for a refused privileged read and write, and unprivileged read and write. */
SCENARIO(access_permissions) {
  count_refusals();
  for (u32 ap = 0; ap < 8; ap++) {
    if (ap == 4) continue;
    protect(10, ap << 24, ENABLE);
    u32 digits = IS_REFUSED("ldr.w r1, [r0]", SCRATCH) << 12;
    digits |= IS_REFUSED("str.w r1, [r0]", SCRATCH) << 8;
    digits |= IS_REFUSED("ldrt r1, [r0]", SCRATCH) << 4;
    show(digits | IS_REFUSED("strt r1, [r0]", SCRATCH));
  }
}

static void show_refusals(u32 step) {
  u32 bits = 0;
  count_refusals();
  for (int i = 0; i < 9; i++) bits |= IS_REFUSED("ldr.w r1, [r0]", SCRATCH + i * step) << i;
  show(bits);
}

SCENARIO(subregions) { protect(13, NOBODY | 0xA6 << 8, ENABLE); show_refusals(1024); }
SCENARIO(smallest_subregions) { protect(8, NOBODY | 0x0F << 8, ENABLE); show_refusals(32); }
SCENARIO(smallest_region) { protect(5, NOBODY, ENABLE); show_refusals(8); }
SCENARIO(higher_region_wins) { region(7, SCRATCH + 1024, 10, ANYBODY); protect(12, NOBODY, ENABLE); show_refusals(1024); }
SCENARIO(refused_store) { protect(10, READ_ONLY, ENABLE); TRY("strh r1, [r0, #6]", SCRATCH, 0); }
SCENARIO(refused_midway) { protect(10, NOBODY, ENABLE); TRY("ldm r0, {r0-r3}", SCRATCH - 8, 0); }
SCENARIO(refused_unaligned_tail) { protect(10, NOBODY, ENABLE); TRY("ldr r0, [r0]", SCRATCH - 2, 0); }
SCENARIO(refusal_escalates) { SYSHNDCTRL = 0; protect(10, READ_ONLY, ENABLE); write_scratch(0); }
SCENARIO(mpu_off) { protect(10, NOBODY, 0); write_scratch(0); }
SCENARIO(execute_never) { REG(SCRATCH) = 0x4770; protect(10, ANYBODY, ENABLE); run_scratch(); protect(10, ANYBODY | XN, ENABLE); run_scratch(); }
SCENARIO(execute_needs_read) { REG(SCRATCH) = 0x4770; protect(10, PRIVILEGED, ENABLE); run_scratch(); continue_on(PROCESS_STACK, 3, run_scratch); }
SCENARIO(no_background) { protect(10, ANYBODY, ENABLE); read_alias(); }
SCENARIO(privileged_background) { protect(10, ANYBODY, ENABLE | PRIVDEFEN); read_alias(); continue_on(PROCESS_STACK, 3, read_alias); }
SCENARIO(nmi_bypasses_mpu) { protect(10, NOBODY, ENABLE); on[NMI] = write_scratch; pend(NMI); }
SCENARIO(faultmask_bypasses_mpu) { protect(10, NOBODY, ENABLE); DO("cpsid f"); write_scratch(0); DO("cpsie f"); write_scratch(0); }
SCENARIO(hfnmiena_permits) { protect(10, PRIVILEGED, ENABLE | HFNMIENA); on[NMI] = write_scratch; pend(NMI); }
SCENARIO(refused_stacking) { prioritise(SVC, 0x20); protect(10, USER_READS, ENABLE); continue_on(PROCESS_STACK, 3, call_on_scratch); }
SCENARIO(refused_unstacking) { protect(10, PRIVILEGED, ENABLE); on[SVC] = move_stack; SET(control, 1); DO("svc 0"); }

SCENARIO(mpu_registers) {
  show(REG(0xE000ED90));
  region(5, SCRATCH, 10, ANYBODY | XN);
  REG(0xE000EDA4) = 0x20008000 | 16 | 6;
  show(MPUNUMBER);
  MPUNUMBER = 5;
  show(MPUBASE);
  show(REG(0xE000EDB8));
}
