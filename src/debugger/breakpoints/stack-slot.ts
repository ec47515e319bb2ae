import { SP } from '../../cpu/register-file';
import type { Program } from '../program';
import { walkStack, type MachineFrame } from '../stack/stack';
import { functionCodeAt } from '../control/source-line';
import type { Threads } from '../rtos/threads';

/** The call whose frame holds a local. A later call of the function, at the same place on the stack, counts as the same. */
export interface SlotOwner {
  readonly entry: number;
  readonly cfa: number;
}

function* framesOfAllThreads(program: Program, threads: Threads): Generator<MachineFrame> {
  for (const { id } of threads.list()) {
    const start = threads.frameOf(id);
    if (start) for (const { machineFrame } of walkStack(program, start)) yield machineFrame;
  }
}

/** Undefined if the address is in no frame. */
export function slotOwner(program: Program, threads: Threads, address: number): SlotOwner | undefined {
  for (const frame of framesOfAllThreads(program, threads)) {
    const { cfa = 0 } = frame;
    if (address < (frame.register(SP) ?? cfa) || address >= cfa) continue;
    const { entry } = functionCodeAt(program.symbols, frame.pc);
    return entry === undefined ? undefined : { entry, cfa };
  }
  return undefined;
}

export function isOnStack(program: Program, threads: Threads, { entry, cfa }: SlotOwner): boolean {
  for (const frame of framesOfAllThreads(program, threads)) {
    if (frame.cfa === cfa && functionCodeAt(program.symbols, frame.pc).entry === entry) return true;
  }
  return false;
}
