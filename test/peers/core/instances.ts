import { LR, PC, SP } from '../../../src/cpu/register-file';
import { findEncoding } from '../../../src/cpu/isa/decoder';
import { encode, fieldWidth } from '../../support/encodings';

const ORDINARY_REGISTERS = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, LR];
const SPECIAL_REGISTERS = [0, 1, 2, 3, 5, 6, 7, 8, 9, 16, 17, 18, 19, 20];

export const hexOf = (code) => code.map((half) => half.toString(16).padStart(4, '0')).join(' ');
const bitsOf = ([first, second]) => (second === undefined ? first : (first << 16) | second);

/** Where the architecture allows SP or PC: the lines, the field and the register. */
const SP_AND_PC = [
  [/^(add|mov) high/, 'dm', [SP, PC]],
  [/^cmp high/, 'nm', [SP]],
  [/^bl?x$/, 'm', [SP]],
  [/^bx$/, 'm', [PC]],
  [/^(add|sub)(\.w|w)/, 'nd', [SP]],
  [/^cm[pn]\.w/, 'n', [SP]],
  [/^mov\.w register/, 'dm', [SP]],
  [/^(ld|st)/, 'n', [SP]],
  [/^ldrd/, 'n', [PC]],
  [/^tb[bh]/, 'n', [PC]],
  [/^(ldr|str)\.w (?!unprivileged)/, 't', [SP]],
  [/^ldr(s?[bh])?\.w (?!unprivileged)/, 't', [PC]],
];

const bitCount = (list) => list.toString(2).replaceAll('0', '').length;

/** What ARMv7-M calls UNPREDICTABLE, beyond SP and PC in the wrong place, or gives to another instruction. */
const UNPREDICTABLE = [
  [/^add high/, (f) => f.d === PC && f.m === PC],
  [/^cmp high/, (f) => f.n < 8 && f.m < 8],
  [/^(push|pop)/, (f) => !f.l && !f.L && !f.P],
  [/^(stm|ldm)$/, (f) => !f.l],
  [/^stm$/, (f) => (f.l >> f.n) & 1 && f.l & ((1 << f.n) - 1)],
  [/^cps/, (f) => !f.I && !f.F],
  [/^it$/, (f) => f.c === 15 || (f.c === 14 && bitCount(f.l) !== 1)],
  [/^(?!ld|st).*\.w immediate$/, (f) => f.i < 0x400 && f.i > 0xff && (f.i & 0xff) === 0],
  [/^(add|sub)(\.w|w)/, (f) => f.d === SP && (f.n !== SP || ('y' in f && (f.y !== 0 || f.i > 3)))],
  [/^mov\.w register/, (f) => (f.d === SP || f.m === SP) && (f.S || f.y || f.i || f.d === f.m)],
  [/^[su]bfx/, (f) => f.i + f.w > 31],
  [/^[su]sat/, (f) => f.y && !f.i],
  [/^bf[ci]/, (f) => f.w < f.i],
  [/^([su]m(ull|lal)|ldrd)/, (f) => f.t === f.u],
  [/^(ld|st)r/, (f) => f.W && (f.n === f.t || f.n === f.u || f.n === PC)],
  [/^ldrs?[bh]\.w immediate8/, (f) => f.t === PC && f.W],
  [/^strex/, (f) => f.d === f.n || f.d === f.t],
  [/^(ld|st)m(ia|db)/, (f) => bitCount(f.l) < 2 || (f.W && (f.l >> f.n) & 1) || f.l >> LR === 3],
  [/^b\.w conditional/, (f) => f.c >= 14],
  [/^(ld|st)rd/, (f) => !f.P && !f.W],
];

