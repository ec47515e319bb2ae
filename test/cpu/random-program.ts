import { branchBy, encode, ENCODINGS, fieldWidth, loadConstant } from '../support/encodings';

const BRANCHES = /^(b|bl|bx|blx|cbn?z|tb[bh]|b\.w|b conditional|b\.w conditional)$/;
const DISRUPTIVE = /^(udf|coprocessor|bkpt|svc|cps|hint|msr|it$)/;
const ACCESSES = /^(ld|st)/;
const STRAIGHT = ENCODINGS.filter(({ name }) => !BRANCHES.test(name) && !DISRUPTIVE.test(name));
const NE = 1;
const MASK_REGISTERS = [0, 9, 16, 17, 18];

/** Mostly SRAM; also flash, both ends of SRAM, bit-band aliases, a GPIO port, SysTick's count and a hole. */
// prettier-ignore
const DATA_ADDRESSES = [
  ...Array(12).fill(0x20002000), 0x100, 0x100, 0x2000fff0, 0x1ffffff8, 0x22040000, 0x400073c0, 0x420e7f80, 0xe000e018, 0x30000000,
];

/**
 * Halfwords of a program that loops for ever: random instructions from every line of the table, in loops, branches,
 * IT blocks, calls and switches, with addresses that mostly lie in memory.
 */
