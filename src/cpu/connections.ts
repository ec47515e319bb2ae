import type { AccessSize } from './isa/operations';
import type { MemorySizes } from './memory-map';

export type SleepMode = 'run' | 'sleep' | 'deep-sleep';

/** A GPIO port's data answers over this many bytes: bits 9:2 of the address choose the pins. */
export const PORT_WINDOW = 0x400;

/** A port's data as it will stay until an event, or an access to something else. Each has a bit a pin. */
export interface PortView {
  /** What was written. A read gives this for `outputs`, and `inputs` for the rest. */
  readonly latch: number;
  readonly outputs: number;
  readonly inputs: number;
  /** An access that names none of these may be a mistake. */
  readonly inUse: number;
  /** A change of these has an effect beyond the pin's level. */
  readonly observed: number;
  /** A read of these has an effect, or may give something else later. */
  readonly unsteady: number;
}

/** The bus to all but flash, SRAM and the core's own registers. Accesses are aligned, and addresses unsigned. */
export interface SystemBus {
  /** Gives nothing for a bus error. */
  read(address: number, size: AccessSize): number | undefined;
  /** Returns false for a bus error. */
  write(address: number, size: AccessSize, value: number): boolean;
  isPortData(address: number): boolean;
  /** Gives nothing for a port that cannot be used now. */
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
