import type { Machine } from '../../machine/machine';
import { interruptsOf } from '../../chip/parts';
import { CORE_EXCEPTION_NAMES, EXCEPTION_COUNT, FIRST_INTERRUPT, NMI } from '../../cpu/exceptions/numbers';
import { onLine, type Program, symbolicAddress } from '../program';
import { InputError } from '../../engine';
import { pendingControl } from './pending';

export const LAST_EXCEPTION = EXCEPTION_COUNT - 1;
const UNUSED_PRIORITY_BITS = 5;

export interface InterruptState {
  readonly exception: number;
  /** A core exception has none. */
  readonly irq: number | undefined;
  readonly name: string;
  readonly isEnabled: boolean;
  readonly isPending: boolean;
  readonly isActive: boolean;
  /** 0 to 7, or below 0 where it is fixed. Lower is more urgent. */
  readonly priority: number;
  readonly count: number;
  readonly vector: number;
  readonly handler: string | undefined;
  readonly source: { readonly path: string; readonly line: number } | undefined;
}

/** `localPath` finds a source file on this computer. */
export function readInterrupts(
  { machine, symbols }: Program,
  localPath: (file: string) => string | undefined,
): InterruptState[] {
  const { states, scb, debugPort } = machine.cpu;
  const wired = Object.values(interruptsOf(machine.chip.part));
  // Firmware may use a line that nothing drives as a software interrupt.
  const exists = (exception: number): boolean =>
    exception < FIRST_INTERRUPT
      ? exception in CORE_EXCEPTION_NAMES
      : wired.includes(exception - FIRST_INTERRUPT) ||
        states.isEnabled(exception) ||
        states.isPending(exception) ||
        states.counts[exception] > 0;
  return Array.from({ length: EXCEPTION_COUNT - NMI }, (_, index) => NMI + index)
    .filter(exists)
    .map((exception) => {
      const vector = debugPort.peekWord(scb.regs.VTABLE.value + 4 * exception) ?? 0;
      const address = (vector & ~1) >>> 0;
      const isCode = (vector & 1) === 1;
      const position = isCode ? onLine(symbols.lineAt(address)) : undefined;
      const path = position && localPath(position.file);
      const priority = states.priorities[exception];
      return {
        exception,
        irq: exception < FIRST_INTERRUPT ? undefined : exception - FIRST_INTERRUPT,
        name: machine.chip.exceptionName(exception),
        isEnabled: states.isEnabled(exception),
        isPending: states.isPending(exception),
        isActive: states.isActive(exception),
        priority: priority < 0 ? priority : priority >> UNUSED_PRIORITY_BITS,
        count: states.counts[exception],
        vector,
        handler: isCode ? (symbols.functionAt(address)?.name ?? symbolicAddress(symbols, address)) : undefined,
        source: position && path ? { path, line: position.line } : undefined,
      };
    });
}

/** Writes the register that firmware would use for it. */
export function setPending(machine: Machine, exception: number, pending: boolean): void {
  const control = pendingControl(exception, pending);
  const name = machine.chip.exceptionName(exception);
  if (!control) throw new InputError(`Software cannot ${pending ? 'set' : 'clear'} ${name} pending.`);
  machine.writeMemory(control.address, new Uint8Array(Uint32Array.of(1 << control.bit).buffer));
}
