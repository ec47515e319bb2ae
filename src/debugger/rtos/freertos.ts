import { SP } from '../../cpu/register-file';
import { EXC_RETURN } from '../../cpu/exceptions/frame';
import { concrete, type LinkerSymbol, sizeOf, structOf, type Type } from '../../symbols';
import { CALLEE_SAVED } from '../../symbols/frames/thumb-effects';
import type { Program } from '../program';
import { MachineFrame, stackedRegisters, topFrame } from '../stack/stack';

/** What a task switch pushes below the exception frame: r4 to r11. */
export const SWITCH_BYTES = 4 * CALLEE_SAVED.length;

type TaskState = 'running' | 'ready' | 'blocked' | 'suspended' | 'deleted';

export interface RtosTask {
  /** The address of its control block. */
  readonly address: number;
  readonly name: string;
  readonly state: TaskState;
  readonly priority: number;
}

/** Offsets in the kernel's usual configuration, for images without DWARF. -1 is for a member that has no usual place. */
const USUAL_LAYOUT = {
  task: { pxTopOfStack: 0, xEventListItem: 24, uxPriority: 44, pxStack: 48, pcTaskName: 52, ucNotifyState: -1 },
  list: { uxNumberOfItems: 0, xListEnd: 8 },
  item: { pxNext: 4, pvOwner: 12, pvContainer: 16 },
  listSize: 20,
  nameLength: 16,
};

const WAITING_FOR_NOTIFICATION = 1;
const MOST_TASKS = 256;
const MOST_PRIORITIES = 256;
const LONGEST_NAME = 64;

/** Where a task is on several lists, the later one here tells its state. */
const STATE_LISTS: readonly (readonly [string, TaskState])[] = [
  ['xDelayedTaskList1', 'blocked'],
  ['xDelayedTaskList2', 'blocked'],
  ['xSuspendedTaskList', 'suspended'],
  ['xTasksWaitingTermination', 'deleted'],
  ['xPendingReadyList', 'ready'],
];

function inside(type: Type | undefined): Type | undefined {
  const outer = type && concrete(type);
  return outer?.kind === 'pointer' ? outer.target : outer?.kind === 'array' ? outer.element : undefined;
}

function member(type: Type | undefined, name: string): { offset: number; type: Type } | undefined {
  // Release 10 renamed pvContainer.
  return type && structOf(type)?.members.find((each) => each.name?.replace('pxContainer', 'pvContainer') === name);
}

function offsetsIn<T extends Record<string, number>>(type: Type | undefined, usual: T): T {
  return Object.fromEntries(
    Object.entries(usual).map(([name, offset]) => [name, member(type, name)?.offset ?? offset]),
  ) as T;
}

/** Link-time optimisation may add a suffix to the symbol of a static. */
const variableIn = ({ symbols }: Program, name: string): LinkerSymbol | undefined =>
  symbols.findSymbol(name) ?? symbols.findSymbol(`${name}.lto_priv.0`);

export const taskName = (bytes: Uint8Array): string =>
  String.fromCharCode(...bytes)
    .split('\0')[0]
    .replace(/[^ -~]/g, '?');

/** Returns a cached look-up of the kernel, which a download may add or replace at any time. */
export function kernelFinder(program: Program): () => FreeRtos | undefined {
  let known: { symbol: LinkerSymbol | undefined; kernel: FreeRtos | undefined } | undefined;
  return () => {
    const symbol = variableIn(program, 'pxCurrentTCB');
    if (known && known.symbol === symbol) return known.kernel;
    known = {
      symbol,
      kernel: symbol && variableIn(program, 'pxReadyTasksLists') && new FreeRtos(program, symbol.address),
    };
    return known.kernel;
  };
}

/** FreeRTOS's tasks, read from the kernel's lists, with its Cortex-M3 ports' saved registers. */
export class FreeRtos {
  readonly isMpuPort = this.program.symbols.findSymbol('vPortStoreTaskMPUSettings') !== undefined;
  private readonly layout: typeof USUAL_LAYOUT;
  private readonly schedulerRunsAt = variableIn(this.program, 'xSchedulerRunning')?.address;

  constructor(
    private readonly program: Program,
    private readonly currentAt: number,
  ) {
    const typeOf = (name: string): Type | undefined => inside(program.symbols.findVariable(name)?.type);
    const [task, list] = [typeOf('pxCurrentTCB'), typeOf('pxReadyTasksLists')];
    const name = member(task, 'pcTaskName');
    this.layout = {
      task: offsetsIn(task, USUAL_LAYOUT.task),
      list: offsetsIn(list, USUAL_LAYOUT.list),
      item: offsetsIn(inside(member(list, 'pxIndex')?.type), USUAL_LAYOUT.item),
      listSize: (list && sizeOf(list)) || USUAL_LAYOUT.listSize,
      nameLength: (name && sizeOf(name.type)) || USUAL_LAYOUT.nameLength,
    };
  }

