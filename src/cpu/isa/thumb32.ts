import { PC } from '../register-file';
import { extractField, insertField, moveTop, saturate, transform } from './bit-operations';
import { branch, branchIf, tableBranch } from './branches';
import * as alu from './data-processing';
import { addressOf, dataProcessing, type AluOperation } from './data-processing';
import { encoding, type Encoding, type Fields } from './encoding';
import { signExtend, type Instruction, type InstructionPosition } from './instruction';
import * as memory from './load-store';
import { indexedBy, offsetFrom, transferOne, type Addressing, type Transfer } from './load-store';
import { divide, longMultiply, multiplyAccumulate } from './multiply';
import { AccessMode } from './operations';
import { immediate, modifiedImmediate, register, SHIFT_NAMES, shiftedByRegister, shiftedRegister } from './shifter';
import type { Operand } from './shifter';
import { barrier, CLEAR_EXCLUSIVE, faulting, hint, moveFromSpecial, moveToSpecial, noOperation } from './system';

type Build = Encoding['build'];

const none: Build = () => undefined;

/** The two lines of an operation: with a modified immediate, and with a shifted register. */
function operation(op: AluOperation, opcode: string, flag: string, n: string, d: string): Encoding[] {
  const build = (f: Fields, at: InstructionPosition, operand: Operand): Instruction =>
    dataProcessing(at, op, {
      d: d === 'dddd' ? f.d : undefined,
      n: n === 'nnnn' ? f.n : undefined,
      operand,
      setFlags: flag === '1' || f.S === 1,
    });
  return [
    encoding(`${op.mnemonic}.w immediate`, `11110 i 0 ${opcode} ${flag} ${n} 0 iii ${d} iiiiiiii`, (f, at) =>
      build(f, at, modifiedImmediate(f.i)),
    ),
    encoding(`${op.mnemonic}.w register`, `1110101 ${opcode} ${flag} ${n} 0 iii ${d} ii yy mmmm`, (f, at) =>
      build(f, at, shiftedRegister(at, f.m, f.y, f.i)),
    ),
  ];
}

const plainImmediate = (at: InstructionPosition, op: AluOperation, f: Fields, n?: number): Instruction =>
  dataProcessing(at, op, {
    d: f.d,
    n,
    operand: immediate(f.i),
    setFlags: false,
    mnemonic: `${op.mnemonic}w`,
    suffix: '',
  });

const shiftByRegister: Build = (f, at) =>
  dataProcessing(at, alu.MOV, {
    d: f.d,
    operand: shiftedByRegister(at, f.n, f.y, f.m),
    setFlags: f.S === 1,
    mnemonic: SHIFT_NAMES[f.y],
  });

const indexed = (f: Fields, at: InstructionPosition, scale: number): Addressing =>
  offsetFrom(at, f.n, f.i * scale, { adds: f.U === 1, before: f.P === 1, writesBack: f.W === 1 });

/** The lines of one kind of load or store, for each way to address it. */
function transfer(kind: Transfer): Encoding[] {
  const signed = kind.signed ? 1 : 0;
  const size = { 1: '00', 2: '01', 4: '10' }[kind.size];
  const line = (form: string, wide: string, rest: string, build: Build): Encoding =>
    encoding(`${kind.mnemonic}.w ${form}`, `1111100 ${signed} ${wide} ${size} ${kind.loads ? 1 : 0} ${rest}`, build);
  const to = (f: Fields, at: InstructionPosition, place: Addressing, mode?: AccessMode): Instruction | undefined => {
    if (!kind.loads || kind.size === 4 || f.t !== PC) return transferOne(at, kind, f.t, place, mode);
    // A narrow load into PC is a hint to preload, which this core ignores.
    return place.writeback === undefined ? noOperation(kind.signed ? 'pli' : 'pld', place.text) : undefined;
  };
  const literal: Build = (f, at) => to(f, at, offsetFrom(at, PC, f.i, { adds: f.U === 1 }));
  return [
    line('literal', 'U', '1111 tttt iiiiiiiiiiii', kind.loads ? literal : none),
    line('immediate12', '1', 'nnnn tttt iiiiiiiiiiii', (f, at) => to(f, at, offsetFrom(at, f.n, f.i))),
    line('register', '0', 'nnnn tttt 000000 ii mmmm', (f, at) => to(f, at, indexedBy(at, f.n, f.m, f.i))),
    line('unprivileged', '0', 'nnnn tttt 1110 iiiiiiii', (f, at) =>
      to(f, at, offsetFrom(at, f.n, f.i), AccessMode.Unprivileged),
    ),
    line('immediate8', '0', 'nnnn tttt 1PUW iiiiiiii', (f, at) =>
      f.P || f.W ? to(f, at, indexed(f, at, 1)) : undefined,
    ),
  ];
}

