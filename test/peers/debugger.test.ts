import assert from 'node:assert/strict';
import path from 'node:path';
import { withoutParameters, withoutTemplateArguments, splitQualified } from '../../src/symbols/names/names';
import { closeClients, launch } from '../support/dap';
import { machineWithImage } from '../support/machine';
import { openFile } from '../symbols/open';
import { runTool, scratchFolder } from './core/qemu';

const HERE = path.join(__dirname, 'debugger');
const SUPPORT = path.join(__dirname, '../firmware/support');
const COMPILERS = { gcc: ['arm-none-eabi-gcc'], clang: ['clang', '--target=thumbv7m-none-eabi'] };
const IT_STATE = 0x0600fc00;
/** Instructions between stops. LM3S_STRIDE=1 compares at every one. */
const STRIDES = { '-O0': 23, '-O1': 7, '-O2': 7 };

async function compile(image, compiler, source, level) {
  const [tool, ...own] = COMPILERS[compiler];
  const common = ['-mcpu=cortex-m3', '-mthumb', '-g', '-ffreestanding', `-I${SUPPORT}`];
  const language = source.endsWith('.cpp') ? ['-std=c++17', '-fno-exceptions', '-fno-rtti'] : [];
  await runTool(tool, [...own, ...common, ...language, level, '-c', path.join(HERE, source), '-o', `${image}.o`]);
  const rest = [path.join(SUPPORT, 'startup.c'), path.join(HERE, 'runtime.c'), '-T', path.join(SUPPORT, 'link.ld')];
  await runTool('arm-none-eabi-gcc', [...common, '-O1', '-nostdlib', `${image}.o`, ...rest, '-o', image]);
}

/** Places from main's start to its end, each as an address and how often it is reached since the place before. */
async function chooseStops(image, compiler, stride) {
  const { symbols } = await openFile(image);
  const [main, end] = ['main', 'finish'].map((name) => symbols.findSymbol(name).address);
  const machine = machineWithImage(image, { board: 'bare' });
  const { registers, states } = machine.cpu;
  const step = () => machine.run({ cycle: machine.clock.cycle + 1 });
  while (registers.pc !== main) step();
  const stops = [[main, 1]];
  for (let passed = []; registers.pc !== end;) {
    const before = { pc: registers.pc, sp: registers.sp };
    step();
    const { pc, sp } = registers;
    if (states.due() !== 0 || passed.push(pc) < stride || !symbols.functionAt(pc)?.unit.name.includes('program'))
      continue;
    // GDB moves a breakpoint out of an IT block, and misplaces frames in an epilogue, which clang does not describe.
    const isInEpilogue = sp > before.sp && [2, 4].includes(pc - before.pc);
    if (registers.read('xpsr') & IT_STATE || (isInEpilogue && compiler === 'clang')) continue;
    stops.push([pc, passed.filter((each) => each === pc).length]);
    passed = [];
  }
  return stops;
}

async function stacksInGdb(image, stops) {
  const qemu = `qemu-system-arm -M lm3s6965evb -display none -monitor none -serial null -gdb stdio -S -kernel ${image}`;
  // Fewer packets make it several times as fast.
  const caching = [
    'set trust-readonly-sections on',
    'set dcache line-size 512',
    'mem 0x20000000 0x20010000 cache',
    'set mem inaccessible-by-default off',
  ];
  const commands = [
    ...caching,
    'set remotetimeout 60',
    `target remote | exec ${qemu}`,
    `source ${HERE}/record.py`,
  ].flatMap((each) => ['-ex', each]);
  const options = { env: { ...process.env, STOPS: JSON.stringify(stops) }, timeout: 500_000 };
  const { stdout, stderr } = await runTool('gdb-multiarch', ['-nx', '-batch', image, ...commands], options);
  const stacks = [...stdout.matchAll(/^STOP (.*)/gm)].map(([, json]) => JSON.parse(json));
  assert.equal(stacks.length, stops.length, stderr);
  return stacks;
}

const plainName = (name) =>
  /exception/.test(name) ? 'exception' : withoutTemplateArguments(splitQualified(withoutParameters(name)).at(-1));

