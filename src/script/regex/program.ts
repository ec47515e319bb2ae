export const enum Op {
  /** One byte of `set`. */
  Byte,
  /** From `min` to `max` bytes of `set`, as many as possible first. */
  Run,
  /** Goes on, and to `target` if that fails. */
  Branch,
  Jump,
  /** Paths meet here, so the search memoises the outcome from here. */
  Join,
  /** A loop keeps its count in `register`, and where its iteration began in the next one. */
  LoopEnter,
  /** Starts an iteration, or leaves for `target`. */
  GreedyLoop,
  LazyLoop,
  /** Goes back to `target`. */
  LoopNext,
  /** The byte before, or after, is in `set` or is not there. */
  Start,
  End,
  /** Between a byte of `set` and any other. */
  Boundary,
  /** A look-around: what follows, up to its `Accept`, must match here. Then goes to `target`. */
  Look,
  /** A group keeps its start in `register`, then its end, then where it was opened. */
  Open,
  Close,
  Forget,
  BackReference,
  Accept,
}

/** What a loop adds to the state of a search, besides the instruction and the position. */
export interface LoopState {
  readonly register: number;
  /** How many counts it tells apart. */
  readonly counts: number;
  /** Its iteration fails if it ends where it began. */
  readonly checksProgress: boolean;
}

/** Every instruction has every field: one object shape keeps the matcher fast. */
export interface Instruction {
  readonly op: Op;
  target: number;
  /** By byte, 1 for a member. */
  readonly set: Uint8Array;
  /** -1 in a look-behind, which is matched from right to left. */
  readonly direction: 1 | -1;
  readonly min: number;
  readonly max: number;
  readonly register: number;
  readonly negated: boolean;
  readonly ignoresCase: boolean;
  /** The loops that it is in. */
  readonly loops: readonly LoopState[];
}

/** A regular expression, compiled for text that has one character to a byte. */
export interface RegexProgram {
  readonly code: readonly Instruction[];
  readonly registers: number;
  readonly hasBackReferences: boolean;
  /** Short byte sequences that every match contains. They have no choices, so `RegExp` finds them in linear time. */
  readonly required: readonly RegExp[];
}
