import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import type { TestResult } from '../../cli/test-case';

export interface TestOutcome extends Partial<Omit<TestResult, 'coverage'>> {
  readonly outcome: TestResult['outcome'];
  readonly message: string;
  /** In lcov's format, with whole paths. */
  readonly coverage?: string;
}

async function spawnTest(cli: string, script: string, options: string[], signal: AbortSignal): Promise<TestOutcome> {
  // VS Code's own executable serves as Node.
  const child = spawn(process.execPath, [cli, 'test', script, '--json', ...options], {
    cwd: path.dirname(script),
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
    stdio: ['ignore', 'pipe', 'pipe'],
    signal,
  });
  try {
    const [report, errors] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
    if (report) return JSON.parse(report);
    return { outcome: 'error', message: errors.trim() || 'The simulator gave no result.' };
  } catch (error) {
    return { outcome: signal.aborted ? 'skipped' : 'error', message: (error as Error).message };
  }
}

/** Runs a script as `lm3s-sim test` does, in a process of its own. `cli` is the path of the command line's bundle. */
export async function runScript(
  cli: string,
  script: string,
  signal: AbortSignal,
  covers = false,
): Promise<TestOutcome> {
  if (!covers) return spawnTest(cli, script, [], signal);
  const folder = await mkdtemp(path.join(tmpdir(), 'lm3s-coverage-'));
  try {
    const file = path.join(folder, 'lcov.info');
    const verdict = await spawnTest(cli, script, ['--coverage', file], signal);
    // A script that could not start has none.
    const report = await readFile(file, 'utf8').catch(() => '');
    const coverage = report.replace(/(?<=^SF:).*/gm, (source) => path.resolve(path.dirname(script), source));
    return { ...verdict, coverage };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
