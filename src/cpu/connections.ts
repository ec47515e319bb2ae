import type { AccessSize } from './isa/operations';

export type SleepMode = 'run' | 'sleep' | 'deep-sleep';

/** The bus to all but flash, SRAM and the core's own registers. Accesses are aligned, and addresses unsigned. */
export interface SystemBus {
  /** Gives nothing for a bus error. */
  read(address: number, size: AccessSize): number | undefined;
  /** Returns false for a bus error. */
  write(address: number, size: AccessSize, value: number): boolean;
  /** The word that a debugger sees, clocked or not. It changes nothing. */
  peek(address: number): number | undefined;
  /** A debugger's write: it reaches a block that has no clock too. */
  poke(address: number, size: AccessSize, value: number): boolean;
}

/** What the chip gives the core. */
export interface CoreConnections {
  readonly bus: SystemBus;
  readonly lenient: boolean;
  readonly exceptionName: (exception: number) => string;
}
