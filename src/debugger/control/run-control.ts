import type { Machine } from '../../machine/machine';
import type { Stop } from '../../cpu/debug-hooks';
import { SEMIHOSTING_BKPT } from '../../cpu/services';
import type { Breakpoints } from '../breakpoints/breakpoints';
import { HaltRequest } from '../breakpoints/filters';
import { RegisterChange } from '../breakpoints/register-watch';
import type { PendingHalt, Halt } from './halt';
import type { Timeline, Plan } from '../history/timeline';
import { instructionAt } from '../program';

/** Thrown through a plan when something else, such as a breakpoint, halts the debugger first. */
export class PlanInterrupted {
  constructor(readonly pending: PendingHalt) {}
}

/** The token that a plan passes to `hooks.halt` to regain control, unseen by the user. */
export const INTERNAL_STOP = Symbol('internal');

const START_OF_HISTORY: Halt = {
  reason: 'start of history',
  description: 'This is the start of the recorded history.',
};
const AT_BKPT: Halt = { reason: 'breakpoint', description: 'The firmware has reached a BKPT instruction.' };

const isRegisterChange = (stop: Stop): boolean => stop.reason === 'requested' && stop.by instanceof RegisterChange;

/** Runs in either direction under the user's breakpoints and filters. */
export class RunControl {
  /** The last cycle in which the breakpoints at PC were checked. */
  private checkedCycle = -1;
  /** The cycle of an event that was shown from just before it. It must not halt the run again. */
  private shownCycle = -1;

  constructor(
    private readonly machine: Machine,
    private readonly timeline: Timeline,
    private readonly breakpoints: Breakpoints,
  ) {
    machine.inputLog.onNewFuture.add(() => (this.shownCycle = -1));
  }

  /** Once the user has seen a halt here, a breakpoint at PC does not stop the next run. */
  markSeen(seen: boolean): void {
    this.checkedCycle = seen ? this.machine.clock.cycle : -1;
  }

  /** Checks the breakpoints at PC after a step or a pause, which get there without hitting them. */
  checkArrival(): Halt | undefined {
    return this.timeline.isAtInstruction ? this.checkHere() : undefined;
  }

  /** Call before the first `go` of a plan. */
  beginRun(): void {
    const halt = this.checkArrival();
    if (halt) throw new PlanInterrupted({ halt });
    this.machine.cpu.hooks.passBreakpointHere();
  }

  /** Runs to the next stop of any kind, or for one step. Throws `PlanInterrupted` if the user must see it. */
  *go(extent: 'far' | 'step'): Plan<Stop[]> {
    const stops = yield* this.timeline.run(extent === 'far' ? Infinity : 'step');
    if (stops.length === 0) return stops;
    const pending = this.check(stops, false);
    if (!pending) return stops;
    if (pending.showAt === undefined || this.shownCycle !== this.machine.clock.cycle)
      throw new PlanInterrupted(pending);
    this.shownCycle = -1;
    return stops;
  }

  /** Reverse continue: goes back to the latest halt that a forward run would have made. */
  *reverse(): Plan<Halt> {
    const { clock } = this.machine;
    const origin = clock.cycle;
    const latest = yield* this.timeline.searchBack(origin, (stops) => {
      const pending = this.check(stops, true);
      const isEarlier = pending && (pending.showAt !== undefined || clock.cycle < origin);
      return isEarlier ? { pending, cycle: clock.cycle } : undefined;
    });
    if (!latest) return yield* this.toStart();
    if (latest.pending.revisit) return yield* latest.pending.revisit();
    if (typeof latest.pending.showAt !== 'number') yield* this.timeline.seek(latest.cycle);
    return yield* this.show(latest.pending);
  }

  *toStart(): Plan<Halt> {
    yield* this.timeline.seek(this.timeline.snapshots.first.cycle);
    return START_OF_HISTORY;
  }

  *show({ halt, showAt }: PendingHalt): Plan<Halt> {
    if (typeof showAt === 'number') yield* this.timeline.seek(showAt);
    if (showAt === 'last instruction') {
      this.shownCycle = this.machine.clock.cycle;
      yield* this.timeline.seekLastInstruction();
    }
    return halt;
  }

  private checkHere(): Halt | undefined {
    if (this.checkedCycle === this.machine.clock.cycle) return undefined;
    this.markSeen(true);
    return this.breakpoints.checkHere(false);
  }

  private check(stops: readonly Stop[], backwards: boolean): PendingHalt | undefined {
    const access =
      stops.some(({ reason }) => reason === 'watchpoint') && this.breakpoints.checkAccesses(stops, backwards);
    const change = stops.some(isRegisterChange) && this.breakpoints.checkChanges(stops, backwards);
    const halts = stops.flatMap((stop) => this.checkStop(stop, backwards) ?? []);
    // An exit wins. Otherwise the last does, since it says most about a chain of faults.
    return halts.find(({ halt }) => halt.reason === 'exit') ?? halts.at(-1) ?? (change || access || undefined);
  }

  private checkStop(stop: Stop, backwards: boolean): PendingHalt | undefined {
    if (stop.reason === 'requested' && stop.by instanceof HaltRequest) return stop.by.pending;
    if (stop.reason === 'breakpoint' || stop.reason === 'bkpt') {
      // A breakpoint on a BKPT instruction hides that instruction's own stop.
      const halt = backwards ? this.breakpoints.checkHere(true) : this.checkHere();
      if (halt) return { halt };
      const bkpt = instructionAt(this.machine, this.machine.cpu.registers.pc)?.bkpt;
      return bkpt === undefined || bkpt === SEMIHOSTING_BKPT ? undefined : { halt: AT_BKPT };
    }
    if (backwards || isRegisterChange(stop)) return undefined;
    if (stop.reason === 'exit') return { halt: { reason: 'exit', exitStatus: stop.status } };
    return stop.reason === 'requested' && stop.by !== INTERNAL_STOP ? { halt: { reason: 'requested' } } : undefined;
  }
}
