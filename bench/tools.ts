import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const ROOT = path.join(__dirname, '..');
export const CLI = path.join(ROOT, 'dist/cli.js');
export const PAIRS = Number(process.env.LM3S_BENCH_PAIRS ?? 5);

const SUPPORT = path.join(ROOT, 'test/firmware/support');
const scratch = mkdtempSync(path.join(os.tmpdir(), 'lm3s-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const repeated = (measure) => Array.from({ length: PAIRS }, measure);

/** Builds bench/firmware/NAME.c, with the C library, and gives the image's path. */
export function build(name, rounds, optimisation = '-O2') {
  const image = path.join(scratch, `${name}${optimisation}-${rounds}.elf`);
  const sources = [path.join(__dirname, 'firmware', `${name}.c`), path.join(SUPPORT, 'startup.c')];
  const compiling = ['-mcpu=cortex-m3', '-mthumb', '-g', optimisation, `-DROUNDS=${rounds}`, `-I${SUPPORT}`];
  const linking = ['-nostartfiles', '--specs=nosys.specs', '-T', path.join(SUPPORT, 'link.ld'), '-lm'];
  execFileSync('arm-none-eabi-gcc', [...compiling, ...sources, ...linking, '-o', image], { stdio: 'pipe' });
  return image;
}

/** Times a whole process, start-up included. */
export function timed(command, args) {
  const start = performance.now();
  const result = spawnSync(command, args, { stdio: ['ignore', 'pipe', 'pipe', 'pipe'], encoding: 'utf8' });
  const seconds = (performance.now() - start) / 1e3;
  if (result.error || result.status !== 0)
    throw new Error(`${command} ${args.join(' ')} failed: ${result.error ?? result.stderr}`);
  const checksum = /checksum=\w+/.exec(result.stdout + result.stderr)?.[0];
  return { seconds, checksum, errors: result.stderr, ...JSON.parse(result.output[3] || '{}') };
}

export const simulate = (...args) => timed(process.execPath, [CLI, 'run', ...args]);

/** As `simulate`, and also gives `cpuSeconds` and peak `megabytes`. */
export const simulateWithUsage = (...args) =>
  timed(process.execPath, ['--require', path.join(__dirname, 'usage.cjs'), CLI, 'run', ...args]);

export const qemu = (image) =>
  timed('qemu-system-arm', [
    '-M',
    'lm3s6965evb',
    '-display',
    'none',
    '-serial',
    'null',
    '-monitor',
    'none',
    '-semihosting',
    '-kernel',
    image,
  ]);

/** Prints a figure beside its target, which is `{ atLeast }` or `{ atMost }`. */
export function report(what, value, unit, target = {}, detail = '') {
  const { atLeast = -Infinity, atMost = Infinity } = target;
  const bound = 'atLeast' in target ? `≥ ${atLeast}` : 'atMost' in target ? `≤ ${atMost}` : '';
  const verdict = bound && `${bound} ${value >= atLeast && value <= atMost ? 'met' : 'MISSED'}`;
  const figure = `${Math.abs(value) >= 100 ? value.toFixed(0) : value.toPrecision(2 + Number(value >= 1))} ${unit}`;
  console.log(`  ${what.padEnd(52)} ${figure.padEnd(20)} ${verdict.padEnd(14)} ${detail}`.trimEnd());
}
