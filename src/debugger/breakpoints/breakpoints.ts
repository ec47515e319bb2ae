import type { Stop, Watchpoint } from '../../cpu/debug-hooks';
import { best, caught, groupBy, hex, InputError, lazy, Listeners } from '../../engine';
import { busAddress } from '../checks/addresses';
import type { PendingHalt, Halt, View } from '../control/halt';
import { describeCode, type Program } from '../program';
import { BlockCatalogue, type FoundRegister } from '../registers/register-catalogue';
import { watchedPath } from '../registers/register-path';
import { contextOf } from '../target';
import type { Threads } from '../rtos/threads';
import type { Traps } from '../control/traps';
import type { Target } from '../values';
import { RegisterChange, watchRegister } from './register-watch';
import {
  locationsOfAddress,
  locationsOfFunction,
  locationsOfLine,
  type BreakpointLocation,
  viewOfLastInstruction,
} from './locations';
import { Trigger, type TriggerOptions } from './trigger';
import { type SlotOwner, Watch } from './watch';

export type WatchKind = 'read' | 'write' | 'readWrite';

interface DataBreakpoint {
  readonly kind: 'data';
  readonly address: number;
  readonly length: number;
  readonly access: WatchKind;
  /** What the user calls it. */
  readonly label: string;
  /** Set if the data is a local variable. */
  readonly owner?: SlotOwner;
}

/** The front end chooses `id`, and finds it again in `Halt.breakpointIds`. */
export type BreakpointRequest = TriggerOptions & { readonly id: number } & (
    | { readonly kind: 'line'; readonly file: string; readonly line: number }
    /** A name such as `UART0.UARTFR.TXFE changes` watches that register or field. */
    | { readonly kind: 'function'; readonly name: string }
    | { readonly kind: 'instruction'; readonly address: number }
    | DataBreakpoint
  );

export interface Breakpoint {
  readonly request: BreakpointRequest;
  readonly locations: readonly BreakpointLocation[];
  /** Why it could not be set. */
  readonly problem?: string;
}

interface Armed extends Breakpoint {
  readonly trigger?: Trigger;
  readonly watch?: Watch;
  readonly register?: FoundRegister;
  readonly remove?: () => void;
}

const REASONS = {
  line: 'breakpoint',
  function: 'function breakpoint',
  instruction: 'instruction breakpoint',
  data: 'data breakpoint',
} as const;

/** The user's breakpoints. They belong to addresses, so they outlive resets and the reprogramming of flash. */
export class Breakpoints {
  readonly onLog = new Listeners<{ text: string; address: number }>();
  private readonly groups = new Map<string, Armed[]>();
  private byAddress = new Map<number, { breakpoint: Armed; location: BreakpointLocation }[]>();
  private byWatchpoint = new Map<Watchpoint | undefined, Armed>();
  private byRegister = new Map<FoundRegister | undefined, Armed>();
  private readonly catalogue = lazy(() => new BlockCatalogue(this.program.machine.chip));

  constructor(
    private readonly program: Program,
    private readonly target: Target,
    private readonly traps: Traps,
    private readonly threads: Threads,
  ) {}

  /** Replaces a group, such as the breakpoints of one file. Unchanged ones keep their hit counts. */
  replace(group: string, requests: readonly BreakpointRequest[]): readonly Breakpoint[] {
    const old = [...(this.groups.get(group) ?? [])];
    const keys = old.map(({ request }) => JSON.stringify(request));
    const next = requests.map((request) => {
      const index = keys.indexOf(JSON.stringify(request));
      if (index < 0) return this.create(request);
      keys.splice(index, 1);
      return old.splice(index, 1)[0];
    });
    for (const { remove } of old) remove?.();
    this.groups.set(group, next);
    this.index();
    return next;
  }

  /** Call when the CPU is about to run the instruction at PC. */
  checkHere(backwards: boolean): Halt | undefined {
    const { pc } = this.program.machine.cpu.registers;
    for (const { watch } of this.byWatchpoint.values()) if (watch?.owner?.entry === pc) watch.wake();
    const here = this.byAddress.get(pc) ?? [];
    const halts = here.flatMap(({ breakpoint, location }) => {
      const view = this.resident(breakpoint.request, location);
      return (view && this.check(breakpoint, view, backwards)) ?? [];
    });
    return merge(halts);
  }

  /** Call after an access to watched data. In reverse, the halt is shown before the accessing instruction. */
  checkAccesses(stops: readonly Stop[], backwards: boolean): PendingHalt | undefined {
    const accesses = stops.filter((stop) => stop.reason === 'watchpoint');
    // LDM and STM can touch one variable several times.
    const distinct = new Map(accesses.map((access) => [access.watchpoint, access]));
    const halts = [...distinct.values()].flatMap(({ watchpoint, access, pc }) => {
      const breakpoint = this.byWatchpoint.get(watchpoint);
      if (!breakpoint?.watch?.isInScope(this.threads, backwards)) return [];
      const halt = this.check(breakpoint, {}, backwards);
      if (!halt || breakpoint.request.kind !== 'data') return [];
      const description = halt.description ?? this.describeAccess(breakpoint.request, access, pc, backwards);
      return { ...halt, description };
    });
    const halt = merge(halts);
    return halt && (backwards ? { halt, showAt: accesses[0].cycle } : { halt });
  }

