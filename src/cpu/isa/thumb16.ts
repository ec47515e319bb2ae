import { LR, PC, SP } from '../register-file';
import { transform } from './bit-operations';
import { branch, branchIf, branchToRegister, compareAndBranch, ifThen } from './branches';
import * as alu from './data-processing';
import { addressOf, dataProcessing, type AluOperation, type DataProcessing } from './data-processing';
import { encoding, type Encoding } from './encoding';
import { name, names, signExtend, type Instruction, type InstructionPosition } from './instruction';
import * as memory from './load-store';
import { indexedBy, offsetFrom, transferMany, transferOne, type Transfer } from './load-store';
import { immediate, register, Shift, SHIFT_NAMES, shiftedByRegister, shiftedRegister, type Operand } from './shifter';
import { breakpoint, changeProcessorState, faulting, hint, service } from './system';

type Build = Encoding['build'];

/** Most 16-bit operations set the flags, except inside an IT block. */
const operate = (at: InstructionPosition, op: AluOperation, form: Omit<DataProcessing, 'setFlags'>): Instruction =>
  dataProcessing(at, op, { setFlags: !at.inItBlock, ...form });

const inPlace = (
  at: InstructionPosition,
  op: AluOperation,
  d: number,
  operand: Operand,
  setFlags = !at.inItBlock,
): Instruction =>
  dataProcessing(at, op, { d, n: d, operand, setFlags, operands: () => `${name(d)}, ${operand.text()}` });

const compare = (at: InstructionPosition, op: AluOperation, n: number, operand: Operand): Instruction =>
  dataProcessing(at, op, { n, operand, setFlags: true });

const shiftByImmediate =
  (type: number): Build =>
  ({ d, m, i }, at) => {
    const operands = (): string => `${names(d, m)}, #${i || 32}`;
    return operate(at, alu.MOV, { d, operand: shiftedRegister(at, m, type, i), mnemonic: SHIFT_NAMES[type], operands });
  };

const shiftByRegister =
  (type: number): Build =>
  ({ d, m }, at) => {
    const operand = shiftedByRegister(at, d, type, m);
    return operate(at, alu.MOV, { d, operand, mnemonic: SHIFT_NAMES[type], operands: operand.text });
  };

const withRegister =
  (op: AluOperation): Build =>
  (f, at) =>
    inPlace(at, op, f.d, register(at, f.m));

const atRegisters =
  (kind: Transfer): Build =>
  (f, at) =>
    transferOne(at, kind, f.t, indexedBy(at, f.n, f.m, 0));

const atOffset =
  (kind: Transfer, base?: number): Build =>
  (f, at) =>
    transferOne(at, kind, f.t, offsetFrom(at, base ?? f.n, f.i * kind.size));