const many =
  (loads: boolean, descends: boolean): Build =>
  (f, at) =>
    memory.transferMany(at, { loads, descends, n: f.n, writesBack: f.W === 1, list: f.l });

const pair =
  (loads: boolean): Build =>
  (f, at) =>
    f.P || f.W ? memory.transferPair(at, loads, f, indexed(f, at, 4)) : undefined;

/** With ASR and a count of 0 these would be SSAT16 and USAT16, which need the DSP extension. */
const saturating =
  (signed: boolean): Build =>
  (f, at) =>
    f.y && !f.i ? undefined : saturate(signed, f.d, signed ? f.w + 1 : f.w, shiftedRegister(at, f.n, f.y * 2, f.i));

const coprocessor: Build = (f) => faulting('coprocessor', `p${f.c}`, 'NOCP');

const farOffset = (f: Fields): number =>
  signExtend((f.S << 23) | ((1 ^ f.J ^ f.S) << 22) | ((1 ^ f.K ^ f.S) << 21) | f.i, 24) * 2;
const conditionalOffset = (f: Fields): number => signExtend((f.S << 19) | (f.K << 18) | (f.J << 17) | f.i, 20) * 2;

/** Where two lines overlap, the first wins. What no line takes is undefined; so is all of the DSP extension. */
// prettier-ignore
export const THUMB32: readonly Encoding[] = [
  ...operation(alu.TST, '0000', '1', 'nnnn', '1111'),
  ...operation(alu.AND, '0000', 'S', 'nnnn', 'dddd'),
  ...operation(alu.BIC, '0001', 'S', 'nnnn', 'dddd'),
  ...operation(alu.MOV, '0010', 'S', '1111', 'dddd'),
  ...operation(alu.ORR, '0010', 'S', 'nnnn', 'dddd'),
  ...operation(alu.MVN, '0011', 'S', '1111', 'dddd'),
  ...operation(alu.ORN, '0011', 'S', 'nnnn', 'dddd'),
  ...operation(alu.TEQ, '0100', '1', 'nnnn', '1111'),
  ...operation(alu.EOR, '0100', 'S', 'nnnn', 'dddd'),
  ...operation(alu.CMN, '1000', '1', 'nnnn', '1111'),
  ...operation(alu.ADD, '1000', 'S', 'nnnn', 'dddd'),
  ...operation(alu.ADC, '1010', 'S', 'nnnn', 'dddd'),
  ...operation(alu.SBC, '1011', 'S', 'nnnn', 'dddd'),
  ...operation(alu.CMP, '1101', '1', 'nnnn', '1111'),
  ...operation(alu.SUB, '1101', 'S', 'nnnn', 'dddd'),
  ...operation(alu.RSB, '1110', 'S', 'nnnn', 'dddd'),

  encoding('adr.w forward',    '11110 i 1 00000 1111  0 iii dddd iiiiiiii',    (f, at) => addressOf(at, f.d, f.i, 'addw')),
  encoding('adr.w backward',   '11110 i 1 01010 1111  0 iii dddd iiiiiiii',    (f, at) => addressOf(at, f.d, -f.i, 'subw')),
  encoding('addw',             '11110 i 1 00000 nnnn  0 iii dddd iiiiiiii',    (f, at) => plainImmediate(at, alu.ADD, f, f.n)),
  encoding('subw',             '11110 i 1 01010 nnnn  0 iii dddd iiiiiiii',    (f, at) => plainImmediate(at, alu.SUB, f, f.n)),
  encoding('movw',             '11110 i 1 00100 wwww  0 iii dddd iiiiiiii',    (f, at) => plainImmediate(at, alu.MOV, { ...f, i: (f.w << 12) | f.i })),
  encoding('movt',             '11110 i 1 01100 wwww  0 iii dddd iiiiiiii',    (f, at) => moveTop(at, f.d, (f.w << 12) | f.i)),
  encoding('ssat',             '11110 0 1 100y0 nnnn  0 iii dddd ii 0 wwwww',  saturating(true)),
  encoding('usat',             '11110 0 1 110y0 nnnn  0 iii dddd ii 0 wwwww',  saturating(false)),
  encoding('sbfx',             '11110 0 1 10100 nnnn  0 iii dddd ii 0 wwwww',  (f, at) => extractField(at, true, f)),
  encoding('ubfx',             '11110 0 1 11100 nnnn  0 iii dddd ii 0 wwwww',  (f, at) => extractField(at, false, f)),
  encoding('bfc',              '11110 0 1 10110 1111  0 iii dddd ii 0 wwwww',  (f, at) => insertField(at, f)),
  encoding('bfi',              '11110 0 1 10110 nnnn  0 iii dddd ii 0 wwwww',  (f, at) => insertField(at, f, f.n)),

  encoding('shift.w register', '11111010 0 yy S nnnn  1111 dddd 0000 mmmm',    shiftByRegister),
  encoding('sxth.w',           '11111010 0000 1111    1111 dddd 10ii mmmm',    (f, at) => transform(at, 'sxth', f)),
  encoding('uxth.w',           '11111010 0001 1111    1111 dddd 10ii mmmm',    (f, at) => transform(at, 'uxth', f)),
  encoding('sxtb.w',           '11111010 0100 1111    1111 dddd 10ii mmmm',    (f, at) => transform(at, 'sxtb', f)),
  encoding('uxtb.w',           '11111010 0101 1111    1111 dddd 10ii mmmm',    (f, at) => transform(at, 'uxtb', f)),
  // These five hold their source register twice.
  encoding('rev.w',            '11111010 1001 nnnn    1111 dddd 1000 mmmm',    (f, at) => transform(at, 'rev', f)),
  encoding('rev16.w',          '11111010 1001 nnnn    1111 dddd 1001 mmmm',    (f, at) => transform(at, 'rev16', f)),
  encoding('rbit',             '11111010 1001 nnnn    1111 dddd 1010 mmmm',    (f, at) => transform(at, 'rbit', f)),
  encoding('revsh.w',          '11111010 1001 nnnn    1111 dddd 1011 mmmm',    (f, at) => transform(at, 'revsh', f)),
  encoding('clz',              '11111010 1011 nnnn    1111 dddd 1000 mmmm',    (f, at) => transform(at, 'clz', f)),

  encoding('mul.w',            '11111011 0000 nnnn    1111 dddd 0000 mmmm',    (f, at) => dataProcessing(at, alu.MUL, { d: f.d, n: f.n, operand: register(at, f.m), setFlags: false })),
  encoding('mla',              '11111011 0000 nnnn    aaaa dddd 0000 mmmm',    (f, at) => multiplyAccumulate(at, false, f)),
  encoding('mls',              '11111011 0000 nnnn    aaaa dddd 0001 mmmm',    (f, at) => multiplyAccumulate(at, true, f)),
  encoding('smull',            '11111011 1000 nnnn    tttt uuuu 0000 mmmm',    (f, at) => longMultiply(at, true, false, f)),
  encoding('umull',            '11111011 1010 nnnn    tttt uuuu 0000 mmmm',    (f, at) => longMultiply(at, false, false, f)),
  encoding('smlal',            '11111011 1100 nnnn    tttt uuuu 0000 mmmm',    (f, at) => longMultiply(at, true, true, f)),
  encoding('umlal',            '11111011 1110 nnnn    tttt uuuu 0000 mmmm',    (f, at) => longMultiply(at, false, true, f)),
  encoding('sdiv',             '11111011 1001 nnnn    1111 dddd 1111 mmmm',    (f, at) => divide(at, true, f)),
  encoding('udiv',             '11111011 1011 nnnn    1111 dddd 1111 mmmm',    (f, at) => divide(at, false, f)),

  ...[memory.STRB, memory.STRH, memory.STR].flatMap(transfer),
  ...[memory.LDRB, memory.LDRH, memory.LDR, memory.LDRSB, memory.LDRSH].flatMap(transfer),

  encoding('stmia.w',          '1110100 010 W 0 nnnn  llllllllllllllll',       many(false, false)),
  encoding('ldmia.w',          '1110100 010 W 1 nnnn  llllllllllllllll',       many(true, false)),
  encoding('stmdb',            '1110100 100 W 0 nnnn  llllllllllllllll',       many(false, true)),
  encoding('ldmdb',            '1110100 100 W 1 nnnn  llllllllllllllll',       many(true, true)),
  encoding('strex',            '1110100 00100 nnnn    tttt dddd iiiiiiii',     (f, at) => memory.storeExclusive(at, 4, f)),
  encoding('ldrex',            '1110100 00101 nnnn    tttt 1111 iiiiiiii',     (f, at) => memory.loadExclusive(at, 4, f)),
  encoding('strexb',           '1110100 01100 nnnn    tttt 1111 0100 dddd',    (f, at) => memory.storeExclusive(at, 1, f)),
  encoding('strexh',           '1110100 01100 nnnn    tttt 1111 0101 dddd',    (f, at) => memory.storeExclusive(at, 2, f)),
  encoding('ldrexb',           '1110100 01101 nnnn    tttt 1111 0100 1111',    (f, at) => memory.loadExclusive(at, 1, f)),
  encoding('ldrexh',           '1110100 01101 nnnn    tttt 1111 0101 1111',    (f, at) => memory.loadExclusive(at, 2, f)),
  encoding('tbb',              '1110100 01101 nnnn    1111 0000 0000 mmmm',    (f, at) => tableBranch(at, 1, indexedBy(at, f.n, f.m, 0))),
  encoding('tbh',              '1110100 01101 nnnn    1111 0000 0001 mmmm',    (f, at) => tableBranch(at, 2, indexedBy(at, f.n, f.m, 1))),
  encoding('strd',             '1110100 PU1W0 nnnn    tttt uuuu iiiiiiii',     pair(false)),
  encoding('ldrd',             '1110100 PU1W1 nnnn    tttt uuuu iiiiiiii',     pair(true)),

  encoding('msr',              '11110 0111000 nnnn    1000 1000 iiiiiiii',     (f, at) => moveToSpecial(at, f.i, f.n)),
  encoding('mrs',              '11110 0111110 1111    1000 dddd iiiiiiii',     (f) => moveFromSpecial(f.d, f.i)),
  encoding('hint.w',           '11110 0111010 1111    1000 0000 iiiiiiii',     (f) => hint(f.i, '.w')),
  encoding('clrex',            '11110 0111011 1111    1000 1111 0010 1111',    () => CLEAR_EXCLUSIVE),
  encoding('dsb',              '11110 0111011 1111    1000 1111 0100 iiii',    (f) => barrier('dsb', f.i)),
  encoding('dmb',              '11110 0111011 1111    1000 1111 0101 iiii',    (f) => barrier('dmb', f.i)),
  encoding('isb',              '11110 0111011 1111    1000 1111 0110 iiii',    (f) => barrier('isb', f.i)),
  encoding('udf.w',            '11110 1111111 iiii    1010 iiiiiiiiiiii',      (f) => faulting('udf', `#${f.i}`, 'UNDEF', '.w')),
  encoding('b.w conditional',  '11110 S cccc iiiiii   10 J 0 K iiiiiiiiiii',   (f, at) => (f.c < 14 ? branchIf(at, f.c, conditionalOffset(f)) : undefined)),
  encoding('b.w',              '11110 S iiiiiiiiii    10 J 1 K iiiiiiiiiii',   (f, at) => branch(at, farOffset(f))),
  encoding('bl',               '11110 S iiiiiiiiii    11 J 1 K iiiiiiiiiii',   (f, at) => branch(at, farOffset(f), true)),

  // Floating point is coprocessors 10 and 11.
  encoding('coprocessor load', '111x110 xxxxxxxxx     xxxx cccc xxxxxxxx',     coprocessor),
  encoding('coprocessor data', '111x1110 xxxxxxxx     xxxx cccc xxxxxxxx',     coprocessor),
];
