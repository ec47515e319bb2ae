/** The exception frame and EXC_RETURN, for all that push, pop or read them. */
import { LR, PC } from '../register-file';

/** The stacked registers, from the lowest address up. xPSR follows them. */
export const FRAME_REGISTERS: readonly number[] = [0, 1, 2, 3, 12, LR, PC];
export const FRAME_XPSR = FRAME_REGISTERS.length;
export const FRAME_BYTES = 4 * (FRAME_XPSR + 1);
/** In the stacked xPSR: a word of padding above the frame aligned it to 8 bytes. */
export const FRAME_WAS_ALIGNED = 1 << 9;
export const IPSR_MASK = 0x1ff;

/** SP after a return through this frame. `aligns` is STKALIGN. */
export const stackAbove = (frame: number, xpsr: number, aligns: number): number =>
  (frame + FRAME_BYTES) | (xpsr & FRAME_WAS_ALIGNED && aligns ? 4 : 0);

/** Whether an exception entry with this SP stacks its frame here, with or without padding. */
export const isFrameBelow = (sp: number, frame: number): boolean => ((sp - FRAME_BYTES - frame) & ~4) === 0;

export const EXC_RETURN = { handler: 0xfffffff1 | 0, threadMain: 0xfffffff9 | 0, threadProcess: 0xfffffffd | 0 };
/** In a handler, a branch to this address or above is an exception return, even if it is no valid one. */
export const LOWEST_EXC_RETURN = 0xf0000000 | 0;
export const isExceptionReturn = (address: number): boolean => address >>> 28 === LOWEST_EXC_RETURN >>> 28;
