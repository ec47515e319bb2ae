import { EXCLUSIVE, PC, SP } from '../register-file';
import type { Fields } from './encoding';
import {
  name,
  names,
  noteStackDepth,
  read,
  REFILL,
  wideSuffix,
  write,
  writeLoaded,
  type Instruction,
  type InstructionPosition,
} from './instruction';
import { AccessMode, type AccessSize, type CoreAction, type Operations, type Value } from './operations';

export interface Transfer {
  readonly mnemonic: string;
  readonly loads: boolean;
  readonly size: AccessSize;
  readonly signed: boolean;
}

export const STR: Transfer = { mnemonic: 'str', loads: false, size: 4, signed: false };
export const STRH: Transfer = { mnemonic: 'strh', loads: false, size: 2, signed: false };
export const STRB: Transfer = { mnemonic: 'strb', loads: false, size: 1, signed: false };
export const LDR: Transfer = { mnemonic: 'ldr', loads: true, size: 4, signed: false };
export const LDRH: Transfer = { mnemonic: 'ldrh', loads: true, size: 2, signed: false };
export const LDRB: Transfer = { mnemonic: 'ldrb', loads: true, size: 1, signed: false };
export const LDRSH: Transfer = { mnemonic: 'ldrsh', loads: true, size: 2, signed: true };
export const LDRSB: Transfer = { mnemonic: 'ldrsb', loads: true, size: 1, signed: true };

export interface Addressing {
  readonly n: number;
  readonly text: () => string;
  readonly address: (m: Operations) => Value;
  /** What is added to the base register afterwards. */
  readonly writeback?: number;
  readonly index?: number;
  readonly literal?: number;
}

interface Indexing {
  readonly adds?: boolean;
  readonly before?: boolean;
  readonly writesBack?: boolean;
}

export function offsetFrom(at: InstructionPosition, n: number, distance: number, indexing: Indexing = {}): Addressing {
  const { adds = true, before = true, writesBack = false } = indexing;
  const offset = adds ? distance : -distance | 0;
  const literal = n === PC ? (at.pc & ~3) + offset : undefined;
  return {
    n,
    literal,
    writeback: writesBack ? offset : undefined,
    text() {
      const shown = `#${adds ? '' : '-'}${distance}`;
      if (!before) return `[${name(n)}], ${shown}`;
      return writesBack ? `[${name(n)}, ${shown}]!` : `[${name(n)}${distance || !adds ? `, ${shown}` : ''}]`;
    },
    address: (m) => literal ?? m.add(m.get(n), before ? offset : 0),
  };
}

export function indexedBy(at: InstructionPosition, n: number, index: number, shift: number): Addressing {
  return {
    n,
    index,
    text: () => `[${names(n, index)}${shift ? `, lsl #${shift}` : ''}]`,
    address: (m) => m.add(read(m, at, n), m.shl(read(m, at, index), shift)),
  };
}

/** The base register's next value. Call it before the access: a new stack depth exits to the interpreter. */
function updatedBase(m: Operations, at: InstructionPosition, n: number, change: number): Value {
  const updated = m.add(read(m, at, n), change);
  if (n === SP && change < 0) noteStackDepth(m, updated);
  return updated;
}

function writeBase(m: Operations, n: number, change: number, updated: Value): void {
  if (n === SP && change % 4 === 0) m.set(SP, updated);
  else write(m, n, updated);
}

const startStack: CoreAction = (core, sp) => core.startStack(sp);
const byInterpreter: CoreAction = () => undefined;

export function transferOne(
  at: InstructionPosition,
  kind: Transfer,
  t: number,
  place: Addressing,
  mode: AccessMode = AccessMode.Normal,
): Instruction {
  const { loads, size, signed } = kind;
  const { n, writeback, index } = place;
  const branches = loads && t === PC;
  // A store with an immediate offset hides its data phase in the write buffer.
  const cycles = loads || index !== undefined ? 2 : 1;
  const overlaps = cycles === 2 && !branches;
  return {
    mnemonic: kind.mnemonic + (mode === AccessMode.Unprivileged ? 't' : ''),
    suffix: mode === AccessMode.Unprivileged ? '' : wideSuffix(at),
    operands: () => `${name(t)}, ${place.text()}`,
    cycles: branches ? cycles + REFILL.loaded : cycles,
    flow: branches && n === SP ? 'return' : undefined,
    target: place.literal,
    loadsInto: loads && overlaps && writeback === undefined ? t : undefined,
    addressedBy: overlaps ? (1 << n) | (1 << (index ?? n)) : undefined,
    execute(m) {
      if (loads && t === SP) m.rarely(1, byInterpreter);
      const updated = writeback === undefined ? 0 : updatedBase(m, at, n, writeback);
      let value: Value = 0;
      if (loads) value = m.load(place.address(m), size, signed, mode);
      else m.store(place.address(m), size, read(m, at, t), mode);
      if (loads && t === SP) m.rarely(1, startStack, value);
      if (writeback !== undefined) writeBase(m, n, writeback, updated);
      if (loads) writeLoaded(m, t, value);
    },
  };
}

