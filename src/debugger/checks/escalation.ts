import type { Chip } from '../../chip/chip';
import type { Blockers } from '../../cpu/exceptions/exception-states';
import { hex } from '../../engine/format';

/** NMI and HardFault have fixed, negative priorities. */
const formatPriority = (priority: number): string => (priority < 0 ? `${priority}` : hex(priority, 2));

/** Why an exception could not be taken, as the end of a sentence: "SVCall (priority 0x00) is held off by PRIMASK." */
export function explainBlockers(chip: Chip, blockers: Blockers): string {
  const { exception, priority, faultmask, primask, basepri, active, prigroup } = blockers;
  const names = [
    faultmask ? 'FAULTMASK' : [],
    primask ? 'PRIMASK' : [],
    basepri === undefined ? [] : `BASEPRI ${hex(basepri, 2)}`,
    active
      ? `the active ${chip.exceptionName(active.exception)} handler (priority ${formatPriority(active.priority)})`
      : [],
  ].flat();
  const reason = `${chip.exceptionName(exception)} (priority ${hex(priority, 2)}) is held off by ${names.join(' and by ')}.`;
  // A less urgent priority can block only through priority grouping.
  const weakest = Math.max(basepri ?? 0, active?.priority ?? 0);
  if (weakest <= priority) return reason;
  return `${reason} With PRIGROUP ${prigroup}, ${hex(priority, 2)} and ${hex(weakest, 2)} are the same group priority.`;
}
