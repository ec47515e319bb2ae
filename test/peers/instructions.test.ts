import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { ENCODINGS } from '../support/encodings';
import { firmwarePath, testFirmware, wordBytes } from '../support/machine';
import { seededRandom } from '../support/random';
import { hexOf, isTakenOnlyByQemu } from './core/instances';
import { runOnQemu, runTool, scratchFolder } from './core/qemu';
import * as trial from './core/trials';

const RIG = 'core/instruction-rig';
const ROUNDS = Number(process.env.LM3S_PEER_ROUNDS ?? 2);
const INSTANCES_A_BATCH = 5;
const [TRAP_UNALIGNED, TRAP_DIV0, STKALIGN] = [8, 16, 512];

// The rig writes CFGCTRL, since STKALIGN is 1 after QEMU's reset and 0 after this chip's.
const SETTINGS = {
  'after reset': { configuration: 0, mpu: false },
  'with aligned frames and a trap on division': { configuration: STKALIGN | TRAP_DIV0, mpu: false },
  'under the MPU': { configuration: 0, mpu: true },
  'under the MPU with a trap on unaligned accesses': { configuration: TRAP_UNALIGNED, mpu: true },
};

// prettier-ignore
const OUTCOME = [
  ...Array.from({ length: 13 }, (_, n) => `r${n}`), 'lr', 'pc', 'xpsr', 'msp', 'psp', 'memory',
  'exception', 'cfsr', 'hfsr', 'mmfar', 'primask', 'basepri', 'control',
];

// prettier-ignore
const NOT_ON_CORTEX_M3 = [
  ...['qadd', 'qdsub', 'sadd16', 'uadd8', 'uqsub8', 'shasx', 'sel', 'smuad', 'smulbb', 'smulwt', 'smmul', 'usad8', 'pkhbt', 'sxtab', 'uxtah', 'uxtab16']
    .map((mnemonic) => `${mnemonic} r0, r1, r2`),
  ...['smlabb', 'smlad', 'smlawb', 'smlsd', 'smmla', 'smmls', 'usada8', 'smlalbb', 'smlald', 'smlsld', 'umaal']
    .map((mnemonic) => `${mnemonic} r0, r1, r2, r3`),
  'sxtb16 r0, r1', 'ssat16 r0, #4, r1', 'usat16 r0, #4, r1', 'ldrexd r0, r1, [r2]', 'blx .', 'smc #0',
  'vadd.f32 s0, s1, s2', 'vldr s0, [r0]', 'vpush {s0-s3}', 'vmov r0, s0', 'vmov r0, r1, d0', 'vmrs r0, fpscr', 'vadd.i8 d0, d1, d2',
  'mcr p15, 0, r0, c1, c0, 0', 'mrrc p2, 0, r0, r1, c0', 'cdp2 p3, 0, c0, c1, c2, 0', 'ldc p4, c0, [r0]',
];

const slotAt = (index) => trial.FIRST_SLOT + index * trial.SLOT_BYTES;

function flashFor(trials, { configuration, mpu }, passes) {
  const code = new Uint16Array((trial.PLAN_ADDRESS - trial.CODE_START) / 2).fill(trial.SVC);
  for (const { start, code: halfwords } of trials) code.set(halfwords, (start - trial.CODE_START) / 2);
  const plan = wordBytes(trials.length, passes, configuration, Number(mpu), ...trials.flatMap(trial.trialWords));
  return Buffer.concat([new Uint8Array(code.buffer), plan]);
}

function outcomes(output, trials) {
  const lines = output.trim().split('\n');
  return trials.map(({ name }, index) => {
    const words = lines[index]?.split(' ') ?? [];
    const outcome = Object.fromEntries(OUTCOME.map((key, i) => [key, words[i]]));
    // For a BKPT with no debugger, QEMU sets FORCED. The data sheet has DBG, which the scenarios check.
    return name === 'bkpt' ? { ...outcome, hfsr: undefined } : outcome;
  });
}

