import { type Alarm, type Engine, RegisterBlock, type RegisterHooks } from '../../engine';
import type { CoreParts } from '../core-parts';
import { overlaps, type Extent } from '../memory-map';
import type { DataAccess, Watchpoint } from '../debug-hooks';
import type { CoreDebug } from './core-debug';
import { Matches } from './matches';
import { DWT_REGISTERS } from './registers';

const COMPARATORS = [0, 1, 2, 3] as const;
type Comparator = (typeof COMPARATORS)[number];

const Watch = { Pc: 4, Reads: 5, Writes: 6, Both: 7 } as const;
const EVERYWHERE = { address: 0, length: 2 ** 32 };

/** The data watchpoint and trace unit. DWT_CYCCNT is stored as of the cycle `since`. */
export class Dwt extends RegisterBlock<typeof DWT_REGISTERS> {
  private readonly state = this.engine.state.add(this.name, { since: 0, counting: false });
  private readonly matches: Matches;
  private readonly cycleMatch: Alarm;

  constructor(
    engine: Engine,
    private readonly parts: CoreParts,
    private readonly debug: CoreDebug,
  ) {
    super(engine, { name: 'DWT', about: 'Data watchpoint and trace unit', base: 0xe0001000 }, DWT_REGISTERS);
    this.matches = new Matches(parts.hooks);
    this.cycleMatch = engine.scheduler.alarm(() => {
      this.matched(0);
      this.restartFrom(this.count);
    });
    const reconfigure = (): void => {
      this.restartFrom(this.count);
      this.followComparators();
    };
    debug.onTraceEnableChange.add(reconfigure);
    debug.onHaltChange.add(() => this.restartFrom(this.count));
    engine.state.onRestore.add(() => this.followComparators());
    const setting: RegisterHooks = { write: reconfigure };
    this.hook({
      DWT_CTRL: setting,
      DWT_CYCCNT: { value: () => this.count, write: (written) => this.restartFrom(written) },
      DWT_PCSR: { value: () => (debug.halted ? -1 : parts.registers.pc) },
    });
    for (const n of COMPARATORS) {
      const read = (): number => (this.regs[`DWT_FUNCTION${n}`].MATCHED = 0);
      this.hook({ [`DWT_COMP${n}`]: setting, [`DWT_MASK${n}`]: setting, [`DWT_FUNCTION${n}`]: { ...setting, read } });
    }
  }

  summary(): string {
    const used = COMPARATORS.filter((n) => this.functionOf(n) !== 0).length;
    return `${this.state.counting ? 'counting cycles' : 'stopped'}${used > 0 ? `, ${used} of 4 comparators on` : ''}`;
  }

  reset(): void {
    this.resetRegisters();
    this.restartFrom(0);
    this.followComparators();
  }

  /** The instruction at this address is about to run. */
  executes(address: number): void {
    for (const n of COMPARATORS) if (this.watchesPc(n) && overlaps(this.rangeOf(n), address, 1)) this.matched(n);
  }

  private get count(): number {
    return (this.regs.DWT_CYCCNT.value + (this.state.counting ? this.engine.clock.cycle - this.state.since : 0)) >>> 0;
  }

  private restartFrom(count: number): void {
    const { regs, state, debug } = this;
    regs.DWT_CYCCNT.value = count;
    state.since = this.engine.clock.cycle;
    state.counting = regs.DWT_CTRL.CYCCNTENA === 1 && debug.traceEnabled && !debug.halted;
    const compares = state.counting && regs.DWT_FUNCTION0.CYCMATCH && this.functionOf(0) !== 0;
    this.cycleMatch.afterCycles(compares ? (regs.DWT_COMP0.value - count) >>> 0 || 2 ** 32 : Infinity);
  }

  private functionOf(n: Comparator): number {
    return this.debug.traceEnabled ? this.regs[`DWT_FUNCTION${n}`].FUNCTION : 0;
  }

  private rangeOf(n: Comparator): Extent {
    const length = 1 << this.regs[`DWT_MASK${n}`].value;
    return { address: (this.regs[`DWT_COMP${n}`].value & -length) >>> 0, length };
  }

  private comparesCycles(n: Comparator): boolean {
    return n === 0 && this.regs.DWT_FUNCTION0.CYCMATCH === 1;
  }

  private comparesData(n: Comparator): boolean {
    return n === 1 && this.regs.DWT_FUNCTION1.DATAVMATCH === 1;
  }

  private watchesPc(n: Comparator): boolean {
    return this.functionOf(n) === Watch.Pc && !this.comparesCycles(n) && !this.comparesData(n);
  }

  /** Where a comparator looks at data accesses. One that compares data takes its addresses from others. */
  private accessRanges(n: Comparator): Extent[] {
    if (this.functionOf(n) === 0 || this.functionOf(n) === Watch.Pc || this.comparesCycles(n)) return [];
    if (!this.comparesData(n)) return [this.rangeOf(n)];
    const { DATAVADDR0, DATAVADDR1 } = this.regs.DWT_FUNCTION1;
    const linked = COMPARATORS.filter((other) => other !== n && (other === DATAVADDR0 || other === DATAVADDR1));
    return linked.length > 0 ? linked.map((other) => this.rangeOf(other)) : [EVERYWHERE];
  }

  private followComparators(): void {
    const instructions = COMPARATORS.filter((n) => this.watchesPc(n)).flatMap((n) => {
      const { address, length } = this.rangeOf(n);
      if (this.parts.memory.map.offsetOf(address) < 0) return [];
      return Array.from({ length: Math.ceil(length / 2) }, (_, i) => address + 2 * i);
    });
    const matched = (access: DataAccess): number => this.accessed(access);
    const accesses = COMPARATORS.flatMap((n) =>
      this.accessRanges(n).map((range): Watchpoint => {
        const watch = this.functionOf(n);
        return { ...range, onRead: watch !== Watch.Writes, onWrite: watch !== Watch.Reads, matched };
      }),
    );
    this.matches.set(instructions, accesses);
  }

  private accessed({ access, address, size, value }: DataAccess): number {
    for (const n of COMPARATORS) {
      if (this.functionOf(n) === (access === 'read' ? Watch.Writes : Watch.Reads)) continue;
      if (!this.accessRanges(n).some((range) => overlaps(range, address, size))) continue;
      if (!this.comparesData(n) || this.holdsDatum(value, size)) this.matched(n);
    }
    return value;
  }

  private holdsDatum(value: number, size: number): boolean {
    const width = 8 << Math.min(this.regs.DWT_FUNCTION1.DATAVSIZE, 2);
    for (let shift = 0; shift + width <= 8 * size; shift += width) {
      if (((value >>> shift) ^ this.regs.DWT_COMP1.value) << (32 - width) === 0) return true;
    }
    return false;
  }

  private matched(n: Comparator): void {
    this.regs[`DWT_FUNCTION${n}`].MATCHED = 1;
    const watch = this.functionOf(n);
    if (watch >= Watch.Pc && watch <= Watch.Both) this.debug.signal('DWTTRAP');
  }
}