  /** The running task's control block. Undefined until the scheduler has started. */
  currentTask(): number | undefined {
    const current = this.word(this.currentAt);
    const isScheduling = this.schedulerRunsAt === undefined || this.word(this.schedulerRunsAt) !== 0;
    return this.isSramWord(current) && isScheduling && this.hasStarted() ? current : undefined;
  }

  /** The lowest address of a task's stack. */
  stackLimitOf(task: number): number | undefined {
    const limit = this.word(task + this.layout.task.pxStack);
    return this.isSramWord(limit) ? limit : undefined;
  }

  nameBytesOf(task: number): Uint8Array {
    const { layout, program } = this;
    return program.machine.cpu.debugPort.peek(task + layout.task.pcTaskName, Math.min(layout.nameLength, LONGEST_NAME));
  }

  /** None until the scheduler has started, and none if the lists make no sense. */
  tasks(): RtosTask[] {
    const current = this.currentTask();
    if (current === undefined) return [];
    const { task, listSize } = this.layout;
    const states = new Map<number, TaskState>();
    const { address: ready = 0, size = 0 } = variableIn(this.program, 'pxReadyTasksLists') ?? {};
    for (let index = 0; index < Math.min(size / listSize, MOST_PRIORITIES); index++) {
      for (const owner of this.ownersIn(ready + index * listSize)) states.set(owner, 'ready');
    }
    if (states.size === 0) return [];
    for (const [name, state] of STATE_LISTS) {
      for (const owner of this.ownersIn(variableIn(this.program, name)?.address)) {
        states.set(owner, state === 'suspended' && this.waitsForEvent(owner) ? 'blocked' : state);
      }
    }
    states.set(current, 'running');
    return [...states]
      .map(([address, state]) => ({
        address,
        state,
        name: taskName(this.nameBytesOf(address)),
        priority: this.word(address + task.uxPriority),
      }))
      .sort((a, b) => a.address - b.address);
  }

  /** The innermost frame of the task's own code. */
  frameOf({ address, state }: RtosTask): MachineFrame | undefined {
    const { program } = this;
    if (state === 'running' && !this.isSwitchingTo(address)) {
      let frame: MachineFrame | undefined = topFrame(program);
      while (frame && frame.exceptions.length > 0) frame = frame.caller() ?? frame.interrupted();
      return frame;
    }
    const top = this.savedAt(address);
    const homes = Array.from({ length: SP }, (_, number) =>
      CALLEE_SAVED.includes(number) ? top + 4 * (number - 4) : undefined,
    );
    const values = homes.map((home) => (home === undefined ? undefined : this.word(home)));
    const registers = this.isSramWord(top) && stackedRegisters(program, top + SWITCH_BYTES, { values, homes });
    return registers ? new MachineFrame(program, registers) : undefined;
  }

  /** Where a task's r4 was last saved. The MPU port saves CONTROL before it. */
  private savedAt(task: number): number {
    return this.word(task + this.layout.task.pxTopOfStack) + (this.isMpuPort ? 4 : 0);
  }

  /** True mid-switch: the kernel has chosen the task, but the handler interrupted another task or the start-up code. */
  private isSwitchingTo(current: number): boolean {
    const outermost = topFrame(this.program).exceptions.at(0);
    if (!outermost) return false;
    const wasInterrupted = ({ address }: RtosTask): boolean =>
      address !== current && this.savedAt(address) + SWITCH_BYTES === outermost.frameAddress;
    return (outermost.excReturn | 0) !== EXC_RETURN.threadProcess || this.tasks().some(wasInterrupted);
  }

  /** A task that waits with no time limit, for a queue or a notification, is kept with the suspended ones. */
  private waitsForEvent(address: number): boolean {
    const { task, item } = this.layout;
    const [notification] = this.program.machine.cpu.debugPort.peek(address + task.ucNotifyState, 1);
    return (
      this.word(address + task.xEventListItem + item.pvContainer) !== 0 ||
      (task.ucNotifyState >= 0 && notification === WAITING_FOR_NOTIFICATION)
    );
  }

  /** SRAM outlives a reset, but no task has run until there is a process stack. */
  private hasStarted(): boolean {
    const { registers } = this.program.machine.cpu;
    return registers.read('psp') !== 0 && (registers.ipsr !== 0 || registers.onProcessStack);
  }

  private ownersIn(list: number | undefined): number[] {
    if (list === undefined) return [];
    const { list: offsets, item } = this.layout;
    const end = list + offsets.xListEnd;
    const count = Math.min(this.word(list + offsets.uxNumberOfItems), MOST_TASKS);
    const owners: number[] = [];
    let at = this.word(end + item.pxNext);
    while (owners.length < count && at !== end && this.isSramWord(at)) {
      owners.push(this.word(at + item.pvOwner));
      at = this.word(at + item.pxNext);
    }
    return owners.filter((owner) => this.isSramWord(owner));
  }

  private isSramWord(address: number): boolean {
    return address % 4 === 0 && this.program.machine.memoryMap.isInSram(address);
  }

  private word(address: number): number {
    return this.program.machine.cpu.debugPort.peekWord(address) ?? 0;
  }
}