export function randomProgram(random, start) {
  const { below, pick, chance } = random;
  const size = (code) => 2 * code.length;

  function randomFields(encoding) {
    const fields = {};
    for (const letter of new Set(encoding.pattern.replace(/[01]/g, ''))) {
      const width = fieldWidth(encoding, letter);
      const isRegister = 'dnmtua'.includes(letter) && width === 4;
      fields[letter] = isRegister && chance(0.97) ? below(12) : below(2 ** width) >> (chance(0.5) ? below(width) : 0);
    }
    if (fields.l > 0xff && chance(0.9)) fields.l &= 0x0fff;
    return fields;
  }

  /** Returns code that aims its registers, and the instruction itself. */
  function instruction(encoding = pick(STRAIGHT)) {
    const fields = randomFields(encoding);
    if (encoding.name === 'pop') fields.P = 0;
    if (!ACCESSES.test(encoding.name) || !(fields.n < 13) || chance(0.05)) return [[], encode(encoding, fields)];
    const { n, m } = fields;
    const address = chance(0.03) ? start + below(64) * 2 : pick(DATA_ADDRESSES);
    const index = m < 13 && m !== n ? encode('ubfx', { d: m, n: m, i: 0, w: 3 }) : [];
    const varying = [
      ...encode('and.w immediate', { d: n, n: below(12), i: pick([0x3c, 0x3c, 0xfc, 0x0f]) }),
      ...loadConstant(12, address),
      ...encode('add high', { d: n, m: 12 }),
    ];
    return [[...(chance(0.3) ? loadConstant(n, address) : varying), ...index], encode(encoding, fields)];
  }

  function itBlock() {
    const count = 1 + below(4);
    const members = Array.from({ length: count }, () => instruction());
    const mask = ((below(8) << 1) | 1) << (4 - count);
    return [
      ...members.flatMap(([setup]) => setup),
      ...encode('it', { c: below(14), l: mask }),
      ...members.flatMap(([, own]) => own),
    ];
  }

  const skipIf = (body, c = below(14)) => [...encode('b.w conditional', { c, i: body.length }), ...body];

  function loop(body, mostTurns = 4) {
    const turn = [
      ...body,
      ...encode('sub.w immediate', { d: 11, n: 11, i: 1 }),
      ...encode('tst.w immediate', { n: 11, i: mostTurns - 1 }),
    ];
    const back = -(size(turn) + 4);
    return [...turn, ...encode('b.w conditional', { c: 1, S: 1, J: 1, K: 1, i: back >> 1 })];
  }

  /** A loop with a second way in, past its first part. */
  function tangledLoop(first, second) {
    const skip = encode('b.w conditional', { c: below(14), i: first.length });
    return [...skip, ...loop([...first, ...second])];
  }

  function call(body) {
    const callee = chance(0.5)
      ? [...encode('push', { L: 1, l: 0x30 }), ...body, ...encode('pop', { P: 1, l: 0x30 })]
      : [...body, ...encode('it', { c: below(14), l: 8 }), ...encode('bx', { m: 14 }), ...encode('bx', { m: 14 })];
    return [...branchBy('b.w', size(callee)), ...callee, ...branchBy('bl', -(size(callee) + 4))];
  }

  function switchOver(cases) {
    const table = cases.map((_, i) => cases.length + cases.slice(0, i).flat().length);
    return [
      ...encode('ubfx', { d: 0, n: below(12), i: 0, w: 2 }),
      ...encode('tbh', { n: 15, m: 0 }),
      ...table,
      ...cases.flat(),
    ];
  }

  /** A branch on a comparison, often of equal values. Going the wrong way shows for good, in the cycle count. */
  function comparison() {
    const n = below(8);
    const compare = encode('cmp register', { n, m: chance(0.5) ? n : below(8) });
    const changeFlags = chance(0.3) ? encode('tst register', { n: below(8), m: below(8) }) : [];
    return [...compare, ...changeFlags, ...skipIf([...encode('hint'), ...encode('hint')])];
  }

  /** Accesses that chance seldom makes: over the end of SRAM, LDRT where the MPU refuses it, and pending SysTick. */
  function awkwardAccesses() {
    const accesses = [
      [0x2000fffc + below(4), encode('ldr.w immediate12', { t: 0, n: 12 })],
      [0x20002040, encode('ldr.w unprivileged', { t: 0, n: 12 })],
      [0xe000ed04, [...loadConstant(0, 1 << 26), ...encode('str.w immediate12', { t: 0, n: 12 })]],
    ];
    // On most turns the same instruction reaches plain SRAM, so that it is translated for that.
    const inMemory = [...loadConstant(12, 0x20002000), ...encode('tst.w immediate', { n: 11, i: 6 })];
    const turn = accesses.flatMap(([address, access]) => [
      ...inMemory,
      ...skipIf(loadConstant(12, address), NE),
      ...access,
    ]);
    return [...loadConstant(11, 15), ...loop(turn, 16)];
  }

  /** Two ways of very different length that join, in a loop that runs long enough for interrupts to strike in it. */
  function unevenWays() {
    const nops = (count) => Array(count).fill(encode('hint')).flat();
    const turn = [
      ...encode('tst.w immediate', { n: 11, i: 3 }),
      ...skipIf(nops(20 + below(25)), below(2)),
      ...nops(40),
    ];
    return [...loadConstant(11, 31), ...loop(turn, 32)];
  }

  function piece(depth) {
    if (chance(0.08)) return Array.from({ length: 4 }, comparison).flat();
    const kind = depth > 2 ? below(80) : below(100);
    if (kind < 60) return instruction().flat();
    if (kind < 68) return itBlock();
    if (kind < 73) return loadConstant(below(12), random.edgyWord());
    if (kind < 76) return encode('cmp register', { n: below(8), m: below(8) });
    if (kind < 78)
      return chance(0.5)
        ? encode('msr', { n: below(12), i: pick(MASK_REGISTERS.filter((r) => r !== 9)) })
        : encode('cps', { i: below(2), I: 1 });
    if (kind < 79) return encode('mrs', { d: below(12), i: pick(MASK_REGISTERS) });
    if (kind < 80) return instruction(pick(ENCODINGS)).flat();
    if (kind < 86) return skipIf(sequence(depth + 1));
    if (kind < 88) return tangledLoop(sequence(depth + 1), sequence(depth + 1));
    if (kind < 90)
      return [...encode(pick(['cbz', 'cbnz']), { n: below(8), i: 0 }), ...encode('mul', { d: below(8), m: below(8) })];
    if (kind < 94) return loop(sequence(depth + 1));
    if (kind < 98) return call(sequence(depth + 1));
    return switchOver(Array.from({ length: 8 }, () => instruction().flat()));
  }

  const sequence = (depth, length = 1 + below(5)) => Array.from({ length }, () => piece(depth)).flat();

  const body = [
    ...loadConstant(12, 0x2000c000),
    ...encode('mov high', { d: 13, m: 12 }),
    ...encode('cps', { I: 1 }),
    ...(chance(0.5) ? awkwardAccesses() : []),
    ...(chance(0.2) ? unevenWays() : []),
    ...sequence(0, 5 + below(40)),
  ];
  return [...body, ...branchBy('b.w', -(size(body) + 4))];
}
