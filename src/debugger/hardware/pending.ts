import { EXCEPTION_COUNT, FIRST_INTERRUPT, NMI, PENDSV, SYSTICK } from '../../cpu/exceptions/numbers';

const INTCTRL = 0xe000ed04;
const PEND0 = 0xe000e200;
const UNPEND0 = 0xe000e280;
const CORE_SET_BITS: Partial<Record<number, number>> = { [NMI]: 31, [PENDSV]: 28, [SYSTICK]: 26 };
const CORE_CLEAR_BITS: Partial<Record<number, number>> = { [PENDSV]: 27, [SYSTICK]: 25 };

/** The bit that sets or clears an exception's pending state, if there is one. */
export function pendingControl(exception: number, pending: boolean): { address: number; bit: number } | undefined {
  const irq = exception - FIRST_INTERRUPT;
  if (irq >= 0 && exception < EXCEPTION_COUNT)
    return { address: (pending ? PEND0 : UNPEND0) + 4 * (irq >> 5), bit: irq & 31 };
  const bit = (pending ? CORE_SET_BITS : CORE_CLEAR_BITS)[exception];
  return bit === undefined ? undefined : { address: INTCTRL, bit };
}
