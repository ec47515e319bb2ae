import assert from 'node:assert/strict';
import { binary, convert, fromBits } from '../../src/symbols/dwarf/arithmetic';
import { Budget } from '../../src/symbols/dwarf/environment';
import { evaluate } from '../../src/symbols/dwarf/expression';
import { Op } from '../../src/symbols/dwarf/operations';
import { frameAt, memoryWith } from './open';

const frame = frameAt(0, { 1: 0x1000 }, { cfa: 0x2000, ...memoryWith({ 0x1004: 0x11223344 }) });
const run = (...expression: number[]) => evaluate(Uint8Array.from(expression), { frame, budget: new Budget() });
const lit = (value: number) => Op.Lit0 + value;
const MINUS_SIX = [Op.Consts, 0x7a];

describe('DWARF expressions', () => {
  const SUMS: [string, number[], number][] = [
    ['a register and an offset', [Op.Breg0 + 1, 0x7c], 0xffc],
    ['the CFA', [Op.CallFrameCfa, Op.PlusUconst, 0x80, 1], 0x2080],
    ['part of a word in memory', [Op.Bregx, 1, 4, Op.DerefSize, 2], 0x3344],
    ['a signed division', [...MINUS_SIX, lit(4), Op.Div], 0xffffffff],
    ['an unsigned remainder', [...MINUS_SIX, lit(4), Op.Mod], 2],
    ['a logical shift', [...MINUS_SIX, lit(28), Op.Shr], 15],
    ['an arithmetic shift', [...MINUS_SIX, lit(1), Op.Shra, Op.Abs], 3],
    ['a signed comparison', [...MINUS_SIX, lit(0), Op.Lt], 1],
    ['a rotation', [lit(1), lit(2), lit(4), Op.Rot, Op.Minus, Op.Mul, Op.Neg], 4],
    ['a swap', [lit(1), lit(5), Op.Swap, Op.Minus], 4],
    [
      'a loop',
      [lit(0), lit(3), Op.Swap, lit(10), Op.Plus, Op.Swap, lit(1), Op.Minus, Op.Dup, Op.Bra, 0xf6, 0xff, Op.Drop],
      30,
    ],
  ];
  for (const [what, expression, address] of SUMS) {
    it(`compute ${what}`, () => assert.deepEqual(run(...expression), { kind: 'memory', address }));
  }

  it('keep the pieces that are known when one is lost', () => {
    const location = run(
      Op.Breg0 + 2,
      0,
      Op.StackValue,
      Op.Piece,
      2,
      Op.Reg0 + 1,
      Op.BitPiece,
      3,
      5,
      Op.ImplicitValue,
      1,
      9,
      Op.Piece,
      1,
    );
    assert.deepEqual(location, {
      kind: 'pieces',
      pieces: [
        { location: { kind: 'optimisedOut' }, bitSize: 16, bitOffset: 0 },
        { location: { kind: 'register', register: 1 }, bitSize: 3, bitOffset: 5 },
        { location: { kind: 'value', bytes: Uint8Array.of(9) }, bitSize: 8, bitOffset: 0 },
      ],
    });
  });

  it('give a negative constant its sign in all 64 bits', () => {
    assert.deepEqual(run(...MINUS_SIX, Op.StackValue), {
      kind: 'value',
      bytes: new Uint8Array(BigInt64Array.of(-6n).buffer),
    });
  });

  it('compute with typed values', () => {
    const float = { size: 4, kind: 'float' } as const;
    const half = binary(Op.Div, convert(fromBits(-3, { size: 1, kind: 'signed' }), float), convert(fromBits(2), float));
    assert.equal(half.bits, 0xbfc00000n);
    assert.equal(convert(half, { size: 8, kind: 'signed' }).bits, 0xffffffffffffffffn);
  });

  it('end as optimised out when they loop, divide by zero or run dry', () => {
    for (const expression of [[Op.Skip, 0xfd, 0xff], [lit(1), lit(0), Op.Div], [Op.Plus], [Op.Addr, 1], [0x01]]) {
      assert.deepEqual(run(...expression), { kind: 'optimisedOut' });
    }
  });
});
