import type { CodeCache, Decoded } from '../code-cache';
import { Seen, type CodeProfile } from '../code-profile';
import { advanceIt } from '../isa/conditions';
import type { Instruction } from '../isa/instruction';
import type { Memory } from '../memory';
import { Guarding } from './convention';
import { Emitter, type Branch, type Findings } from './emitter';
import { FunctionWriter } from './function-writer';

const MAX_STEPS = 320;
const MAX_INLINED_STEPS = 32;
const MAX_INLINE_DEPTH = 3;
const MAX_GUESSED_CALLEES = 2;

/** A call that the region follows into its callee. */
interface InlinedCall {
  readonly returnAddress: number;
  readonly caller: InlinedCall | undefined;
  readonly depth: number;
  readonly steps: Map<number, Step>;
}

/** One instruction in a region. An inlined function has its own steps for each call. */
export interface Step {
  readonly decoded: Decoded;
  readonly itState: number;
  readonly call: InlinedCall | undefined;
  readonly findings: Findings;
  /** The step that it falls through to, if that is in the region. */
  next: Step | undefined;
  /** Where a call that is not inlined returns to, if that is in the region. */
  afterCall: Step | undefined;
  /** The targets of its branch that are in the region, by address. */
  targets: ReadonlyMap<number, Step>;
}

/** The code that one translated function holds: what has run before, from an entry on, with small callees inlined. */
export interface Region {
  /** The entry comes first. */
  readonly steps: readonly Step[];
  /** Addresses that were left out as they had never run, and those that were left out for lack of room. */
  readonly unvisited: ReadonlySet<number>;
  readonly overflow: ReadonlySet<number>;
}

const NO_TARGETS: ReadonlyMap<number, Step> = new Map();

export const nextItState = ({ decoded, itState }: Step): number => decoded.startsIt || advanceIt(itState);

export class RegionFinder {
  private readonly analysed = new WeakMap<Instruction, Findings>();
  private inlinable = new Map<number, boolean>();
  private nesting = 0;

  constructor(
    private readonly memory: Memory,
    private readonly code: CodeCache,
    private readonly profile: CodeProfile,
    /** Whether another translation is to take over at this offset. */
    private readonly isTaken: (offset: number) => boolean,
  ) {}

  find(entry: number): Region {
    this.inlinable = new Map();
    return this.explore(entry, MAX_STEPS);
  }

  private explore(entry: number, room: number): Region {
    const region = { steps: [] as Step[], unvisited: new Set<number>(), overflow: new Set<number>() };
    const outermost = new Map<number, Step>();
    const reach = (address: number, itState: number, call: InlinedCall | undefined): Step | undefined => {
      const steps = call?.steps ?? outermost;
      const offset = this.memory.map.offsetOf(address, 2);
      const key = (offset << 8) | itState;
      const known = steps.get(key);
      if (known || offset < 0) return known;
      // An IT block is never cut, since no region can start inside one.
      if (itState === 0 && region.steps.length > 0) {
        if (!call && this.nesting === 0 && this.isTaken(offset)) return undefined;
        const left = !(this.profile.seen[offset >> 1] & Seen.Executed)
          ? region.unvisited
          : region.steps.length >= room && region.overflow;
        if (left) return void left.add(address);
      }
      const decoded = region.steps.length < 2 * room ? this.code.at(offset, itState !== 0) : undefined;
      if (!decoded) return undefined;
      const findings = this.analyse(decoded, itState);
      const step = { decoded, itState, call, findings, next: undefined, afterCall: undefined, targets: NO_TARGETS };
      steps.set(key, step);
      region.steps.push(step);
      return step;
    };

    reach(entry, 0, undefined);
    for (const step of region.steps) {
      const { decoded, findings, itState, call } = step;
      if (findings.handsOver) continue;
      if (!findings.branch || findings.branch.conditional || itState !== 0) {
        step.next = reach(decoded.address + decoded.size, nextItState(step), call);
      }
      if (!findings.branch) continue;
      const targets = (step.targets = new Map<number, Step>());
      for (const [address, context] of this.destinations(step, findings.branch)) {
        const target = reach(address, 0, context);
        if (target) targets.set(address, target);
      }
      const isInlined = typeof findings.branch.target === 'number' && step.targets.size > 0;
      if (decoded.instruction.flow === 'call' && !isInlined)
        step.afterCall = reach(decoded.address + decoded.size, 0, call);
    }
    return region;
  }

  private destinations({ decoded, call }: Step, { target, exchanges }: Branch): [number, InlinedCall | undefined][] {
    const { flow } = decoded.instruction;
    if (flow === 'return') return call ? [[call.returnAddress, call.caller]] : [];
    const known = typeof target === 'number' ? [target] : [...(this.profile.targets.get(decoded.address) ?? [])];
    const addresses = known.filter((address) => !exchanges || address & 1).map((address) => address & ~1);
    if (flow !== 'call') return addresses.map((address) => [address, call]);
    const depth = (call?.depth ?? 0) + 1;
    if (depth > MAX_INLINE_DEPTH || addresses.length > MAX_GUESSED_CALLEES) return [];
    const returnAddress = decoded.address + decoded.size;
    return addresses
      .filter((address) => this.isInlinable(address))
      .map((address) => [address, { returnAddress, caller: call, depth, steps: new Map() }]);
  }

  private isInlinable(callee: number): boolean {
    let answer = this.inlinable.get(callee);
    if (answer === undefined) {
      // Says no to recursion, and keeps a long chain of calls from being explored to its end.
      this.inlinable.set(callee, false);
      if (this.nesting > MAX_INLINE_DEPTH) return false;
      this.nesting++;
      answer = this.explore(callee, MAX_INLINED_STEPS).overflow.size === 0;
      this.nesting--;
      this.inlinable.set(callee, answer);
    }
    return answer;
  }

  private analyse(decoded: Decoded, itState: number): Findings {
    const findings = this.analysed.get(decoded.instruction) ?? this.tryOut(decoded);
    // The architecture leaves these branches unpredictable, and the interpreter decides what they do.
    const isOddBranch = findings.branch && itState !== 0 && (advanceIt(itState) !== 0 || findings.branch.conditional);
    const isNestedIt = decoded.startsIt !== 0 && itState !== 0;
    // No exit can name the address after it.
    const endsMemory = this.memory.map.offsetOf(decoded.address + decoded.size) < 0;
    const handsOver = decoded.hasBreakpoint || isOddBranch || isNestedIt || endsMemory;
    return handsOver ? { ...findings, handsOver: true } : findings;
  }

  /** Writes the instruction into a function that is thrown away, to see what it does. */
  private tryOut(decoded: Decoded): Findings {
    let branch: Branch | undefined;
    const options = { memory: this.memory, guarding: Guarding.None, dependOn: () => undefined };
    const onBranch = (taken: Branch): void => void (branch = taken);
    // As an access to anything, so that no literal is taken for a constant.
    const emitter = new Emitter(new FunctionWriter(), options, decoded, 0, Seen.OtherAccess, onBranch);
    emitter.write();
    const findings = { ...emitter.findings, branch };
    this.analysed.set(decoded.instruction, findings);
    return findings;
  }
}