  /** Call after watched registers change. In either direction the halt is shown after the change. */
  checkChanges(stops: readonly Stop[], backwards: boolean): PendingHalt | undefined {
    const { symbols, machine } = this.program;
    const halts = stops.flatMap((stop): Halt | [] => {
      if (stop.reason !== 'requested' || !(stop.by instanceof RegisterChange)) return [];
      const { watched, moment, cause } = stop.by;
      const breakpoint = this.byRegister.get(watched);
      const view = cause ? viewOfLastInstruction(symbols, cause.pc, machine.cpu.registers.pc) : {};
      const halt = breakpoint && this.check(breakpoint, view, backwards, moment);
      if (!halt) return [];
      return { ...halt, reason: 'data breakpoint', description: halt.description ?? stop.by.describe(symbols) };
    });
    const halt = merge(halts);
    return halt && { halt: { ...halt, description: halts.map(({ description }) => description).join(' ') } };
  }

  /** With overlaid programs, a line or function breakpoint counts only if its code is the code now in memory. */
  private resident(request: BreakpointRequest, location: BreakpointLocation): BreakpointLocation | undefined {
    const symbols = this.program.symbols.residentAt?.(location.address);
    if (!symbols || request.kind === 'data' || request.kind === 'instruction') return location;
    const found = caught(() => this.locate(request, symbols));
    return found instanceof InputError ? undefined : found.find(({ address }) => address === location.address);
  }

  private describeAccess(
    { address, length, label }: DataBreakpoint,
    access: 'read' | 'write',
    pc: number,
    ahead: boolean,
  ): string {
    const who = describeCode(this.program.symbols, pc);
    if (access === 'read') return `${label} ${ahead ? 'is about to be' : 'was'} read by ${who}.`;
    const bytes = length <= 4 ? this.target.read(address, length) : undefined;
    const number = bytes?.reduceRight((sum, byte) => sum * 256 + byte, 0);
    const value =
      number === undefined ? '' : ` It ${ahead ? 'becomes' : 'is now'} ${number} (${hex(number, 2 * length)}).`;
    return `${label} ${ahead ? 'is about to be' : 'was'} written by ${who}.${value}`;
  }

  private check(
    { request, trigger }: Armed,
    { hiddenFrames, position }: View,
    backwards: boolean,
    cycle = this.program.machine.clock.cycle,
  ): Halt | undefined {
    const { program, target } = this;
    const { cpu } = program.machine;
    const hit = trigger?.onHit(cycle, () => contextOf(program, target, hiddenFrames), backwards);
    if (hit?.action === 'log') this.onLog.emit({ text: hit.text, address: cpu.registers.pc });
    if (hit?.action !== 'stop') return undefined;
    const reason = REASONS[request.kind];
    return { reason, breakpointIds: [request.id], description: hit.problem, hiddenFrames, position };
  }

  private create(request: BreakpointRequest): Armed {
    try {
      const trigger = new Trigger(request);
      if (request.kind === 'data') return { request, trigger, locations: [], ...this.watch(request) };
      const path = request.kind === 'function' && watchedPath(request.name);
      if (path) {
        const register = this.catalogue().find(path);
        const remove = this.traps.add(() => watchRegister(this.program.machine, register));
        return { request, trigger, locations: [], register, remove };
      }
      const locations = this.locate(request);
      this.checkAny(trigger, locations);
      const remove = this.traps.addBreakpoints(locations.map(({ address }) => address));
      return { request, trigger, locations, remove };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { request, locations: [], problem: error.message };
    }
  }

  /** Where a line has several copies, a name may be known in only some of them. */
  private checkAny(trigger: Trigger, locations: readonly BreakpointLocation[]): void {
    for (const location of locations) {
      try {
        return trigger.check(this.target, location.address, location.hiddenFrames ?? 0);
      } catch (error) {
        if (location === locations.at(-1)) throw error;
      }
    }
  }

  private locate(
    request: Exclude<BreakpointRequest, { kind: 'data' }>,
    symbols = this.program.symbols,
  ): BreakpointLocation[] {
    if (request.kind === 'line') return locationsOfLine(symbols, request.file, request.line);
    const program = { machine: this.program.machine, symbols };
    return request.kind === 'function'
      ? locationsOfFunction(program, request.name)
      : locationsOfAddress(program, request.address);
  }

  private watch({ address, length, access, label, owner }: DataBreakpoint): Pick<Armed, 'watch' | 'remove'> {
    const { chip } = this.program.machine;
    if (!(length > 0) || !this.target.read(address, 1)) throw new InputError(`There is no data to watch at ${label}.`);
    // GPIODATA answers at 256 addresses, and is shown at the last.
    const span = chip.blockAt(address)?.registerAt(address & 0xffc)?.spec;
    const range = span?.span
      ? { address: (address & ~0xfff) + span.offset, length: span.span }
      : { address: busAddress(address), length: busAddress(address) === address ? length : 1 };
    const watchpoint = { ...range, onRead: access !== 'write', onWrite: access !== 'read' };
    const watch = new Watch(this.program, this.traps, watchpoint, owner);
    return { watch, remove: () => watch.remove() };
  }

  private index(): void {
    const all = [...this.groups.values()].flat();
    this.byWatchpoint = new Map(all.map((breakpoint) => [breakpoint.watch?.watchpoint, breakpoint]));
    this.byRegister = new Map(all.map((breakpoint) => [breakpoint.register, breakpoint]));
    const placed = all.flatMap((breakpoint) => breakpoint.locations.map((location) => ({ breakpoint, location })));
    this.byAddress = groupBy(placed, ({ location }) => location.address);
  }
}

/** Of several hits at one address, the outermost inlined frame is shown: it comes first in the source. */
function merge(halts: readonly Halt[]): Halt | undefined {
  const shown = best(halts, ({ hiddenFrames = 0 }) => hiddenFrames);
  return shown && { ...shown, breakpointIds: halts.flatMap(({ breakpointIds = [] }) => breakpointIds) };
}
