import { getOrInsert } from '../../engine';
import { type FreeRtos, kernelFinder, type RtosTask } from './freertos';
import type { View } from '../control/halt';
import type { Program } from '../program';
import { topFrame, walkStack, type MachineFrame, type StackFrame } from '../stack/stack';

export const CPU_THREAD = 1;
/** Lower ids are reserved for threads outside the firmware, such as a script's. */
const FIRST_TASK_THREAD = 10;

export interface Thread {
  readonly id: number;
  readonly name: string;
  readonly task?: RtosTask;
}

/** The CPU, and the tasks of an RTOS. A task keeps its number for the whole session. */
export class Threads {
  /** Threads outside the firmware. */
  others = (): Thread[] => [];
  private readonly kernel: () => FreeRtos | undefined;
  private readonly ids = new Map<number, number>();

  constructor(
    private readonly program: Program,
    looksForRtos: boolean,
  ) {
    this.kernel = looksForRtos ? kernelFinder(program) : () => undefined;
  }

  get hasKernel(): boolean {
    return this.kernel() !== undefined;
  }

  list(): Thread[] {
    const tasks = (this.kernel()?.tasks() ?? []).map((task): Thread => {
      const id = getOrInsert(this.ids, task.address, () => FIRST_TASK_THREAD + this.ids.size);
      return { id, name: `${task.name} (${task.state}, priority ${task.priority})`, task };
    });
    return [{ id: CPU_THREAD, name: 'CPU' }, ...this.others(), ...tasks];
  }

  /** Undefined if there is no such thread, or its registers cannot be found. */
  frameOf(id: number): MachineFrame | undefined {
    if (id === CPU_THREAD) return topFrame(this.program);
    const task = this.list().find((thread) => thread.id === id)?.task;
    return task && this.kernel()?.frameOf(task);
  }

  /** `view` applies only to the thread that the CPU is in. */
  *stackOf(id: number, view: View): Generator<StackFrame, void> {
    const start = this.frameOf(id);
    if (!start) return;
    const { hiddenFrames = 0, position } = start.isLive ? view : {};
    let index = 0;
    for (const frame of walkStack(this.program, start)) {
      if (index >= hiddenFrames) yield index === hiddenFrames && position ? { ...frame, position } : frame;
      index++;
    }
  }
}
