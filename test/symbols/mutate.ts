import fc from 'fast-check';

/** Copies of a file with a few bytes changed, between two offsets. */
export function mutated(original: Uint8Array, from = 0, to = original.length) {
  const value = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0x7f, 0x80, 0xff));
  const edit = fc.tuple(fc.noBias(fc.integer({ min: from, max: to - 1 })), value, fc.constantFrom(1, 1, 1, 4));
  return fc.array(edit, { minLength: 1, maxLength: 8 }).map((edits) => {
    const bytes = Uint8Array.from(original);
    for (const [offset, byte, length] of edits) bytes.fill(byte, offset, offset + length);
    return bytes;
  });
}
