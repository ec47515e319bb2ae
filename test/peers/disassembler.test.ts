import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { disassemble } from '../../src/cpu/isa/disassembler';
import { THUMB16 } from '../../src/cpu/isa/thumb16';
import { THUMB32 } from '../../src/cpu/isa/thumb32';
import { encode } from '../support/encodings';
import { seededRandom } from '../support/random';
import { hexOf, isNearlyAnInstruction, predictableInstance } from './core/instances';
import { runTool, scratchFolder } from './core/qemu';

const SEED = 8962;
const INSTANCES_A_LINE = 300;
const NOPS = Array(4).fill(encode('hint')).flat();

/** Two ways to write one thing. Each is applied to both sides. */
const SPELLINGS = [
  [/\s*[@;].*/, ''],
  [/\s+/g, ' '],
  [/\.n\b/, ''],
  [/^(.*undefined.*)?$/, 'undefined'],
  ['<und>', 'nv'],
  [/^mov r8, r8$/, 'nop'],
  [/, #-?0\]!?|\], #-?0$|(?<=\[\w+)\]!/, ']'],
  [/^ldmia(..)?\.w sp!,/, 'pop$1.w'],
  [/^stmdb(..)? sp!,/, 'push$1.w'],
  [/\bcpsr(_f)?\b/, 'apsr'],
  [/\bx?psr\b|\bxpsr(?=_)/, 'xpsr'],
  ['_nzcvq', ''],
];

/** Where objdump speaks of another core, or is wrong. */
const EXCUSES = [
  (_code, _found, expected) => /^(setpan|setend|hlt|sevl|csdb|esb|[pb]ti|pac|aut)/.test(expected),
  (code, found) => found === 'undefined' && isNearlyAnInstruction(code),
  // The M profile reserves every barrier option but SY.
  (_code, found) => /^[di][sm]b\S* #/.test(found),
  // It takes bits of a literal's offset for the mark of LDRT.
  (_code, found, expected) =>
    /^ldr\w*t\w* \w+, \[pc, #-3/.test(expected) && found.split(',')[2] === expected.split(',')[2],
  // Halfword loads into PC are hints with no name here.
  ([first, second]) => (first & 0xfe70) === 0xf830 && second >> 12 === 15,
];

const isExcused = (...difference) => EXCUSES.some((excuses) => excuses(...difference));

const normalised = (text) => SPELLINGS.reduce((rest, [from, to]) => rest.replace(from, to), text.toLowerCase()).trim();

describe('the disassembler beside objdump', () => {
  const scratch = scratchFolder();

  async function compare(halfwords) {
    writeFileSync(scratch('code.bin'), Uint16Array.from(halfwords));
    const options = ['-D', '-z', '-bbinary', '-marmv7e-m', '-Mforce-thumb,reg-names-std', '--no-show-raw-insn'];
    const { stdout } = await runTool('arm-none-eabi-objdump', [...options, scratch('code.bin')]);
    const theirs = new Map(
      [...stdout.matchAll(/^ *([0-9a-f]+):\t(.*)$/gm)].map(([, at, text]) => [parseInt(at, 16), text]),
    );
    const differences = [];
    for (let address = 0, itState = 0; address < 2 * halfwords.length;) {
      const ours = disassemble(address, halfwords[address / 2], halfwords[address / 2 + 1], itState);
      const code = halfwords.slice(address / 2, (address + ours.size) / 2);
      const [found, expected] = [`${ours.mnemonic} ${ours.operands}`, theirs.get(address)].map(normalised);
      if (found !== expected && !isExcused(code, found, expected))
        differences.push(`seed ${SEED}: ${hexOf(code)} is "${found}", not "${expected}"`);
      address += ours.size;
      itState = ours.nextItState;
    }
    assert.ok(differences.length === 0, differences.slice(0, 30).join('\n'));
  }

  it('agrees on all 16-bit patterns', () => {
    const isIt = (half) => half >> 8 === 0xbf && (half & 15) !== 0;
    const patterns = Array.from({ length: 0xe800 }, (_, half) => half);
    return compare(patterns.flatMap((half) => (isIt(half) ? [half, ...NOPS] : half)));
  });

  it('agrees on instances of every line, inside and outside IT blocks', () => {
    const random = seededRandom(SEED);
    const instance = (line) => {
      const { code } = predictableInstance(random, line);
      if (line.name === 'it') return [...code, ...NOPS];
      const isConditional = random.chance(0.3) && !/^(cps|cb|movs register|b(\.w)? conditional)/.test(line.name);
      return isConditional ? [...encode('it', { c: random.below(14), l: 8 }), ...code] : code;
    };
    // What this core cannot run is not spelled out.
    const lines = [...THUMB16, ...THUMB32].filter(({ name }) => !/^(coprocessor|str.?\.w literal)/.test(name));
    return compare(lines.flatMap((line) => Array.from({ length: INSTANCES_A_LINE }, () => instance(line)).flat()));
  });
});
