import type { BusBlock, FieldTable } from '../../engine';
import type { FrameContext, InlineFrame, Peekable, Symbols } from '../../symbols';

/** What an expression calls `$name`, other than r0 to r15, which belong to the frame. */
export interface MachineVariable {
  /** `word` is 32 bits, unsigned; `address` is a `void *`; `count` is 64 bits, unsigned; `real` is a double. */
  readonly kind: 'word' | 'address' | 'count' | 'real';
  readonly about?: string;
  /** A `word` with fields expands to them, as in `$xpsr.Z`. */
  readonly fields?: FieldTable;
  read(): number | bigint;
  /** Absent if it is read-only, as a `real` always is. */
  write?(value: number): void;
}

/** The machine, as values and expressions see it. `read` has no side effect. */
export interface Target extends Peekable {
  readonly symbols: Symbols;
  /** Read with `peek`, and written through `write` below. */
  readonly blocks: readonly BusBlock[];
  /** By lower-case name, without the `$`: `xpsr`, `psp`, `cycles`, `time`. */
  readonly variables: ReadonlyMap<string, MachineVariable>;
  /** 1, 2 or 4 aligned bytes are one bus access of that width. Throws `InputError` where nothing can be written. */
  write(address: number, bytes: Uint8Array): void;
}

/** One frame of a call stack. While the firmware runs, it is the CPU's own registers, with no `source`. */
export interface ValueFrame extends FrameContext {
  /** The entry of `Symbols.framesAt(pc)` whose locals are in scope. */
  readonly source?: InlineFrame;
  /** Changes r0 to r15 as this frame sees them, or throws `InputError`. Absent if none can be changed. */
  setRegister?(number: number, value: number): void;
}

export interface EvalContext {
  readonly target: Target;
  readonly frame: ValueFrame;
}
