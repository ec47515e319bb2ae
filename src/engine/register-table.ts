/**
 * What a write does, and whether a read shows the stored value:
 * `rw` stores; `ro` ignores it; `wo` stores, and reads as 0; `w1c` and `w1s` clear or set the bits written as 1.
 */
export type Access = 'rw' | 'ro' | 'wo' | 'w1c' | 'w1s';

export interface FieldSpec {
  readonly lsb: number;
  readonly width: number;
  /** A short description, in our own words. */
  readonly about: string;
  /** Where it differs from the register's. */
  readonly access?: Access;
  /** Names for its values. */
  readonly values?: Readonly<Record<number, string>>;
}

export type FieldTable = Readonly<Record<string, FieldSpec>>;

export interface RegisterSpec {
  readonly offset: number;
  readonly about: string;
  /** `rw` if not given. */
  readonly access?: Access;
  /** 0 if not given. */
  readonly reset?: number;
  /** Bits outside every field are reserved: they ignore writes and keep their reset value. */
  readonly fields: FieldTable;
  /** Where a write means something else than a read, its name and fields. Nothing is stored; a hook takes it. */
  readonly written?: { readonly name?: string; readonly fields: FieldTable };
  /** A read by firmware changes something. */
  readonly readSensitive?: boolean;
  /** An array of this many words. */
  readonly count?: number;
  /** One register that answers over this many bytes; hooks get the word's index. It is shown at the last word. */
  readonly span?: number;
  /** Other offsets at which it answers. */
  readonly alsoAt?: readonly number[];
}

/** A block's registers by their data-sheet names. Declare one with `satisfies RegisterTable`. */
export type RegisterTable = Readonly<Record<string, RegisterSpec>>;

type FieldOptions = Pick<FieldSpec, 'access' | 'values'>;

export function bit(position: number, about: string, options?: FieldOptions): FieldSpec {
  return { lsb: position, width: 1, about, ...options };
}

export function bits(msb: number, lsb: number, about: string, options?: FieldOptions): FieldSpec {
  return { lsb, width: msb - lsb + 1, about, ...options };
}

export const READ_ONLY: FieldOptions = { access: 'ro' };
export const WRITE_ONLY: FieldOptions = { access: 'wo' };

export function fieldMask(field: FieldSpec): number {
  return (-1 >>> (32 - field.width)) << field.lsb;
}

export function fieldValue(field: FieldSpec, word: number): number {
  return (word & fieldMask(field)) >>> field.lsb;
}

export const bitRange = ({ lsb, width }: FieldSpec): string => (width > 1 ? `${lsb + width - 1}:${lsb}` : `${lsb}`);
export const describeBits = (field: FieldSpec): string => `bit${field.width > 1 ? 's' : ''} ${bitRange(field)}`;

export const ACCESS_NAMES: Record<Access, string> = {
  rw: 'read and write',
  ro: 'read-only',
  wo: 'write-only',
  w1c: 'write 1 to clear',
  w1s: 'write 1 to set',
};

/** The bits of a register that have the given access. */
export function accessMask(register: RegisterSpec, access: Access): number {
  let mask = 0;
  for (const name in register.fields) {
    const field = register.fields[name];
    if ((field.access ?? register.access ?? 'rw') === access) mask |= fieldMask(field);
  }
  return mask;
}

/** The offset at which views and the SVD show a register. */
export function shownOffset(register: RegisterSpec): number {
  return register.offset + (register.span ?? 4) - 4;
}
