import { THUMB16 } from '../../src/cpu/isa/thumb16';
import { THUMB32 } from '../../src/cpu/isa/thumb32';

export const ENCODINGS = [...THUMB16, ...THUMB32];

export const fieldWidth = (encoding, letter) => encoding.pattern.split(letter).length - 1;

/** The halfwords of a line of the instruction table, given by name or itself, with these values in its fields. */
export function encode(line, fields = {}) {
  const encoding = typeof line === 'string' ? ENCODINGS.find(({ name }) => name === line) : line;
  const rest = { ...fields };
  let bits = encoding.match;
  [...encoding.pattern].reverse().forEach((letter, position) => {
    if (!(letter in rest)) return;
    bits |= (rest[letter] & 1) << position;
    rest[letter] >>= 1;
  });
  return encoding.pattern.length === 16 ? [bits] : [bits >>> 16, bits & 0xffff];
}

export const loadConstant = (d, value) =>
  [
    ['movw', value & 0xffff],
    ['movt', value >>> 16],
  ].flatMap(([name, half]) => encode(name, { d, w: half >> 12, i: half & 0xfff }));

export const branchBy = (name, bytes) => encode(name, { S: bytes >> 24, J: 1, K: 1, i: bytes >> 1 });