/** In the form that record.py gives. */
async function valueIn(client, frameId, expression, expected) {
  const kind = /^(float|double) /.exec(expected)?.[1];
  const text = await client.value(kind ? expression : `${expression},d`, frameId).catch(({ message }) => message);
  if (/optimised out|not saved/.test(text)) return null;
  if (!kind) return text;
  const read = (number) => (kind === 'float' ? Math.fround : Number)(number.replace('inf', 'Infinity'));
  return Object.is(read(text), read(expected.slice(kind.length + 1))) ? expected : text;
}

/** What GDB takes for lost, though nothing has overwritten its register: the letter that `drive` passes to `put`. */
const fromSource = (frames, index, expression) =>
  expression === 'letter' && plainName(frames[index + 1].name) === 'drive' ? String('z'.charCodeAt(0)) : undefined;

/** Gives the differences, and counts what agreed. */
async function compareStop(client, frames, counts) {
  const all = await client.stack();
  const mine = all.slice(0, all.findLastIndex(({ name }) => name === 'main') + 1);
  if (mine.length === 0) return [`the stack does not reach main: ${all.map(({ name }) => name)}`];
  // At the first instruction of an inlined call, GDB counts it as not yet entered.
  while (mine.length > frames.length && mine[0].instructionPointerReference === mine[1].instructionPointerReference)
    mine.shift();
  const outline = (list) => list.map(({ name, line = 0 }) => `${plainName(name)}:${line}`).join(' < ');
  // GDB gives an exception frame no line. Ours has that of the code which it interrupted.
  const theirs = frames.map((frame, index) =>
    plainName(frame.name) === 'exception' ? { ...frame, line: frames[index + 1].line } : frame,
  );
  if (outline(mine) !== outline(theirs)) return [`${outline(mine)}, but in GDB ${outline(theirs)}`];
  counts.stacks++;
  const differences = [];
  for (const [index, { name, pc, names, values }] of frames.entries()) {
    if (!values) continue;
    const { id, instructionPointerReference } = mine[index];
    if (Number(instructionPointerReference) !== pc) differences.push(`${name} is at ${instructionPointerReference}`);
    const locals = await client.children(await client.scope('Locals', id));
    for (const missing of names.filter((each) => !(each in locals))) differences.push(`${name} has no ${missing}`);
    for (const [expression, expected] of Object.entries(values)) {
      const value = await valueIn(client, id, expression, expected);
      if (value === expected) counts[value === null ? 'absent' : 'values']++;
      else if (expected === null && value === fromSource(frames, index, expression)) counts.values++;
      else differences.push(`#${index} ${name}: ${expression} is ${value}, but in GDB ${expected}`);
    }
  }
  return differences;
}

describe('stacks, lines and values, against GDB on QEMU', () => {
  const scratch = scratchFolder();
  afterEach(closeClients);

  for (const compiler of Object.keys(COMPILERS)) {
    for (const source of ['program.c', 'program.cpp']) {
      for (const [level, stride] of Object.entries(STRIDES)) {
        it(`agree for ${source} by ${compiler} ${level}`, async () => {
          const image = scratch(`${source}-${compiler}${level}.elf`);
          await compile(image, compiler, source, level);
          const stops = await chooseStops(image, compiler, process.env.LM3S_STRIDE ?? stride);
          const stacks = await stacksInGdb(image, stops);
          const client = await launch({ executable: image, board: 'bare', stopOnEntry: true });
          await client.go('configurationDone');
          const counts = { stacks: 0, values: 0, absent: 0 };
          const differences = [];
          for (const [index, [address, visits]] of stops.entries()) {
            const instructionReference = `0x${address.toString(16)}`;
            await client.ask('setInstructionBreakpoints', {
              breakpoints: [{ instructionReference, hitCondition: `${visits}` }],
            });
            assert.equal((await client.go('continue')).reason, 'instruction breakpoint');
            await client.ask('setInstructionBreakpoints', { breakpoints: [] });
            const found = await compareStop(client, stacks[index], counts);
            differences.push(...found.map((text) => `${instructionReference}: ${text}`));
          }
          console.log(`      ${counts.stacks} stacks, ${counts.values} values, ${counts.absent} optimised out`);
          assert.deepEqual(differences, []);
          assert.ok(counts.stacks >= 30 && counts.values >= 300);
        });
      }
    }
  }
});
