import { getOrInsert, MICROSECOND } from '../../engine';
import type { SourcePosition } from '../../symbols';
import type { Program } from '../program';
import { walkStack, type StackFrame } from '../stack/stack';

const FIRST_INTERVAL_CYCLES = 8;
/** The interval doubles after this many samples, so a run of any length costs about the same. */
const SAMPLES_AN_INTERVAL = 4000;
const MAX_DEPTH = 128;

/** One call stack, with what was spent in its innermost function. */
interface CallNode {
  readonly id: number;
  readonly name: string;
  readonly declaration: SourcePosition | undefined;
  readonly children: Map<string, CallNode>;
  cycles: number;
  readonly cyclesByLine: Map<number, number>;
}

export interface Sample {
  readonly node: CallNode;
  readonly nanoseconds: number;
}

/**
 * A sampling profiler. Its intervals vary, so that they cannot fall into step with the firmware. Sleep is counted
 * exactly, as "(idle)".
 */
export class Profiler {
  readonly nodes: CallNode[] = [];
  readonly samples: Sample[] = [];
  private readonly root = this.addNode('(root)');
  private interval = FIRST_INTERVAL_CYCLES;
  private taken = 0;
  private jitter = 1;
  private last = { working: 0, idle: 0, time: 0 };
  /** The count of working cycles at which the next sample is due. */
  private due = 0;

  constructor(private readonly program: Program) {
    program.machine.cpu.hooks.addPoll(() => this.poll());
    program.machine.inputLog.onNewFuture.add(() => this.restart());
  }

  private get now(): Profiler['last'] {
    const { clock, cpu } = this.program.machine;
    return { working: clock.cycle - cpu.activity.idleCycles, idle: cpu.activity.idleCycles, time: clock.time };
  }

  /** Accounts for the cycles since the last sample. */
  sample(): void {
    const { now, last } = this;
    const [working, idle] = [now.working - last.working, now.idle - last.idle];
    if (working + idle <= 0) return;
    const spend = (node: CallNode, cycles: number, line?: number): void => {
      const nanoseconds = ((now.time - last.time) * cycles) / (working + idle);
      node.cycles += cycles;
      if (line) node.cyclesByLine.set(line, (node.cyclesByLine.get(line) ?? 0) + cycles);
      this.samples.push({ node, nanoseconds });
    };
    if (idle > 0) spend(this.child(this.root, '(idle)'), idle);
    if (working > 0) {
      const frames = this.stack();
      const node = frames.reduceRight(
        (caller, { name, source }) => this.child(caller, name, source?.function.declaration),
        this.root,
      );
      spend(node, working, frames.at(0)?.position?.line);
    }
    this.last = now;
  }

  /** In the format of V8, which VS Code opens. Its times are simulated, and its hit counts are cycles. */
  toCpuProfile(urlOf: (file: string) => string): object {
    const nodes = this.nodes.map(({ id, name, declaration, children, cycles, cyclesByLine }) => ({
      id,
      callFrame: {
        functionName: name,
        scriptId: '0',
        url: declaration ? urlOf(declaration.file) : '',
        lineNumber: (declaration?.line ?? 0) - 1,
        columnNumber: declaration ? 0 : -1,
      },
      hitCount: cycles,
      children: [...children.values()].map((child) => child.id),
      positionTicks: [...cyclesByLine].map(([line, ticks]) => ({ line, ticks })),
    }));
    // A viewer gives each sample the time until the next one, so the last is repeated.
    const durations = this.samples.map(({ nanoseconds }) => nanoseconds / MICROSECOND);
    const samples = [...this.samples, ...this.samples.slice(-1)].map(({ node }) => node.id);
    const endTime = durations.reduce((sum, duration) => sum + duration, 0);
    return { nodes, startTime: 0, endTime, samples, timeDeltas: samples.length > 0 ? [0, ...durations] : [] };
  }

  private poll(): number {
    const { clock, cpu, inputLog } = this.program.machine;
    if (inputLog.isInPast || cpu.activity.name !== 'running') return Infinity;
    const working = clock.cycle - cpu.activity.idleCycles;
    if (working >= this.due) {
      this.sample();
      if (++this.taken % SAMPLES_AN_INTERVAL === 0) this.interval *= 2;
      this.jitter = (Math.imul(this.jitter, 1664525) + 1013904223) >>> 0;
      this.due = working + Math.ceil(this.interval * (0.5 + this.jitter / 2 ** 32));
    }
    return clock.cycle + this.due - working;
  }

  private restart(): void {
    this.last = this.now;
    this.due = this.last.working;
  }

  /** Innermost first. A handler is a stack of its own, whatever it happened to interrupt. */
  private stack(): StackFrame[] {
    const frames: StackFrame[] = [];
    for (const frame of walkStack(this.program)) {
      if (frames.push(frame) === MAX_DEPTH || frame.exception !== undefined) break;
    }
    return frames;
  }

  private child(parent: CallNode, name: string, declaration?: SourcePosition): CallNode {
    return getOrInsert(parent.children, `${name} ${declaration?.file}`, () => this.addNode(name, declaration));
  }

  private addNode(name: string, declaration?: SourcePosition): CallNode {
    const id = this.nodes.length + 1;
    const node = { id, name, declaration, children: new Map(), cycles: 0, cyclesByLine: new Map() };
    this.nodes.push(node);
    return node;
  }
}
