import type { Machine } from '../../machine/machine';
import type { Stop } from '../../cpu/debug-hooks';
import type { Breakpoints } from '../breakpoints/breakpoints';
import { Alert } from '../breakpoints/filters';
import { RegisterChange } from '../breakpoints/register-watch';
import type { Finding, Halt } from './halt';
import type { Timeline, Work } from '../history/timeline';

/** Thrown through a plan when something else, such as a breakpoint, halts the debugger first. */
export class Interruption {
  constructor(readonly finding: Finding) {}
}

/** The token that a plan passes to `hooks.halt` to regain control, unseen by the user. */
export const LOOK = Symbol('look');

export const START_OF_HISTORY: Halt = {
  reason: 'start of history',
  description: 'This is the start of the recorded history.',
};

const isRegisterChange = (stop: Stop): boolean => stop.reason === 'requested' && stop.by instanceof RegisterChange;

/** Runs in either direction under the user's breakpoints and filters. */
export class RunControl {
  /** The last cycle in which the breakpoints at PC were checked. */
  private judgedCycle = -1;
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
    this.judgedCycle = seen ? this.machine.clock.cycle : -1;
  }

  /** Checks the breakpoints at PC after a step or a pause, which get there without hitting them. */
  arrive(): Halt | undefined {
    return this.timeline.isAtInstruction ? this.judgeHere() : undefined;
  }

  /** Call before the first `go` of a plan. */
  depart(): void {
    const halt = this.arrive();
    if (halt) throw new Interruption({ halt });
    this.machine.cpu.hooks.passBreakpointHere();
  }

  /** Runs to the next stop of any kind, or for one step. Throws `PlanInterrupted` if the user must see it. */
  *go(extent: 'far' | 'step'): Work<Stop[]> {
    const stops = yield* this.timeline.run(extent === 'far' ? Infinity : 'step');
    if (stops.length === 0) return stops;
    const finding = this.judge(stops, false);
    if (!finding) return stops;
    if (finding.showAt === undefined || this.shownCycle !== this.machine.clock.cycle) throw new Interruption(finding);
    this.shownCycle = -1;
    return stops;
  }

  /** Reverse continue: goes back to the latest halt that a forward run would have made. */
  *reverse(): Work<Halt> {
    const { clock } = this.machine;
    const origin = clock.cycle;
    const latest = yield* this.timeline.searchBack(origin, (stops) => {
      const finding = this.judge(stops, true);
      return finding && (finding.showAt !== undefined || clock.cycle < origin)
        ? { finding, cycle: clock.cycle }
        : undefined;
    });
    if (!latest) return yield* this.toStart();
    if (latest.finding.revisit) return yield* latest.finding.revisit();
    if (typeof latest.finding.showAt !== 'number') yield* this.timeline.seek(latest.cycle);
    return yield* this.show(latest.finding);
  }

  *toStart(): Work<Halt> {
    yield* this.timeline.seek(this.timeline.snapshots.first.cycle);
    return START_OF_HISTORY;
  }

  *show({ halt, showAt }: Finding): Work<Halt> {
    if (typeof showAt === 'number') yield* this.timeline.seek(showAt);
    if (showAt === 'last instruction') {
      this.shownCycle = this.machine.clock.cycle;
      yield* this.timeline.seekLastInstruction();
    }
    return halt;
  }

  private judgeHere(): Halt | undefined {
    if (this.judgedCycle === this.machine.clock.cycle) return undefined;
    this.markSeen(true);
    return this.breakpoints.judgeHere(false);
  }

  private judge(stops: readonly Stop[], backwards: boolean): Finding | undefined {
    const access =
      stops.some(({ reason }) => reason === 'watchpoint') && this.breakpoints.judgeAccesses(stops, backwards);
    const change = stops.some(isRegisterChange) && this.breakpoints.judgeChanges(stops, backwards);
    const findings = stops.flatMap((stop) => this.judgeStop(stop, backwards) ?? []);
    // An exit wins. Otherwise the last does, since it says most about a chain of faults.
    return findings.find(({ halt }) => halt.reason === 'exit') ?? findings.at(-1) ?? (change || access || undefined);
  }

  private judgeStop(stop: Stop, backwards: boolean): Finding | undefined {
    if (stop.reason === 'requested' && stop.by instanceof Alert) return stop.by.finding;
    if (isRegisterChange(stop)) return undefined;
    const halt = this.haltFor(stop, backwards);
    return halt && { halt };
  }

  private haltFor(stop: Stop, backwards: boolean): Halt | undefined {
    const { debugPort, registers } = this.machine.cpu;
    // A breakpoint on a BKPT instruction hides that instruction's own stop. BKPT 0xAB is semihosting.
    const isOnBkpt = (): boolean => {
      const [comment, opcode] = debugPort.peek(registers.pc, 2);
      return opcode === 0xbe && comment !== 0xab;
    };
    if (stop.reason === 'breakpoint' || stop.reason === 'bkpt') {
      const halt = backwards ? this.breakpoints.judgeHere(true) : this.judgeHere();
      return (
        halt ??
        (isOnBkpt() ? { reason: 'breakpoint', description: 'The firmware has reached a BKPT instruction.' } : undefined)
      );
    }
    if (backwards) return undefined;
    if (stop.reason === 'exit') return { reason: 'exit', exitStatus: stop.status };
    return stop.reason === 'requested' && stop.by !== LOOK ? { reason: 'requested' } : undefined;
  }
}
