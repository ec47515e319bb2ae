/** The slots of the register file: the words of core state that instructions use. Slots 0 to 15 are R0 to R15. */
export const SP = 13;
export const LR = 14;
/** The address of the instruction that is running or about to. */
export const PC = 15;
/** N is the sign of its slot, and Z is set when its slot is 0, so both can take a result as it is. */
export const FLAG_N = 16;
export const FLAG_Z = 17;
/** 0 or 1. */
export const FLAG_C = 18;
/** V is the sign of its slot. */
export const FLAG_V = 19;
/** 0 or 1. */
export const FLAG_Q = 20;
export const IT_STATE = 21;
export const THUMB = 22;
export const IPSR = 23;
export const PRIMASK = 24;
export const FAULTMASK = 25;
export const BASEPRI = 26;
export const CONTROL = 27;
/** The stack pointer that is not in use. */
export const OTHER_SP = 28;
/** 1 between LDREX and STREX. The Cortex-M3's monitor does not look at addresses. */
export const EXCLUSIVE = 29;
/** The lowest that the main stack has reached; 0 while the process stack is in use. */
export const STACK_FLOOR = 30;
/** Not 0 while an enabled exception is pending, masked or not. */
export const ANY_PENDING = 31;
export const SLOT_COUNT = 32;

export const CONTROL_UNPRIVILEGED = 1;
export const CONTROL_PROCESS_STACK = 2;

/** The three priority bits that the chip has. */
export const PRIORITY_MASK = 0xe0;

export const REGISTER_NAMES: readonly string[] = [...Array.from({ length: 13 }, (_, n) => `r${n}`), 'sp', 'lr', 'pc'];