/** Where two lines overlap, the first wins. */
// prettier-ignore
export const THUMB16: readonly Encoding[] = [
  encoding('movs register',  '000 00 00000 mmm ddd',  (f, at) => operate(at, alu.MOV, { d: f.d, operand: register(at, f.m) })),
  encoding('lsl immediate',  '000 00 iiiii mmm ddd',  shiftByImmediate(Shift.LSL)),
  encoding('lsr immediate',  '000 01 iiiii mmm ddd',  shiftByImmediate(Shift.LSR)),
  encoding('asr immediate',  '000 10 iiiii mmm ddd',  shiftByImmediate(Shift.ASR)),
  encoding('add register',   '000 1100 mmm nnn ddd',  (f, at) => operate(at, alu.ADD, { d: f.d, n: f.n, operand: register(at, f.m) })),
  encoding('sub register',   '000 1101 mmm nnn ddd',  (f, at) => operate(at, alu.SUB, { d: f.d, n: f.n, operand: register(at, f.m) })),
  encoding('add immediate3', '000 1110 iii nnn ddd',  (f, at) => operate(at, alu.ADD, { d: f.d, n: f.n, operand: immediate(f.i) })),
  encoding('sub immediate3', '000 1111 iii nnn ddd',  (f, at) => operate(at, alu.SUB, { d: f.d, n: f.n, operand: immediate(f.i) })),
  encoding('mov immediate8', '001 00 ddd iiiiiiii',   (f, at) => operate(at, alu.MOV, { d: f.d, operand: immediate(f.i) })),
  encoding('cmp immediate8', '001 01 nnn iiiiiiii',   (f, at) => compare(at, alu.CMP, f.n, immediate(f.i))),
  encoding('add immediate8', '001 10 ddd iiiiiiii',   (f, at) => inPlace(at, alu.ADD, f.d, immediate(f.i))),
  encoding('sub immediate8', '001 11 ddd iiiiiiii',   (f, at) => inPlace(at, alu.SUB, f.d, immediate(f.i))),

  encoding('and register',   '010000 0000 mmm ddd',   withRegister(alu.AND)),
  encoding('eor register',   '010000 0001 mmm ddd',   withRegister(alu.EOR)),
  encoding('lsl register',   '010000 0010 mmm ddd',   shiftByRegister(Shift.LSL)),
  encoding('lsr register',   '010000 0011 mmm ddd',   shiftByRegister(Shift.LSR)),
  encoding('asr register',   '010000 0100 mmm ddd',   shiftByRegister(Shift.ASR)),
  encoding('adc register',   '010000 0101 mmm ddd',   withRegister(alu.ADC)),
  encoding('sbc register',   '010000 0110 mmm ddd',   withRegister(alu.SBC)),
  encoding('ror register',   '010000 0111 mmm ddd',   shiftByRegister(Shift.ROR)),
  encoding('tst register',   '010000 1000 mmm nnn',   (f, at) => compare(at, alu.TST, f.n, register(at, f.m))),
  encoding('neg',            '010000 1001 nnn ddd',   ({ d, n }, at) => operate(at, alu.RSB, { d, n, operand: immediate(0), mnemonic: 'neg', operands: () => names(d, n) })),
  encoding('cmp register',   '010000 1010 mmm nnn',   (f, at) => compare(at, alu.CMP, f.n, register(at, f.m))),
  encoding('cmn register',   '010000 1011 mmm nnn',   (f, at) => compare(at, alu.CMN, f.n, register(at, f.m))),
  encoding('orr register',   '010000 1100 mmm ddd',   withRegister(alu.ORR)),
  encoding('mul',            '010000 1101 mmm ddd',   withRegister(alu.MUL)),
  encoding('bic register',   '010000 1110 mmm ddd',   withRegister(alu.BIC)),
  encoding('mvn register',   '010000 1111 mmm ddd',   (f, at) => operate(at, alu.MVN, { d: f.d, operand: register(at, f.m) })),

  encoding('add high',       '010001 00 d mmmm ddd',  (f, at) => inPlace(at, alu.ADD, f.d, register(at, f.m), false)),
  encoding('cmp high',       '010001 01 n mmmm nnn',  (f, at) => compare(at, alu.CMP, f.n, register(at, f.m))),
  encoding('mov high',       '010001 10 d mmmm ddd',  (f, at) => dataProcessing(at, alu.MOV, { d: f.d, operand: register(at, f.m), setFlags: false })),
  encoding('bx',             '010001 11 0 mmmm 000',  (f, at) => branchToRegister(at, f.m, false)),
  encoding('blx',            '010001 11 1 mmmm 000',  (f, at) => branchToRegister(at, f.m, true)),

  encoding('ldr literal',    '01001 ttt iiiiiiii',    atOffset(memory.LDR, PC)),
  encoding('str register',   '0101 000 mmm nnn ttt',  atRegisters(memory.STR)),
  encoding('strh register',  '0101 001 mmm nnn ttt',  atRegisters(memory.STRH)),
  encoding('strb register',  '0101 010 mmm nnn ttt',  atRegisters(memory.STRB)),
  encoding('ldrsb register', '0101 011 mmm nnn ttt',  atRegisters(memory.LDRSB)),
  encoding('ldr register',   '0101 100 mmm nnn ttt',  atRegisters(memory.LDR)),
  encoding('ldrh register',  '0101 101 mmm nnn ttt',  atRegisters(memory.LDRH)),
  encoding('ldrb register',  '0101 110 mmm nnn ttt',  atRegisters(memory.LDRB)),
  encoding('ldrsh register', '0101 111 mmm nnn ttt',  atRegisters(memory.LDRSH)),
  encoding('str immediate',  '01100 iiiii nnn ttt',   atOffset(memory.STR)),
  encoding('ldr immediate',  '01101 iiiii nnn ttt',   atOffset(memory.LDR)),
  encoding('strb immediate', '01110 iiiii nnn ttt',   atOffset(memory.STRB)),
  encoding('ldrb immediate', '01111 iiiii nnn ttt',   atOffset(memory.LDRB)),
  encoding('strh immediate', '10000 iiiii nnn ttt',   atOffset(memory.STRH)),
  encoding('ldrh immediate', '10001 iiiii nnn ttt',   atOffset(memory.LDRH)),
  encoding('str stack',      '10010 ttt iiiiiiii',    atOffset(memory.STR, SP)),
  encoding('ldr stack',      '10011 ttt iiiiiiii',    atOffset(memory.LDR, SP)),

  encoding('adr',            '10100 ddd iiiiiiii',    (f, at) => addressOf(at, f.d, f.i * 4, 'add')),
  encoding('add from sp',    '10101 ddd iiiiiiii',    (f, at) => dataProcessing(at, alu.ADD, { d: f.d, n: SP, operand: immediate(f.i * 4), setFlags: false })),
  encoding('add sp',         '1011 0000 0 iiiiiii',   (f, at) => inPlace(at, alu.ADD, SP, immediate(f.i * 4), false)),
  encoding('sub sp',         '1011 0000 1 iiiiiii',   (f, at) => inPlace(at, alu.SUB, SP, immediate(f.i * 4), false)),
  encoding('cbz',            '1011 00i1 iiiii nnn',   (f, at) => compareAndBranch(at, true, f.n, f.i * 2)),
  encoding('cbnz',           '1011 10i1 iiiii nnn',   (f, at) => compareAndBranch(at, false, f.n, f.i * 2)),
  encoding('sxth',           '1011 0010 00 mmm ddd',  (f, at) => transform(at, 'sxth', f)),
  encoding('sxtb',           '1011 0010 01 mmm ddd',  (f, at) => transform(at, 'sxtb', f)),
  encoding('uxth',           '1011 0010 10 mmm ddd',  (f, at) => transform(at, 'uxth', f)),
  encoding('uxtb',           '1011 0010 11 mmm ddd',  (f, at) => transform(at, 'uxtb', f)),
  encoding('rev',            '1011 1010 00 mmm ddd',  (f, at) => transform(at, 'rev', f)),
  encoding('rev16',          '1011 1010 01 mmm ddd',  (f, at) => transform(at, 'rev16', f)),
  encoding('revsh',          '1011 1010 11 mmm ddd',  (f, at) => transform(at, 'revsh', f)),
  encoding('push',           '1011 010 L llllllll',   (f, at) => transferMany(at, { loads: false, descends: true, n: SP, writesBack: true, list: f.l | (f.L << LR) })),
  encoding('pop',            '1011 110 P llllllll',   (f, at) => transferMany(at, { loads: true, descends: false, n: SP, writesBack: true, list: f.l | (f.P << PC) })),
  encoding('cps',            '1011 0110 011 i 00 IF', (f) => changeProcessorState(f.i, f.I, f.F)),
  encoding('bkpt',           '1011 1110 iiiiiiii',    (f) => breakpoint(f.i)),
  encoding('hint',           '1011 1111 iiii 0000',   (f) => hint(f.i, '')),
  encoding('it',             '1011 1111 cccc llll',   (f) => ifThen(f.c, f.l)),

  encoding('stm',            '11000 nnn llllllll',    (f, at) => transferMany(at, { loads: false, descends: false, n: f.n, writesBack: true, list: f.l })),
  encoding('ldm',            '11001 nnn llllllll',    (f, at) => transferMany(at, { loads: true, descends: false, n: f.n, writesBack: !((f.l >> f.n) & 1), list: f.l })),
  encoding('udf',            '1101 1110 iiiiiiii',    (f) => faulting('udf', `#${f.i}`, 'UNDEF')),
  encoding('svc',            '1101 1111 iiiiiiii',    (f) => service('svc', `${f.i}`, (core) => core.supervisorCall())),
  encoding('b conditional',  '1101 cccc iiiiiiii',    (f, at) => branchIf(at, f.c, signExtend(f.i, 8) * 2)),
  encoding('b',              '11100 iiiiiiiiiii',     (f, at) => branch(at, signExtend(f.i, 11) * 2)),
];
