import type { Debugger } from '../debugger/debugger';
import type { StackFrame } from '../debugger/stack/stack';
import { contextOf, globalContextOf, valueFrame } from '../debugger/target';
import type { Child, EvalContext, ChildRange } from '../debugger/values';
import { errors } from './errors';

/** What a variables reference stands for: a scope, or a value with children. */
export type Container = (page: ChildRange) => Child[];

/** A client that polls a running firmware would otherwise gather references without end. */
const MOST_CONTAINERS = 100_000;

/** The numbers by which the client names frames and variables. They hold until the firmware moves. */
export class References {
  private frames: StackFrame[] = [];
  private readonly stacks = new Map<number, { ids: number[]; rest: Iterator<StackFrame, void> | undefined }>();
  private readonly containers = new Map<number, Container>();
  private lastContainer = 0;

  constructor(private readonly debug: Debugger) {
    // A write may change what the stack looks like.
    debug.machine.inputLog.onInput.add(() => this.stacks.clear());
  }

  clear(): void {
    this.frames = [];
    this.stacks.clear();
    this.containers.clear();
  }

  /** The ids of a thread's frames, at least `count` if it has so many. Deeper ones are not unwound. */
  stack(thread: number, count: number): { ids: readonly number[]; isComplete: boolean } {
    const stack = this.stacks.get(thread) ?? { ids: [], rest: this.debug.threads.stackOf(thread, this.debug.view) };
    this.stacks.set(thread, stack);
    while (stack.rest && stack.ids.length <= count) {
      const next = stack.rest.next();
      if (next.done) stack.rest = undefined;
      else stack.ids.push(this.frames.push(next.value));
    }
    return { ids: stack.ids, isComplete: !stack.rest };
  }

  frame(id: number): StackFrame {
    const frame = Number.isInteger(id) ? (this.frames[id - 1] as StackFrame | undefined) : undefined;
    if (!frame) throw this.debug.isRunning ? errors.running() : errors.unknownFrame();
    return frame;
  }

  /** Without a frame, that of the CPU. While the firmware runs there are no frames, and so no locals. */
  context(frameId: number | undefined): EvalContext {
    const { debug } = this;
    if (debug.isRunning) return globalContextOf(debug, debug.target);
    if (!frameId) return contextOf(debug, debug.target, debug.view.hiddenFrames);
    const { machineFrame, source } = this.frame(frameId);
    return { target: debug.target, frame: valueFrame(debug.machine, machineFrame, source) };
  }

  add(container: Container): number {
    this.containers.delete(this.lastContainer - MOST_CONTAINERS);
    this.containers.set(++this.lastContainer, container);
    return this.lastContainer;
  }

  container(reference: number): Container {
    const container = this.containers.get(reference);
    if (!container) throw this.debug.isRunning ? errors.running() : errors.unknownVariables();
    return container;
  }

  child(reference: number, name: string): Child {
    const index = /^\[(\d+)\]$/.exec(name)?.[1];
    const page = index === undefined ? {} : { start: Number(index), count: 1 };
    const child = this.container(reference)(page).find((each) => each.name === name);
    if (!child) throw errors.unknownVariable(name);
    return child;
  }
}
