import assert from 'node:assert/strict';
import fc from 'fast-check';
import { assign, checkExpression, complete, evaluate, parseExpression } from '../../../src/debugger/expressions';
import { children, describe as describeValue } from '../../../src/debugger/values';
import { InputError } from '../../../src/engine/input-error';
import { fuzz } from '../../support/fuzz';
import { openTarget, type TestTarget } from './elf-target';

const SAMPLES = {
  'data.elf': [
    '( ( TCB_t * ) list ) -> next -> value + grid [ 1 ] [ 2 ]',
    'bits . wide << 3 | ~ ull ? f * d : ( unsigned char ) z',
    '* ( short ( * ) [ 3 ] ) row @ 2 ,x',
    'sizeof ( struct point [ LIMIT ] ) / TWICE ( JOIN ( ze , ro ) )',
    'origin = points [ i ++ % 3 ] , name = "a\\n" , $xpsr . Z ^= 1',
    "'other.c' :: hidden - & table [ 5 ] == operation ,10",
    'packet . data [ 1 ] = * handle',
  ],
  'classes.elf': [
    '( ( drivers :: Ring < short int , 2 > * ) shape ) -> items',
    '( Shape & ) * drawable . Shape :: id = side_member',
  ],
  'rust.elf': ['NICHE_FULL .0 . y + SLICE [ 1 ]', 'TEXT == "x" ? MOVE : HUGE', 'SLICE . length = - 1 , SAY'],
};
const EXTRAS = [
  ...'()[]*&.,@?:=-/%\'"\\',
  '>>',
  '1e999',
  '0xFFFFFFFF',
  '-1',
  '0',
  'void',
  'const',
  '$pc',
  'float',
  '1.5',
  'ull',
];

/** A sample with some of its words replaced, dropped or added. */
function mutated(samples: string[]) {
  const word = fc.oneof(
    { weight: 9, arbitrary: fc.constantFrom('', ...EXTRAS, ...samples.join(' ').split(' ')) },
    fc.string(),
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), word), { maxLength: 3 });
  return fc.tuple(fc.constantFrom(...samples), edits).map(([sample, changes]) => {
    const words = sample.split(' ');
    for (const [at, removed, added] of changes) words.splice(at % words.length, removed, added);
    return words.join(' ').replace(/ (\.\d)/g, '$1');
  });
}

function succeeds(action: () => unknown) {
  try {
    action();
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

describe('bad expressions', () => {
  for (const [image, samples] of Object.entries(SAMPLES)) {
    it(`gives a value or an input error for any mutated expression on ${image}`, async function () {
      this.timeout(0);
      const t = await openTarget(image);
      if (image === 'data.elf') t.stopAt('add');
      const outcomes = new Set<boolean>();
      const property = fc.property(mutated(samples), (text) => {
        succeeds(() => parseExpression(text));
        succeeds(() => checkExpression(text, t.target, t.context.frame.pc));
        complete(text, t.context);
        const evaluated = succeeds(() => {
          const value = t.value(text);
          for (const each of [value, ...children(value, { count: 3 }).map((child) => child.value)]) describeValue(each);
          succeeds(() => assign(value, text));
        });
        outcomes.add(evaluated);
      });
      fc.assert(property, fuzz(8962, 400));
      assert.equal(outcomes.size, 2);
    });
  }

  describe('at the limits', () => {
    let t: TestTarget;
    before(async () => (t = await openTarget('data.elf')));

    it('takes long and deep expressions below them', () => {
      t.shows({ [`${'('.repeat(190)}1${')'.repeat(190)}`]: '1', [`1${'+1'.repeat(1000)}`]: '1001' });
      t.shows({ [`ring${'.next'.repeat(800)}->value`]: '9', [`${'0?0:'.repeat(190)}7`]: '7' });
      t.shows({ [`${'sizeof(char['.repeat(40)}3${'])'.repeat(40)}`]: '3' });
    });

    it('refuses those beyond them', () => {
      const deep = ['('.repeat(300), `${'- '.repeat(300)}1`, `${'(int)'.repeat(300)}1`, `${'i='.repeat(300)}1`];
      for (const text of deep) assert.throws(() => parseExpression(text), /nested more than 200 deep/);
      assert.throws(() => parseExpression('1'.repeat(5000)), /longer than 4096 characters/);
      assert.throws(() => parseExpression(`1${'+1'.repeat(1500)}`), /more than 2048 tokens/);
      t.refuses({ 'i@0x40000000': /larger than the address space/, 'i@-1': /cannot have -1 elements/ });
    });

    it('stops macros that refer to themselves or explode', () => {
      const findMacro = (name: string) => {
        const body = name === 'zero' ? 'zero + 1' : `${name}x ${name}x`;
        if (name.length > 60) return { name, parameters: undefined, body: '' };
        return { name, parameters: undefined, body };
      };
      const symbols = Object.assign(Object.create(t.target.symbols), { findMacro });
      const context = { ...t.context, target: { ...t.target, symbols } };
      assert.equal(describeValue(evaluate('zero', context)).text, '1');
      assert.throws(() => evaluate('m', context), /once its macros are expanded/);
    });

    it('reads little to preview a huge array', () => {
      let reads = 0;
      const read = (address: number, length: number) => (reads++, t.target.read(address, length));
      const { indexed } = describeValue(
        evaluate('*(int (*)[1000][1000][100])0', { ...t.context, target: { ...t.target, read } }),
      );
      assert.equal(indexed, 1000);
      assert.ok(reads < 200, `${reads} reads`);
    });
  });
});
