import type { PinFunction } from '../../pins';
import type { SsiFrameShape } from './frame';

export interface SsiSignals {
  readonly clock: PinFunction;
  readonly fss: PinFunction;
  readonly rx: PinFunction;
  readonly tx: PinFunction;
}

/** What the registers and FIFOs offer to the logic that shifts bits. */
export interface SsiPort {
  readonly name: string;
  readonly signals: SsiSignals;
  /** As SSICR0 has it. */
  readonly shape: Readonly<SsiFrameShape>;
  readonly bitCycles: number;
  readonly isLoopback: boolean;
  readonly hasWord: boolean;
  takeWord(): number;
  receive(word: number): void;
}
