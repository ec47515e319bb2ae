import { PENDSV } from '../../cpu/exceptions/numbers';
import { hex, lazy } from '../../engine';
import { type FreeRtos, kernelFinder, SWITCH_BYTES, taskName } from '../rtos/freertos';
import type { Program } from '../program';
import { all } from '../control/traps';

/** What the kernel fills a new stack with, in most configurations. */
const UNUSED = 0xa5a5a5a5;
/** Offsets from the end of a stack. Frames have padding, so one that crosses the end may leave the last word alone. */
const INSIDE = [0, 4, 8, 12];
const BEYOND = [-4, -8, -12, -16];

/** A listener makes exceptions ten times as slow, so only the first few in each period are checked. */
const PERIOD_CYCLES = 2 ** 16;
const CHECKS_PER_PERIOD = 6;

/** A task as it was when it was switched in, since an overflow may overwrite its control block. */
interface TimeSlice {
  readonly task: number;
  readonly name: Uint8Array;
  readonly limit: number;
  /** The words beyond the end, if the last word inside was still unused. */
  readonly beyond: readonly (number | undefined)[] | undefined;
}

function beginSlice(
  { machine }: Program,
  kernel: FreeRtos | undefined,
  earlier: Map<number, TimeSlice>,
): TimeSlice | undefined {
  // The MPU port faults by itself, and runs system calls on another stack.
  const task = kernel?.isMpuPort ? undefined : kernel?.currentTask();
  const limit = task === undefined ? undefined : kernel?.stackLimitOf(task);
  const { registers, debugPort } = machine.cpu;
  if (!kernel || task === undefined || limit === undefined || registers.read('psp') < limit) return undefined;
  const beyond = debugPort.peekWord(limit) === UNUSED ? BEYOND.map((at) => debugPort.peekWord(limit + at)) : undefined;
  const last = earlier.get(task);
  // The stack reached its end during a time slice that was not checked.
  if (!beyond && last?.beyond && last.limit === limit) return last;
  const slice = { task, limit, name: kernel.nameBytesOf(task), beyond };
  earlier.set(task, slice);
  return slice;
}

function hasCrossedEnd({ machine }: Program, { limit, beyond }: TimeSlice): boolean {
  const word = (offset: number): number | undefined => machine.cpu.debugPort.peekWord(limit + offset);
  if (!beyond || INSIDE.every((at) => word(at) === UNUSED)) return false;
  return word(0) !== UNUSED || BEYOND.some((at, index) => word(at) !== beyond[index]);
}

function explain({ name, limit }: TimeSlice, reach: number): string {
  const what =
    reach < limit
      ? `needs ${limit - reach} bytes more than its stack has, which ends at ${hex(limit)}`
      : `has run over the end of its stack, at ${hex(limit)}`;
  return `Stack overflow: the task "${taskName(name)}" ${what}. Give it a larger stack, or look for deep recursion and large local arrays.`;
}

/**
 * Reports, once a task after each reset, that a FreeRTOS task has outgrown its stack. Checks when the task is
 * interrupted, so that tasks run at full speed. Returns a disposer.
 */
export function guardTaskStacks(program: Program, report: (explanation: string) => void): () => void {
  const { cpu, clock, inputLog, engine } = program.machine;
  const findKernel = kernelFinder(program);
  // Looked up at the first use of the process stack, when even a downloaded program is in memory.
  let kernel = lazy(findKernel);
  /** The cycle of each task's report, so that a replay repeats it. */
  const reports = new Map<number, number>();
  let slice: TimeSlice | undefined;
  /** The last checked time slice of each task. */
  const slices = new Map<number, TimeSlice>();
  let period = { end: 0, checks: 0 };
  let stopListening: (() => void) | undefined;

  function check(exception: number): void {
    if (!slice) return;
    const reach = cpu.registers.read('psp') - (exception === PENDSV ? SWITCH_BYTES : 0);
    const hasOverflowed = reach < slice.limit || hasCrossedEnd(program, slice);
    if (hasOverflowed && clock.cycle <= (reports.get(slice.task) ?? Infinity)) {
      reports.set(slice.task, clock.cycle);
      report(explain(slice, reach));
    }
    slice = undefined;
  }

  /** Inside a handler, PSP and the kernel may disagree on the current task. */
  const resume = cpu.hooks.outsideDetours(() => {
    const isOutermost = cpu.states.activeCount === 0 && cpu.registers.read('psp') !== 0;
    slice = isOutermost ? beginSlice(program, kernel(), slices) : undefined;
  });

  function unlisten(): void {
    stopListening?.();
    stopListening = undefined;
  }

  const onEntry = cpu.hooks.outsideDetours((exception: number) => {
    check(exception);
    if (clock.cycle >= period.end) startPeriod();
    if (++period.checks === CHECKS_PER_PERIOD) unlisten();
  });

  function startPeriod(): void {
    period = { end: clock.cycle - (clock.cycle % PERIOD_CYCLES) + PERIOD_CYCLES, checks: 0 };
  }

  function listen(): void {
    stopListening ??= all([cpu.hooks.onExceptionEntry.add(onEntry), cpu.hooks.onExceptionReturn.add(resume)]);
    startPeriod();
    resume();
  }

  listen();
  return all([
    unlisten,
    cpu.hooks.addPoll(() => {
      if (!stopListening && clock.cycle >= period.end) listen();
      return stopListening ? Infinity : period.end;
    }),
    engine.state.onRestore.add(
      cpu.hooks.outsideDetours(() => {
        kernel = lazy(findKernel);
        slices.clear();
        listen();
      }),
    ),
    inputLog.onNewFuture.add(() => reports.forEach((cycle, task) => cycle > clock.cycle && reports.delete(task))),
    cpu.hooks.onReset.add(
      cpu.hooks.outsideDetours(() => {
        [slice, kernel] = [undefined, lazy(findKernel)];
        reports.clear();
        slices.clear();
      }),
    ),
  ]);
}
