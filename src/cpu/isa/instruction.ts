import { FLAG_N, FLAG_Z, PC, REGISTER_NAMES, SP, STACK_FLOOR } from '../register-file';
import type { CoreAction, Operations, Value } from './operations';

/** An instruction with its fields filled in: its text, its cost and its meaning. */
export interface Instruction {
  readonly mnemonic: string;
  /** `.w` where a 16-bit form has the same mnemonic. It follows the condition. */
  readonly suffix?: string;
  readonly operands: () => string;
  /** Its fixed cost, and the most that `charge` may add. */
  readonly cycles: number;
  readonly extraCycles?: number;
  readonly execute: (m: Operations) => void;
  /** It calls, or returns in one of the ways that compilers use. */
  readonly flow?: 'call' | 'return';
  /** It branches to `target`, and is no call. */
  readonly jump?: 'always' | 'conditional';
  /** The immediate of a BKPT. */
  readonly bkpt?: number;
  /** Where it branches to, or the literal that it loads. */
  readonly target?: number;
  /** It runs even if its IT condition fails. */
  readonly unconditional?: boolean;
  /** The IT state that it starts. */
  readonly startsIt?: number;
  /** The register that a single load fills, if the next access can overlap it. */
  readonly loadsInto?: number;
  /** A bit for each register in the address of a single access that can overlap the load before it. */
  readonly addressedBy?: number;
}

/** The context in which an instruction is decoded. */
export interface InstructionPosition {
  readonly address: number;
  readonly size: 2 | 4;
  /** What it reads as PC. */
  readonly pc: number;
  readonly inItBlock: boolean;
}

/** Cycles to refill the pipeline after a branch whose target is in the instruction, in a register, or in memory. */
export const REFILL = { direct: 1, register: 2, loaded: 3 } as const;

export const name = (register: number): string => REGISTER_NAMES[register];
export const names = (...registers: number[]): string => registers.map(name).join(', ');
export const wideSuffix = (at: InstructionPosition): string => (at.size === 4 ? '.w' : '');
export const addressText = (address: number): string => `0x${(address >>> 0).toString(16)}`;

export function signExtend(value: number, width: number): number {
  return (value << (32 - width)) >> (32 - width);
}

export function read(m: Operations, at: InstructionPosition, register: number): Value {
  return register === PC ? at.pc : m.get(register);
}

export function write(m: Operations, register: number, value: Value): void {
  if (register === PC) m.branch(m.and(value, ~1));
  else m.set(register, register === SP ? m.and(value, ~3) : value);
}

/** As `write`, for a value from memory, where bit 0 of a new PC is the Thumb bit. */
export function writeLoaded(m: Operations, register: number, value: Value): void {
  if (register === PC) m.branchExchange(value);
  else write(m, register, value);
}

export function setResultFlags(m: Operations, result: Value): void {
  m.set(FLAG_N, result);
  m.set(FLAG_Z, result);
}

const stackGrew: CoreAction = (core, sp) => core.stackGrew(sp);

/** Keeps the low-water mark of the main stack. */
export function noteStackDepth(m: Operations, sp: Value): void {
  m.rarely(m.ltUnsigned(sp, m.get(STACK_FLOOR)), stackGrew, sp);
}