/** Moves whole words between registers and memory from `address` up, then updates the base. */
function moveWords(
  at: InstructionPosition,
  loads: boolean,
  registers: readonly number[],
  place: Pick<Addressing, 'n' | 'address' | 'writeback'>,
): Instruction['execute'] {
  const { n, writeback } = place;
  return (m) => {
    const updated = writeback === undefined ? 0 : updatedBase(m, at, n, writeback);
    const values = loads ? m.loadWords(place.address(m), registers.length) : registers.map((r) => read(m, at, r));
    if (!loads) m.storeWords(place.address(m), values);
    if (writeback !== undefined) writeBase(m, n, writeback, updated);
    if (loads) for (let i = 0; i < registers.length; i++) writeLoaded(m, registers[i], values[i]);
  };
}

export function transferPair(at: InstructionPosition, loads: boolean, f: Fields, place: Addressing): Instruction {
  return {
    mnemonic: loads ? 'ldrd' : 'strd',
    operands: () => `${names(f.t, f.u)}, ${place.text()}`,
    cycles: 3,
    target: place.literal,
    execute: moveWords(at, loads, [f.t, f.u], place),
  };
}

interface Multiple {
  readonly loads: boolean;
  readonly descends: boolean;
  readonly n: number;
  readonly writesBack: boolean;
  readonly list: number;
}

export function transferMany(
  at: InstructionPosition,
  { loads, descends, n, writesBack, list }: Multiple,
): Instruction | undefined {
  const registers = Array.from({ length: 16 }, (_, r) => r).filter((r) => (list >> r) & 1);
  if (registers.length === 0) return undefined;
  const change = (descends ? -4 : 4) * registers.length;
  const branches = loads && registers.includes(PC);
  const isStackOperation = n === SP && writesBack && loads !== descends;
  return {
    mnemonic: isStackOperation ? (loads ? 'pop' : 'push') : (loads ? 'ldm' : 'stm') + (descends ? 'db' : 'ia'),
    suffix: descends && !isStackOperation ? '' : wideSuffix(at),
    operands: () => `${isStackOperation ? '' : `${name(n)}${writesBack ? '!' : ''}, `}{${names(...registers)}}`,
    cycles: 1 + registers.length + (branches ? REFILL.loaded : 0),
    flow: branches && n === SP ? 'return' : undefined,
    execute: moveWords(at, loads, registers, {
      n,
      address: (m) => m.add(read(m, at, n), descends ? change : 0),
      writeback: writesBack ? change : undefined,
    }),
  };
}

const sizeLetter = (size: AccessSize): string => ['', 'b', 'h', '', ''][size];

export function loadExclusive(at: InstructionPosition, size: AccessSize, { t, n, i }: Fields): Instruction {
  const place = offsetFrom(at, n, i * 4);
  return {
    mnemonic: `ldrex${sizeLetter(size)}`,
    operands: () => `${name(t)}, ${place.text()}`,
    cycles: 2,
    loadsInto: t,
    addressedBy: 1 << place.n,
    execute(m) {
      write(m, t, m.load(place.address(m), size, false, AccessMode.Aligned));
      m.set(EXCLUSIVE, 1);
    },
  };
}

const unaligned: CoreAction = (core) => core.fault('UNALIGN');

export function storeExclusive(at: InstructionPosition, size: AccessSize, f: Fields): Instruction {
  const { d, t } = f;
  const place = offsetFrom(at, f.n, f.i * 4);
  const store = (m: Operations): void => m.store(place.address(m), size, read(m, at, t), AccessMode.Aligned);
  return {
    mnemonic: `strex${sizeLetter(size)}`,
    operands: () => `${names(d, t)}, ${place.text()}`,
    cycles: 2,
    loadsInto: d,
    addressedBy: 1 << place.n,
    execute(m) {
      m.rarely(m.and(place.address(m), size - 1), unaligned);
      const held = m.get(EXCLUSIVE);
      m.when(held, store);
      m.set(EXCLUSIVE, 0);
      write(m, d, m.xor(held, 1));
    },
  };
}
