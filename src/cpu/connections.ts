import type { AccessSize } from './isa/operations';
import type { MemorySizes } from './memory-map';

export type SleepMode = 'run' | 'sleep' | 'deep-sleep';

/** A GPIO port's data answers over this many bytes: bits 9:2 of the address choose the pins. */
export const PORT_WINDOW = 0x400;

/** A GPIO port's data, valid until the next event or access to another block. Each member has a bit for each pin. */
export interface PortView {
  /** What was written. A read gives this for `outputs`, and `inputs` for the rest. */
  readonly latch: number;
  readonly outputs: number;
  readonly inputs: number;
  /** An access that selects none of these pins may earn a warning. */
  readonly inUse: number;
  /** Pins with a listener, which must see each change. */
  readonly observed: number;
  /** Pins whose read has a side effect, or whose level may change with no event. */
  readonly unsteady: number;
}

/** The bus to all but flash, SRAM and the core's own registers. Accesses are aligned, and addresses unsigned. */
export interface SystemBus {
  /** Undefined for a bus error. */
  read(address: number, size: AccessSize): number | undefined;
  /** Returns false for a bus error. */
  write(address: number, size: AccessSize, value: number): boolean;
  isPortData(address: number): boolean;
  /** Undefined for a port that cannot be used now. */
  viewPort(address: number): PortView | undefined;
  /** The word that a debugger sees, clocked or not. It changes nothing. */
  peek(address: number): number | undefined;
  /** A debugger's write: it reaches a block that has no clock too. */
  poke(address: number, size: AccessSize, value: number): boolean;
}

/** What the chip gives the core. */
export interface CoreConnections {
  readonly part: MemorySizes;
  readonly bus: SystemBus;
  readonly lenient: boolean;
  readonly exceptionName: (exception: number) => string;
}
