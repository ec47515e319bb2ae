import assert from 'node:assert/strict';
import fc from 'fast-check';
import { openTarget } from '../debugger/values/elf-target';
import { differencesFromGdb, leavesOfGlobals } from '../debugger/values/gdb-values';

const words = (text: string) => fc.constantFrom(...text.split(/,\s+/));

// GDB departs from C in three ways, which the unit tests cover: it does not promote a bit-field to int, it does not
// convert the arms of ?: to one type, and its sizeof is signed. So those are cast here.
const INTEGERS = `sc, uc, letter, s, us, i, u, ll, ull, yes, colour, sign, (int)bits.negative, (unsigned)bits.across,
  packed.word, origin.y, points[2].x, word.halves[1], message.second, list->next->value, grid[1][2], (*row)[0], middle[-1],
  *greeting, (middle - primes), (unsigned)sizeof(grid[0]), (unsigned)sizeof(struct bits), BLUE, 0, 1, 7, 255, 0x7fffffff, 0x80000000, 017, 3u,
  5ll, 0xffffffffffull, 'a'`;
const INTEGER_TYPES = words(
  'char, signed char, unsigned char, short, unsigned short, int, unsigned, long, long long, unsigned long long',
);
const COMPARISONS = words('==, !=, <, >, <=, >=');

const { any } = fc.letrec<{ integer: string; real: string; any: string }>((tie) => {
  const [integer, real] = [tie('integer'), tie('real')];
  const spelt = (...parts: (string | fc.Arbitrary<string | number>)[]) =>
    fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => all.join(' '));
  const tree = { maxDepth: 4, depthIdentifier: 'tree' };
  return {
    integer: fc.oneof(
      tree,
      words(INTEGERS),
      spelt('(', integer, words('+, -, *, /, %, &, |, ^'), integer, ')'),
      spelt(integer, words('+, -, *, &, |, ^, &&, ||, <, =='), integer),
      spelt('((', integer, ')', words('<<, >>'), fc.nat(31), ')'),
      spelt(words('-, ~, !, +'), integer),
      spelt('(', INTEGER_TYPES, ')', integer),
      spelt('((', tie('any'), ')', COMPARISONS, '(', tie('any'), '))'),
      spelt('(', integer, '? (long long)(', integer, ') : (long long)(', integer, '))'),
    ),
    real: fc.oneof(
      tree,
      words('f, d, word.real, 1.5, 0.1f, 3e10, 2.5e-3f'),
      spelt('(', real, words('+, -, *, /'), '(', tie('any'), '))'),
      spelt('(', words('float, double'), ')(', tie('any'), ')'),
    ),
    any: fc.oneof({ weight: 3, arbitrary: integer }, real),
  };
});

describe('expressions beside gdb-multiarch', () => {
  it('gives random expressions the same size and value', async () => {
    const { value } = await openTarget('data.elf');
    const texts = [...new Set(fc.sample(any, { seed: 8962, numRuns: 1000 }))];
    const { differences, refused } = differencesFromGdb(
      'data.elf',
      texts.map((text) => [text, () => value(text)]),
    );
    assert.deepEqual(differences, []);
    assert.ok(texts.length - refused > 600, `${texts.length} expressions, ${refused} refused`);
  });

  for (const [image, language, least] of [
    ['data.elf', 'c', 100],
    ['data-dwarf2.elf', 'c', 100],
    ['classes.elf', 'c++', 30],
  ] as const) {
    it(`reads the same globals from ${image}, by the expression that each child offers`, async () => {
      const leaves = await leavesOfGlobals(image);
      assert.deepEqual(differencesFromGdb(image, leaves, language), { differences: [], refused: 0 });
      assert.ok(leaves.length > least, `${leaves.length} values`);
    });
  }
});
