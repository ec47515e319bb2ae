import { hex, InputError } from '../../engine';
import { littleEndian, toBytes } from '../../symbols/dwarf/reader';
import type { Location, Piece } from '../../symbols';
import type { EvalContext, Target } from './target';

/** Where the bits of a value are kept. Offsets and sizes count bits, lowest first. */
export interface Store {
  /** The address of bit 0, if the store is memory. */
  readonly address?: number;
  /** Unsigned. Throws `Unavailable`. */
  read(offset: number, size: number): bigint;
  /** Absent if the store cannot be changed. */
  readonly write?: (offset: number, size: number, bits: bigint) => void;
  /** What the pointer at `offset` points to, if the compiler kept that but not the pointer. */
  pointee?(offset: number): { readonly store: Store; readonly offset: number } | undefined;
}

/** Bits that cannot be read. A view shows `label` in their place; a calculation fails with the message. */
export class Unavailable extends InputError {
  constructor(
    readonly label: string,
    message: string,
  ) {
    super(message);
  }
}

/** The result of `get`, or of `otherwise` if it needs bits that are unavailable. */
export function ifAvailable<T>(get: () => T, otherwise: (error: Unavailable) => T): T {
  try {
    return get();
  } catch (error) {
    if (error instanceof Unavailable) return otherwise(error);
    throw error;
  }
}

export class Unreadable extends Unavailable {
  constructor(address: number) {
    super(`<unreadable at ${hex(address)}>`, `Cannot read memory at ${hex(address)}.`);
  }
}

export const OPTIMISED_OUT_LABEL = '<optimised out>';
const optimisedOut = (): Unavailable => new Unavailable(OPTIMISED_OUT_LABEL, 'The value is optimised out here.');

export const extract = (bits: bigint, offset: number, size: number): bigint =>
  BigInt.asUintN(size, bits >> BigInt(offset));

export function insert(whole: bigint, offset: number, size: number, bits: bigint): bigint {
  return whole ^ ((extract(whole, offset, size) ^ BigInt.asUintN(size, bits)) << BigInt(offset));
}

export const constantStore = (bits: bigint): Store => ({ read: (offset, size) => extract(bits, offset, size) });

export function memoryStore(target: Target, address: number): Store {
  const load = (start: number, length: number): bigint => {
    const bytes = target.read(start >>> 0, length);
    if (!bytes) throw new Unreadable(start);
    return littleEndian(bytes);
  };
  const cover = (offset: number, size: number): [start: number, length: number] => {
    const first = Math.floor(offset / 8);
    return [address + first, Math.ceil((offset + size) / 8) - first];
  };
  return {
    address,
    read(offset, size) {
      const [start, length] = cover(offset, size);
      return extract(load(start, length), offset - 8 * (start - address), size);
    },
    write(offset, size, bits) {
      let [start, length] = cover(offset, size);
      if (size !== 8 * length) {
        // A bit-field is changed within the narrowest aligned access that holds it.
        const width = [1, 2, 4].find((width) => (start % width) + length <= width);
        if (width) [start, length] = [start - (start % width), width];
        bits = insert(load(start, length), offset - 8 * (start - address), size, bits);
      }
      target.write(start >>> 0, toBytes(bits, length));
    },
  };
}

/** A store that is read and written whole. */
export function slotStore(get: () => bigint, set: ((bits: bigint) => void) | undefined): Store {
  return {
    read: (offset, size) => extract(get(), offset, size),
    write: set && ((offset, size, bits) => set(insert(offset === 0 && size >= 32 ? 0n : get(), offset, size, bits))),
  };
}

export function registerStore({ frame }: EvalContext, number: number, lost = optimisedOut): Store {
  const get = (): bigint => {
    const word = frame.register(number);
    if (word === undefined) throw lost();
    return BigInt(word);
  };
  // The PC never holds the Thumb bit of a function pointer.
  const set = (bits: bigint): void => frame.setRegister?.(number, Number(number === 15 ? bits & ~1n : bits));
  return slotStore(get, frame.setRegister && set);
}

interface Part {
  readonly store: Store;
  readonly bitOffset: number;
  readonly bitSize: number;
}

function joinedStore(parts: readonly Part[]): Store {
  /** The parts that hold the bits, and where each one's share lies in them. */
  const shares = (offset: number, size: number): (Part & { shift: number })[] => {
    const found = [];
    let start = 0;
    for (const { store, bitOffset, bitSize } of parts) {
      const from = Math.max(offset, start);
      const to = Math.min(offset + size, start + bitSize);
      if (from < to)
        found.push({ store, bitOffset: bitOffset + from - start, bitSize: to - from, shift: from - offset });
      start += bitSize;
    }
    if (offset < 0 || offset + size > start) throw optimisedOut();
    return found;
  };
  const write: Store['write'] = (offset, size, bits) => {
    const changed = shares(offset, size);
    if (changed.some(({ store }) => !store.write)) {
      throw new InputError('Part of the value is optimised out here, so it cannot be changed.');
    }
    for (const { store, bitOffset, bitSize, shift } of changed) {
      store.write?.(bitOffset, bitSize, extract(bits, shift, bitSize));
    }
  };
  return {
    read: (offset, size) =>
      shares(offset, size).reduce(
        (bits, { store, bitOffset, bitSize, shift }) => bits | (store.read(bitOffset, bitSize) << BigInt(shift)),
        0n,
      ),
    write: parts.some(({ store }) => store.write) ? write : undefined,
    pointee(offset) {
      const [{ store, bitOffset }] = shares(offset, 1);
      return store.pointee?.(bitOffset);
    },
  };
}

function missingStore(error: () => Unavailable): Store {
  return {
    read() {
      throw error();
    },
  };
}

export const OPTIMISED_OUT_STORE = missingStore(optimisedOut);

const SYNTHETIC_POINTER = missingStore(
  () => new Unavailable('<synthetic pointer>', 'The pointer is optimised out here; only what it points to is known.'),
);

/** An object over 32 bits that DWARF puts in a register continues in the next ones, up to this many. */
const MAX_REGISTER_RUN = 4;

export function locationStore(location: Location, context: EvalContext): Store {
  const partOf = (piece: Piece): Part => ({ ...piece, store: locationStore(piece.location, context) });
  switch (location.kind) {
    case 'memory':
      return memoryStore(context.target, location.address);
    case 'register':
      return joinedStore(
        Array.from({ length: MAX_REGISTER_RUN }, (_, i) => ({
          store: registerStore(context, location.register + i),
          bitOffset: 0,
          bitSize: 32,
        })),
      );
    case 'value':
      return bytesStore(location.bytes);
    case 'implicitPointer':
      return {
        ...SYNTHETIC_POINTER,
        pointee: () => ({ store: locationStore(location.target, context), offset: 8 * location.offset }),
      };
    case 'pieces':
      return joinedStore(location.pieces.map(partOf));
    case 'optimisedOut':
      return OPTIMISED_OUT_STORE;
  }
}

/** Reads as zeros past its end. */
export function bytesStore(bytes: Uint8Array): Store {
  return {
    read(offset, size) {
      if (offset < 0) throw optimisedOut();
      const covering = bytes.subarray(Math.floor(offset / 8), Math.ceil((offset + size) / 8));
      return extract(littleEndian(covering), offset % 8, size);
    },
  };
}
