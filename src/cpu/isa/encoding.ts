import type { Instruction, InstructionPosition } from './instruction';

/**
 * The fields of an instruction, by their letter in its pattern: d, n, m, t, u and a are registers (u is the second of
 * a pair), i an immediate, c a condition, l a list, y a shift type and w a width. Capitals are single flags.
 */
export type Fields = Readonly<typeof ZERO_FIELDS>;
// prettier-ignore
const ZERO_FIELDS = { d: 0, n: 0, m: 0, t: 0, u: 0, a: 0, i: 0, c: 0, l: 0, y: 0, w: 0, S: 0, P: 0, U: 0, W: 0, L: 0, J: 0, K: 0, I: 0, F: 0, x: 0 };

export interface Encoding {
  readonly name: string;
  /** A character a bit, most significant first: 0, 1 or a field's letter. The bits of one letter are joined in order. */
  readonly pattern: string;
  readonly mask: number;
  readonly match: number;
  /** Undefined for fields that make no instruction. */
  readonly build: (f: Fields, at: InstructionPosition) => Instruction | undefined;
}

export function encoding(name: string, spacedPattern: string, build: Encoding['build']): Encoding {
  const pattern = spacedPattern.replaceAll(' ', '');
  if (pattern.length !== 16 && pattern.length !== 32)
    throw new Error(`The pattern of ${name} has ${pattern.length} bits.`);
  let [mask, match] = [0, 0];
  for (const letter of pattern) {
    mask = (mask << 1) | (letter === '0' || letter === '1' ? 1 : 0);
    match = (match << 1) | (letter === '1' ? 1 : 0);
  }
  return { name, pattern, mask, match, build };
}

export function fieldsOf({ pattern, mask }: Encoding, bits: number): Fields {
  const fields = { ...ZERO_FIELDS };
  for (let position = pattern.length - 1, index = 0; position >= 0; position--, index++) {
    if ((mask >>> position) & 1) continue;
    const letter = pattern[index] as keyof Fields;
    fields[letter] = (fields[letter] << 1) | ((bits >>> position) & 1);
  }
  return fields;
}
