import assert from 'node:assert/strict';
import { PENDSV, SYSTICK } from '../../src/cpu/exceptions/numbers';
import { encode } from '../support/encodings';
import { bareCore, DATA, handlerOf, MAIN, NOP } from './bare-core';

const load = (t, n) => encode('ldr immediate', { t, n });
const long = (name) => encode(name, { t: 4, u: 5, n: 0, m: 1 });
const divide = (name) => encode(name, { d: 4, n: 0, m: 1 });
const LARGE = { r0: 0x7fffffff, r1: 0x7fffffff };
const SMALL = { r0: 3, r1: 5 };

/** From the instruction timings of the Cortex-M3 manual: code, its cycles, and the registers that it starts with. */
const COSTS = {
  'an addition': [[encode('add register')], 1],
  'a branch that is not taken': [[encode('b conditional', { c: 0, i: 9 })], 1],
  'a taken branch': [[encode('b', { i: -1 })], 2],
  'a branch to a register': [[encode('bx', { m: 0 })], 3, { r0: MAIN + 3 }],
  'a table branch': [[encode('tbb', { n: 1, m: 0 })], 6, { r0: 0 }],
  'a load': [[load(0, 1)], 2],
  'two neighbouring loads': [[load(0, 1), load(1, 2)], 3],
  'three neighbouring loads': [[load(0, 1), load(1, 2), load(2, 3)], 4],
  'a load whose address the one before loads': [[load(0, 1), load(1, 0)], 4],
  'a load and a store': [[load(0, 1), encode('str immediate', { t: 0, n: 3 })], 3],
  'a load and a store with an index': [[load(0, 1), encode('str register', { t: 0, n: 3, m: 4 })], 3],
  'a store with an immediate offset': [[encode('str immediate', { n: 1 })], 1],
  'an exclusive load and a load': [[encode('ldrex', { t: 0, n: 1 }), load(1, 2)], 3],
  'LDM of five registers': [[encode('ldm', { n: 1, l: 0xf1 })], 6],
  'PUSH of three registers': [[encode('push', { l: 7 })], 4],
  LDRD: [[encode('ldrd', { P: 1, U: 1, n: 1, t: 4, u: 5 })], 3],
  MUL: [[encode('mul', { d: 0, m: 1 })], 1, LARGE],
  MLA: [[encode('mla', { d: 0, n: 0, m: 1, a: 2 })], 2, LARGE],
  'UMULL of small values': [[long('umull')], 3, SMALL],
  'SMULL of large values': [[long('smull')], 5, LARGE],
  'SMLAL of small values': [[long('smlal')], 4, SMALL],
  'UMLAL of large values': [[long('umlal')], 7, LARGE],
  'the shortest division': [[divide('sdiv')], 2, SMALL],
  'the longest division': [[divide('udiv')], 12, { r0: 0xffffffff, r1: 1 }],
  'IT and a load that it skips': [[encode('it', { c: 0, l: 8 }), load(0, 1)], 2],
};

describe('cycle costs', () => {
  for (const [what, [code, cycles, registers]] of Object.entries(COSTS)) {
    it(`are ${cycles} for ${what}`, () => {
      const core = bareCore(code, { registers: { r1: DATA, r2: DATA, r3: DATA, ...registers } });
      assert.equal(core.cyclesTo(MAIN + 2 * code.flat().length), cycles);
    });
  }

  it('are 3 a turn for the `subs; bne` of delay routines, translated too', () => {
    const loop = [encode('sub immediate8', { d: 0, i: 1 }), encode('b conditional', { c: 1, i: -3 })];
    const core = bareCore(loop, { registers: { r0: 100_000 }, options: { board: 'bare' } });
    core.run(3 * 60_000);
    assert.equal(core.register('r0'), 40_000);
    assert.ok(core.cpu.translationCount > 0);
  });

  it('are 12 to enter an exception, 6 to chain to the next and 12 to return', () => {
    const core = bareCore([NOP]);
    core.write('INTCTRL', (1 << 28) | (1 << 26));
    assert.deepEqual([handlerOf(PENDSV), handlerOf(SYSTICK), MAIN].map(core.cyclesTo), [12, 6, 12]);
  });
});