function randomFields(random, line) {
  const { name, pattern } = line;
  const fields = {};
  for (const letter of new Set(pattern.replace(/[01]/g, ''))) {
    const width = fieldWidth(line, letter);
    if ('dnmtua'.includes(letter) && width === 4) {
      const unusual = SP_AND_PC.flatMap(([lines, letters, registers]) =>
        lines.test(name) && letters.includes(letter) ? registers : [],
      );
      fields[letter] = random.pick(unusual.length > 0 && random.chance(0.3) ? unusual : ORDINARY_REGISTERS);
    } else {
      const value = random.below(2 ** width);
      fields[letter] =
        width === 1 ? value : random.pick([value, value, value, value >> random.below(width), 0, 2 ** width - 1]);
    }
  }
  if (/^(rev.*\.w|rbit|clz)/.test(name)) fields.n = fields.m;
  if (/^m(rs|sr)$/.test(name)) fields.i = random.pick(SPECIAL_REGISTERS);
  if (/^(ld|st)m(ia|db)/.test(name)) fields.l &= name.startsWith('ld') ? ~(1 << SP) : ~((1 << SP) | (1 << PC));
  if (/^mov\.w register/.test(name) && (fields.d === SP || fields.m === SP)) fields.S = fields.y = fields.i = 0;
  if (/^(add|sub)(\.w|w)/.test(name) && fields.d === SP) fields.n = SP;
  if (name.startsWith('hint') && random.chance(0.5)) fields.i = random.below(5);
  return fields;
}

/** Random fields for a line of the table, such that the architecture says what the instruction does. */
export function predictableInstance(random, line) {
  for (let attempt = 0; attempt < 1000; attempt++) {
    const fields = randomFields(random, line);
    const code = encode(line, fields);
    if (findEncoding(bitsOf(code), 2 * code.length) !== line) continue;
    if (!UNPREDICTABLE.some(([lines, holds]) => lines.test(line.name) && holds(fields))) return { fields, code };
  }
  throw new Error(`No instance of ${line.name} was found.`);
}

function matcher(patterns) {
  const expression = new RegExp(`^(${patterns.join('|').replaceAll(' ', '').replaceAll('x', '.')})$`);
  return (code) => expression.test(code.map((half) => half.toString(2).padStart(16, '0')).join(''));
}

/** Instructions but for a bit that "should be" 0 or 1, or a field out of range. The architecture leaves these open. */
export const isNearlyAnInstruction = matcher([
  '010001 11 x xxxx xxx',
  '1011 0110 011 xxxxx',
  '1011 x10 000000000',
  '1100 x xxx 00000000',
  '1110101 xxxx x xxxx 1 xxxxxxxxxxxxxxx',
  '11110 1 11 xxx0 xxxx 0 xxxxxxxxxxxxxxx',
  '11110 0 11 xxx0 xxxx 0 xxxxxxxxx 1 xxxxx',
  '11110 0 11 x1x0 xxxx 0 xxxxxxxxxxxxxxx',
  '11111010 0x0x 1111 1111 xxxx 11xx xxxx',
  '11111011 10x1 xxxx xxxx xxxx 1111 xxxx',
  '11110 0111 0xx xxxx 10x0 xxxxxxxxxxxx',
  '11110 0111 11x xxxx 10x0 xxxxxxxxxxxx',
  '1110100 00101 xxxx xxxxxxxxxxxxxxxx',
  '1110100 0110x xxxx xxxxxxxx 0x0x xxxx',
  '1110100 xx0xx xxxx 0000000000000000',
  '1111100 x 0 0x 1 xxxx 1111 1xx1 xxxxxxxx',
]);

/** QEMU 7.2 runs these on its Cortex-M3, though they need the DSP extension or are not in the M profile. */
export const isTakenOnlyByQemu = matcher([
  '11111010 0xxx xxxx 1111 xxxx 1xxx xxxx', // SXTAB and its kin
  '11111011 0xxx xxxx xxxx xxxx 00xx xxxx', // SMUAD, SMLAW, SMMUL, USAD8
  '11111011 110x xxxx xxxx xxxx 110x xxxx', // SMLALD, SMLSLD
  '11110 0 11 x010 xxxx 0 000 xxxx 00 xxxxxx', // SSAT16, USAT16
  '1110100 0110x xxxx xxxxxxxx 0111 xxxx', // LDREXD, STREXD
  '1011 0110 0101 x000', // SETEND
]);