describe('single instructions beside QEMU', () => {
  const scratch = scratchFolder();

  function runHere(trials, setting, options, passes) {
    const firmware = testFirmware(RIG, options);
    firmware.machine.load(trial.CODE_START, flashFor(trials, setting, passes));
    const { output } = firmware.run(20);
    return { found: outcomes(output, trials), translations: firmware.machine.cpu.translationCount };
  }

  /** Returns QEMU's outcomes. */
  async function compare(seed, trials, setting) {
    writeFileSync(scratch('trials.bin'), flashFor(trials, setting, 1));
    const loader = ['-device', `loader,file=${scratch('trials.bin')},addr=${trial.CODE_START},force-raw=on`];
    const expected = outcomes(await runOnQemu(firmwarePath(RIG), { extra: loader }), trials);
    const interpreted = runHere(trials, setting, { interpret: true }, 1);
    const translated = runHere(trials, setting, { hotness: 1 }, 3);
    assert.ok(translated.translations >= trials.length, 'every trial must get translated');
    const differences = Object.entries({ interpreted, translated }).flatMap(([how, { found }]) =>
      trials.flatMap(({ name, text, code }, index) => {
        const wrong = OUTCOME.filter((key) => found[index][key] !== expected[index][key]);
        const details = wrong.map((key) => `${key} is ${found[index][key]}, not ${expected[index][key]}`).join('; ');
        return wrong.length > 0
          ? `seed ${seed}, trial ${index}, ${how}: ${name} (${text}) in ${hexOf(code)}: ${details}`
          : [];
      }),
    );
    assert.ok(differences.length === 0, differences.slice(0, 10).join('\n'));
    return expected;
  }

  Object.entries(SETTINGS).forEach(([title, setting], settingIndex) => {
    it(`agree on every line of the table ${title}`, async () => {
      const completed = new Set();
      for (let round = 0; round < ROUNDS; round++) {
        const seed = 1000 * settingIndex + round;
        const random = seededRandom(seed);
        const lines = ENCODINGS.flatMap((line) => Array(INSTANCES_A_BATCH).fill(line));
        const trials = lines.map((line, index) => trial.lineTrial(random, line, slotAt(index), setting));
        const expected = await compare(seed, trials, setting);
        lines.forEach((line, index) => Number(`0x${expected[index].cfsr}`) === 0 && completed.add(line));
      }
      const alwaysFaulting = /^(udf|coprocessor|str.?\.w literal)/;
      const leftOut = ENCODINGS.filter((line) => !completed.has(line) && !alwaysFaulting.test(line.name));
      // With the MPU, most far branches leave memory.
      assert.deepEqual(
        leftOut.map(({ name }) => name).filter((name) => !setting.mpu || !/^b(l|\.w)/.test(name)),
        [],
      );
    });
  });

  it('raise the same fault for bits that no line takes', async () => {
    const setting = SETTINGS['under the MPU'];
    for (let seed = 9000; seed < 9000 + ROUNDS; seed++) {
      const random = seededRandom(seed);
      await compare(
        seed,
        Array.from({ length: 1000 }, (_, i) => trial.undefinedTrial(random, slotAt(i), setting)),
        setting,
      );
    }
  });

  it('raise the same fault for DSP, floating-point and coprocessor instructions', async () => {
    const source = ['.syntax unified', '.thumb', ...NOT_ON_CORTEX_M3.flatMap((line) => [line, '.balign 4']), ''];
    writeFileSync(scratch('foreign.s'), source.join('\n'));
    await runTool('arm-none-eabi-as', [
      '-march=armv7-a+sec',
      '-mfpu=neon',
      scratch('foreign.s'),
      '-o',
      scratch('foreign.o'),
    ]);
    await runTool('arm-none-eabi-objcopy', ['-Obinary', scratch('foreign.o'), scratch('foreign.bin')]);
    const bytes = readFileSync(scratch('foreign.bin'));
    const [random, setting] = [seededRandom(1), SETTINGS['under the MPU']];
    const trials = NOT_ON_CORTEX_M3.map((_, i) =>
      trial.codeTrial(random, [bytes.readUint16LE(4 * i), bytes.readUint16LE(4 * i + 2)], slotAt(i), setting),
    );
    const disputed = trials.filter(({ code }) => isTakenOnlyByQemu(code));
    for (const { cfsr } of runHere(disputed, setting, { interpret: true }, 1).found) assert.equal(cfsr, '00010000');
    const agreed = trials.filter((candidate) => !disputed.includes(candidate));
    const statuses = new Set((await compare(1, agreed, setting)).map(({ cfsr }) => cfsr));
    assert.deepEqual(statuses, new Set(['00010000', '00080000']));
  });
});
