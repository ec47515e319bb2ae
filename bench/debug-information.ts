import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { inSession, reportDelay, times } from './debugger';
import { median, PAIRS, repeated, report, ROOT, simulateWithUsage } from './tools';

const SUPPORT = path.join(ROOT, 'test/firmware/support');
/** They give 0.1, 1 and 10 MB. The median of the vendor's images has 0.06 MB of debug information, and the largest 1.5 MB. */
const UNIT_COUNTS = [3, 32, 320];
const [TYPES, FUNCTIONS] = [150, 20];

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

/** As in real firmware, most of it describes the types in headers. */
const unit = (n) => `
${lines(TYPES, (t) => `struct block${n}_${t} { ${lines(12, (m) => `unsigned member${t}_${m};`).replaceAll('\n', ' ')} };`)}
${lines(FUNCTIONS, (f) => `int work${n}_${f}(struct block${n}_${f} *p) {\n  int sum = p->member${f}_0 + ${n};\n  return sum * p->member${f}_1;\n}`)}
int count${n};
`;

const MAIN = `int work0_0(void *);
int main(void) {
  unsigned words[12];
  words[0] = words[1] = 0;
  return work0_0(words);
}`;

function buildImages(folder) {
  const gcc = (...args) =>
    execFileSync('arm-none-eabi-gcc', ['-mcpu=cortex-m3', '-mthumb', '-g', '-O1', ...args], { cwd: folder });
  const names = Array.from({ length: Math.max(...UNIT_COUNTS) }, (_, n) => `unit${n}`);
  names.forEach((name, n) => writeFileSync(path.join(folder, `${name}.c`), unit(n)));
  writeFileSync(path.join(folder, 'main.c'), MAIN);
  gcc('-c', '-fno-eliminate-unused-debug-types', ...names.map((name) => `${name}.c`));
  return UNIT_COUNTS.map((count) => {
    const objects = names.slice(0, count).map((name) => `${name}.o`);
    const linking = ['-nostdlib', '-T', path.join(SUPPORT, 'link.ld'), '-o', `${count}.elf`];
    gcc(`-I${SUPPORT}`, 'main.c', path.join(SUPPORT, 'startup.c'), ...objects, ...linking);
    return [count, path.join(folder, `${count}.elf`)];
  });
}

/** What a user does first. The names are those of the last unit, which a search comes to last. */
const debugOnce = (image, last) =>
  inSession(async (session) => ({
    'launch to main, with its stack and locals': await session.time(() =>
      session.stopAtMain(image).then(() => session.look()),
    ),
    'a breakpoint on a line, and one on a function': await session.time(async () => {
      await session.breakAt(path.join(path.dirname(image), `unit${last}.c`), TYPES + 3);
      await session.ask('setFunctionBreakpoints', { breakpoints: [{ name: `work${last}_1` }] });
    }),
    'a global, and a type': await session.time(() =>
      session.value(`count${last} + sizeof(struct block${last}_${TYPES - 1})`),
    ),
    'the list of globals': await session.time(async () => session.children(await session.scope('Globals'))),
  }));

export async function debugInformation() {
  const folder = mkdtempSync(path.join(os.tmpdir(), 'lm3s-bench-'));
  try {
    for (const [count, image] of buildImages(folder)) {
      console.log(` ${count} units, ${(statSync(image).size / 1e6).toFixed(2)} MB`);
      const runs = repeated(() => simulateWithUsage(image));
      report('run, in CPU time', 1e3 * median(runs.map(({ cpuSeconds }) => cpuSeconds)), 'ms');
      const sessions = await times(PAIRS, () => debugOnce(image, count - 1));
      for (const step of Object.keys(sessions[0]))
        reportDelay(
          step,
          sessions.map((each) => each[step]),
        );
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
