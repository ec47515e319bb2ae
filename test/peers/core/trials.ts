import { LR, PC, SP } from '../../../src/cpu/register-file';
import { disassemble } from '../../../src/cpu/isa/disassembler';
import { encode, ENCODINGS } from '../../support/encodings';
import { hexOf, isNearlyAnInstruction, isTakenOnlyByQemu, predictableInstance } from './instances';

/** The layout that test/firmware/core/instruction-rig.c works with. */
export const CODE_START = 0x4000;
export const PLAN_ADDRESS = 0x20000;
const WINDOW = 0x20004000;
const STACK = 0x20002000;
const READ_ONLY_TO_USER = 0x20006000;

/** Code stands in the first half of its slot. All else is SVC, so the stacked PC tells where a branch went. */
export const SLOT_BYTES = 64;
export const FIRST_SLOT = 0x8000;
export const [SVC] = encode('svc');
const isLanding = (address) =>
  address >= CODE_START && address < PLAN_ADDRESS && address % SLOT_BYTES >= SLOT_BYTES / 2;

const NOT_IN_IT_BLOCK = /^(it|cps|cbn?z|movs register|b(\.w)? conditional|bkpt)$/;
const NOP = encode('hint');

/** Registers and memory for a trial, before they are aimed. */
function randomState(random, { mpu }) {
  const registers = Array.from({ length: 15 }, random.edgyWord);
  if (random.chance(0.1)) registers.fill(registers[0]);
  registers[SP] = STACK + 4 * random.below(64);
  return {
    registers,
    flags: random.below(32) << 27,
    control: random.chance(mpu ? 0.4 : 0.15) ? 3 : 2,
    fill: random.word(),
    fillStep: random.word(),
  };
}

/** Without the MPU, QEMU's board would let a stray access or fetch pass, so only with it may there be any. */
function aims(random, { mpu }) {
  const landing = () => FIRST_SLOT + SLOT_BYTES * random.below(1024) + 32 + 2 * random.below(16);
  const stray = () => random.pick([0x30000000, 0x60000000, 0x2000fffc + 0x1000, READ_ONLY_TO_USER + 128]);
  return {
    stack: () => STACK + random.below(256),
    code() {
      const target = mpu && random.chance(0.15) ? stray() : landing();
      // Without the Thumb bit, QEMU takes an address between words for an unaligned fetch.
      return random.chance(0.9) ? target | 1 : target & ~3;
    },
    data(mayStray, mayReadFlash) {
      if (mayStray && mpu && random.chance(0.15)) return stray();
      const area = mayReadFlash && random.chance(0.15) ? PLAN_ADDRESS + 0x400 : WINDOW;
      return area + 64 + 4 * random.below(32) + (random.chance(0.2) ? random.below(4) : 0);
    },
  };
}

