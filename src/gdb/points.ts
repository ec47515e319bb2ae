import type { BreakpointRequest, Breakpoints } from '../debugger/breakpoints/breakpoints';
import type { Halt } from '../debugger/control/halt';
import { hex, InputError } from '../engine';

const GROUP = 'gdb';
export const MOST_POINTS = 1024;

/** By the type of a `Z` packet. `name` is what a stop reply calls it. */
const TYPES = [
  { name: 'swbreak', access: undefined },
  { name: 'hwbreak', access: undefined },
  { name: 'watch', access: 'write' },
  { name: 'rwatch', access: 'read' },
  { name: 'awatch', access: 'readWrite' },
] as const;

/** The length of a breakpoint does not count: LLDB 14 sets one with 2 and removes it with 4. */
const keyOf = (type: number, address: number, length: number): string =>
  [type, address, TYPES[type].access ? length : 0].join();

/** GDB's breakpoints and watchpoints, as the debugger's. None of them changes memory or takes a comparator. */
export class Points {
  private readonly points = new Map<string, { request: BreakpointRequest; reason: string }>();
  private lastId = 0;

  constructor(private readonly breakpoints: Breakpoints) {}

  /** Throws `InputError`. */
  insert(type: number, address: number, length: number): void {
    const key = keyOf(type, address, length);
    if (this.points.has(key)) return;
    if (this.points.size === MOST_POINTS) throw new InputError(`There are ${MOST_POINTS} breakpoints already.`);
    const { name, access } = TYPES[type];
    const id = ++this.lastId;
    this.points.set(key, {
      request: access
        ? { id, kind: 'data', address, length, access, label: hex(address) }
        : { id, kind: 'instruction', address },
      reason: `${name}:${access ? address.toString(16) : ''};`,
    });
    const problem = this.apply();
    if (problem === undefined) return;
    this.remove(type, address, length);
    throw new InputError(problem);
  }

  remove(type: number, address: number, length: number): void {
    this.points.delete(keyOf(type, address, length));
    this.apply();
  }

  clear(): void {
    this.points.clear();
    this.apply();
  }

  /** The part of a stop reply that names what was hit. */
  reasonFor({ breakpointIds = [] }: Halt): string {
    return [...this.points.values()].find(({ request }) => breakpointIds.includes(request.id))?.reason ?? '';
  }

  /** Returns what is wrong with the newest. */
  private apply(): string | undefined {
    const requests = [...this.points.values()].map(({ request }) => request);
    return this.breakpoints.replace(GROUP, requests).at(-1)?.problem;
  }
}
