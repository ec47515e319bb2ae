import type { Fault, FaultCause } from '../exceptions/faults';
import { HARD_FAULT, USAGE_FAULT } from '../exceptions/numbers';
import type { CORE_DEBUG_REGISTERS } from './registers';

type VectorCatch = keyof typeof CORE_DEBUG_REGISTERS.DEMCR.fields;

// prettier-ignore
const BY_CAUSE: Partial<Record<FaultCause, VectorCatch>> = {
  IERR: 'VC_MMERR', DERR: 'VC_MMERR',
  IBUS: 'VC_BUSERR', PRECISE: 'VC_BUSERR',
  UNDEF: 'VC_STATERR', INVSTAT: 'VC_STATERR', INVPC: 'VC_STATERR',
  NOCP: 'VC_NOCPERR',
  UNALIGN: 'VC_CHKERR', DIV0: 'VC_CHKERR',
  MSTKE: 'VC_INTERR', MUSTKE: 'VC_INTERR', BSTKE: 'VC_INTERR', BUSTKE: 'VC_INTERR', VECT: 'VC_INTERR',
};

/** The bits of DEMCR that halt the core on entering this exception. A fault's own bit holds even if it is escalated. */
export function vectorCatchesOf(exception: number, fault: Fault | null): VectorCatch[] {
  if (exception < HARD_FAULT || exception > USAGE_FAULT) return [];
  const own = fault && BY_CAUSE[fault.cause];
  return [...(own ? [own] : []), ...(exception === HARD_FAULT ? ['VC_HARDERR' as const] : [])];
}