/** Points the registers of a load or store at memory. Returns false where that cannot be done. */
function aimAccess(random, aim, state, name, f, operands) {
  const { registers } = state;
  const loads = /^(ld|pop|tb)/.test(name);
  const n = f.n ?? (name.endsWith('literal') ? PC : SP);
  const loadsPc = name === 'pop' ? f.P : name.startsWith('ldm') ? f.l >> PC : name.startsWith('ldr.w') && f.t === PC;
  const loadsSp = loads && f.t === SP;
  const isTable = name.startsWith('tb');
  if (n === PC && isTable) registers[f.m] = 0;
  // No literal is an address to go to or a place for the stack.
  if (n === PC) return !loadsPc && !loadsSp;
  if (loadsPc) [state.fill, state.fillStep] = [aim.code(), SLOT_BYTES];
  if (loadsSp) [state.fill, state.fillStep] = [aim.stack(), 4];
  let address = aim.data(n !== SP, loads && n !== SP && !loadsPc && !loadsSp && !isTable);
  // Whether a failing STREX checks its address is left to the implementation.
  if (loadsPc || loadsSp || isTable || name.startsWith('strex')) address &= ~3;
  let offset = Number(/\[\w+, #(-?\d+)\]/.exec(operands)?.[1] ?? 0);
  if ('m' in f) {
    if (f.m === n) return false;
    if (n === SP) registers[f.m] = random.below(64) - 16;
    offset = registers[f.m] << (name === 'tbh' ? 1 : (f.i ?? 0));
  }
  registers[n] = address - offset;
  if (n !== SP) return true;
  registers[SP] &= ~3;
  return !(loadsPc || loadsSp) || (offset & 3) === 0;
}

/** Keeps SP in SRAM and PC on a landing. Returns false where that cannot be done. */
function aimOthers(random, aim, { registers }, name, f, pc) {
  const setOperand = (value) => f.m !== SP && f.m !== PC && ((registers[f.m] = value), true);
  if (/^bl?x$/.test(name)) return setOperand(aim.code());
  if (name === 'msr' && (f.i === 8 || f.i === 9)) registers[f.n] = aim.stack();
  // QEMU has 8 priority bits.
  if (name === 'msr' && (f.i === 17 || f.i === 18)) registers[f.n] &= ~0x1f;
  if (f.d === PC) return setOperand(aim.code() - (name === 'add high' ? pc : 0));
  if (f.d !== SP) return true;
  if (name.startsWith('mov')) return setOperand(aim.stack());
  return 'm' in f ? setOperand(random.below(128) - 64) : name.endsWith('w') || f.i < 0x100;
}

/** An IT block with the instruction at a random place in it, and last if it may branch. */
function inItBlock(random, mayBranch) {
  const count = 1 + random.below(4);
  const before = mayBranch ? count - 1 : random.below(count);
  const it = encode('it', { c: random.below(14), l: (((random.below(8) << 1) | 1) << (4 - count)) & 15 });
  const after = Array.from({ length: count - 1 - before }, (_, d) => encode('mvn register', { d, m: d }));
  return { prefix: [...it, ...Array(before).fill(NOP).flat()], suffix: after.flat() };
}

function frontEnd(random, name, f) {
  if (name === 'it') return { prefix: [], suffix: [0, 1, 2, 3].flatMap((d) => encode('add immediate8', { d, i: 1 })) };
  // An exception under FAULTMASK would lock the core up.
  if (name === 'cps' || (name === 'msr' && f.i === 19))
    return { prefix: [], suffix: [...encode('mrs', { d: 0, i: 19 }), ...encode('cps', { F: 1 })] };
  // QEMU's monitor matches addresses, so the pair has the same one.
  if (name.startsWith('strex') && random.chance(0.7))
    return { prefix: encode(name.replace('st', 'ld'), { n: f.n, t: f.d, i: f.i ?? 0 }), suffix: [] };
  if (NOT_IN_IT_BLOCK.test(name) || random.chance(0.6)) return { prefix: [], suffix: [] };
  const mayBranch = /^(b|bl?x?|b\.w|tb.|pop|ldm.*)$/.test(name) || f.d === PC || f.t === PC;
  return inItBlock(random, mayBranch);
}

const describeCode = (code, { mnemonic, operands }) => `${hexOf(code)} ${mnemonic} ${operands}`;

/** A random instance of a line, with the code around it and the state that it starts from. */
export function lineTrial(random, line, slot, setting) {
  const { name } = line;
  const aim = aims(random, setting);
  for (;;) {
    const { fields, code } = predictableInstance(random, line);
    // WFE and WFI would never end, and BKPT 0xAB is semihosting.
    if ((name.startsWith('hint') && fields.i >> 1 === 1) || (name === 'bkpt' && fields.i === 0xab)) continue;
    const { prefix, suffix } = frontEnd(random, name, fields);
    const start = slot + 2 * random.below(2);
    const address = start + 2 * prefix.length;
    const shown = disassemble(address, code[0], code[1]);
    const state = randomState(random, setting);
    if (/^(ld|st|push|pop|tb)/.test(name)) {
      if (!aimAccess(random, aim, state, name, fields, shown.operands)) continue;
    } else {
      if (!aimOthers(random, aim, state, name, fields, address + 4)) continue;
      const isFar = setting.mpu && shown.target >>> 0 >= 0x40000;
      if (/^c?b/.test(name) && shown.target !== undefined && !isLanding(shown.target) && !isFar) continue;
    }
    if (name.startsWith('tb')) {
      // A table that makes the branch land: in memory, and just after an instruction that is sure to run.
      if (fields.n === PC && prefix.length > 0) continue;
      const entry = (SLOT_BYTES * random.below(name === 'tbb' ? 7 : 500) + slot + 40 - (address + 4)) / 2;
      [state.fill, state.fillStep] = [entry * (name === 'tbb' ? 0x01010101 : 0x10001), 0];
      if (fields.n === PC) suffix.push(state.fill & 0xffff);
    }
    if (name.startsWith('cb') && random.chance(0.5)) state.registers[fields.n] = 0;
    return { ...state, name, start, code: [...prefix, ...code, ...suffix], text: describeCode(code, shown) };
  }
}

const isUndefined = (code) =>
  disassemble(0, code[0], code[1]).mnemonic === 'undefined' && !isNearlyAnInstruction(code) && !isTakenOnlyByQemu(code);

/** Bits that no line takes: random ones, or an instruction with a few bits changed. All of DSP lies among those. */
export function undefinedTrial(random, slot, setting) {
  for (;;) {
    let code = random.chance(0.1) ? [random.below(0xe800)] : [0xe800 + random.below(0x1800), random.below(0x10000)];
    if (random.chance(0.7)) {
      const flips = () => (random.chance(0.7) ? 1 << random.below(16) : 0);
      code = predictableInstance(random, random.pick(ENCODINGS)).code.map((half) => half ^ flips() ^ flips());
    }
    if (code[0] >= 0xe800 === (code.length === 2) && isUndefined(code)) return codeTrial(random, code, slot, setting);
  }
}

export function codeTrial(random, code, slot, setting) {
  const text = describeCode(code, disassemble(slot, code[0], code[1]));
  return { ...randomState(random, setting), name: 'undefined', start: slot, code, text };
}

/** A trial as the firmware's `struct trial`. */
export const trialWords = ({ registers, start, flags, control, fill, fillStep }) => [
  ...registers.slice(0, SP),
  ...[start | 1, registers[LR], registers[SP], flags, control, fill, fillStep],
];
