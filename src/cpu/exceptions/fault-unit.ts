import type { Engine } from '../../engine';
import type { CoreParts } from '../core-parts';
import { PC } from '../register-file';
import { FAULT_CAUSES, type Fault, type FaultDetail } from './faults';
import { BUS_FAULT, DEBUG_MONITOR, HARD_FAULT, MEM_MANAGE, USAGE_FAULT } from './numbers';

const FAULT_EXCEPTIONS = [HARD_FAULT, MEM_MANAGE, BUS_FAULT, USAGE_FAULT];

/** Turns a fault into status bits and a pending exception, escalating as far as lockup. */
export class FaultUnit {
  private readonly record: { first: Fault | null; last: Fault | null };

  constructor(
    private readonly engine: Engine,
    private readonly parts: CoreParts,
  ) {
    this.record = engine.state.add('core.faults', { first: null, last: null });
  }

  /** The first fault of the current chain, raised while no other was pending or being handled. */
  get first(): Fault | null {
    return this.record.first;
  }

  get last(): Fault | null {
    return this.record.last;
  }

  reset(): void {
    this.record.first = this.record.last = null;
  }

  /** `fatal` is for a fault on the way into the hard fault or NMI handler. */
  raise(detail: FaultDetail, fatal = false): void {
    const { states, registers, scb, activity, hooks } = this.parts;
    const own = FAULT_CAUSES[detail.cause];
    let escalated: Fault['escalated'];
    if (own !== HARD_FAULT)
      escalated = !states.isEnabled(own) ? 'disabled' : states.canPreempt(own) ? undefined : 'priority';
    const wanted = detail.cause === 'DBG' ? DEBUG_MONITOR : own;
    const blockers = wanted === HARD_FAULT || escalated === 'disabled' ? undefined : states.blockersOf(wanted);
    const exception = escalated ? HARD_FAULT : own;
    const locksUp = fatal || !states.canPreempt(exception);
    const fault: Fault = Object.freeze({
      ...detail,
      pc: registers.pc,
      cycle: this.engine.clock.cycle,
      registers: [...registers.registerFile.subarray(0, PC + 1), registers.xpsr].map((value) => value >>> 0),
      escalated,
      blockers,
      locksUp,
    });
    const isChained = FAULT_EXCEPTIONS.some((number) => states.isActive(number) || states.isPending(number));
    if (!isChained || !this.record.first) this.record.first = fault;
    this.record.last = fault;
    scb.recordFault(detail, escalated !== undefined && !locksUp);
    if (locksUp) activity.become('locked-up');
    else states.setPending(exception, true);
    hooks.onFault.emit(fault);
    if (locksUp) hooks.stop({ reason: 'lockup' });
  }
}
