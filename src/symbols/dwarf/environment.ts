import type { FrameContext, Location } from '../types/types';
import type { Die, Unit } from './die';
import { Op } from './operations';
import { DwarfError, littleEndian } from './reader';

const MAX_STEPS = 10_000;
const MAX_DEPTH = 32;

/** Bounds an evaluation and those nested in it, since damaged expressions may loop or recurse. */
export class Budget {
  private steps = 0;
  private depth = 0;

  step(): void {
    if (++this.steps > MAX_STEPS) throw new DwarfError('an expression does not end');
  }

  nested<T>(evaluate: () => T): T {
    try {
      if (++this.depth > MAX_DEPTH) throw new DwarfError('expressions nest too deeply');
      return evaluate();
    } finally {
      this.depth--;
    }
  }
}

/** What an expression may ask about. Call-frame information has only the frame. */
export interface Environment {
  readonly frame: FrameContext;
  readonly budget: Budget;
  readonly unit?: Unit;
  frameBase?(): number | undefined;
  /** What a register, or a parameter that was optimised away, held when the function was entered. */
  entryValue?(of: number | Die): bigint | undefined;
  locate?(variable: Die): Location;
}

export function known<T>(value: T | undefined): T {
  if (value === undefined) throw new DwarfError('a value is not available');
  return value;
}

/** The unsigned integer of `size` bytes at a location. */
export function readInteger(location: Location, size: number, frame: FrameContext): bigint {
  if (location.kind === 'register') return BigInt(known(frame.register(location.register)));
  if (location.kind === 'memory') return littleEndian(known(frame.read(location.address, size)));
  return littleEndian(known(location.kind === 'value' ? location.bytes.subarray(0, size) : undefined));
}

/** The register that an expression consists of. */
export function soleRegister(expression: Uint8Array | undefined): number | undefined {
  const op = expression?.length === 1 ? expression[0] : 0;
  return op >= Op.Reg0 && op < Op.Breg0 ? op - Op.Reg0 : undefined;
}

/** For what depends on no function: statics, and the offsets of members. */
export const NO_FRAME: FrameContext = { pc: 0, cfa: undefined, register: () => undefined, read: () => undefined };
