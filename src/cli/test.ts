import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { formatLcov } from '../formats/lcov';
import { attemptAll, InputError } from '../engine';
import { cannot, isNothing, resolvePath, RunFiles, writeOutputFile } from '../host/files';
import { addNamedFiles } from '../host/scripts/script-file';
import type { Options } from '../options/options';
import { positiveInteger, readArguments, type Usage } from './arguments';
import { findScripts } from './find-scripts';
import { flagsOf } from './flags';
import { junitReport } from './junit';
import { interruptibly } from './signals';
import { STATUS } from './status';
import { runTest, type TestResult } from './test-case';
import { report, reportAsJson } from './test-report';
import { serveTests, TestWorker } from './test-workers';

interface TestSettings extends Options {
  readonly junit?: string;
  readonly json?: boolean;
  readonly jobs?: number;
  readonly shard?: { readonly index: number; readonly count: number };
}

const MOST_JOBS = 64;

export const TEST_USAGE: Usage<TestSettings> = {
  synopsis: 'test PATH... [OPTION...]',
  about:
    'Runs .lm3s scripts as tests. A folder stands for every script in it and below it.\n' +
    'A PATH may have the wildcards *, ? and **, also where the shell does not expand them.',
  options: [
    { name: 'junit', value: 'FILE', help: 'Write JUnit XML, with the last 64 KB that each firmware printed' },
    { name: 'coverage', value: 'FILE', help: 'Write the [coverage](coverage.md) of all the scripts together, as lcov' },
    { name: 'json', help: 'Print each result as a line of JSON, and nothing else' },
    { name: 'jobs', value: 'N', help: 'Run N scripts at a time', set: (text) => ({ jobs: positiveInteger(text) }) },
    {
      name: 'shard',
      value: 'I/N',
      help: 'Run only part I of N, counted from 1',
      set(text) {
        const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [0, 0];
        if (index < 1 || index > count) throw new InputError(`"${text}" is not I/N with I from 1 to N, such as 2/4.`);
        return { shard: { index: index - 1, count } };
      },
    },
    ...flagsOf('testFlag'),
  ],
};

/** Makes the reports' folders, and refuses a report that is a script, a file that a script names, or the other report. */
async function checkReports({ junit, coverage }: TestSettings, scripts: readonly string[]): Promise<void> {
  if (!junit && !coverage) return;
  const files = new RunFiles(process.cwd(), false);
  for (const script of scripts) await addNamedFiles(files, script);
  for (const [role, name] of Object.entries({ 'the JUnit report': junit, 'the coverage report': coverage })) {
    if (!name || isNothing(files.resolve(name))) continue;
    try {
      mkdirSync(path.dirname(files.resolve(name)), { recursive: true });
    } catch (error) {
      throw cannot(`write ${name}`, error);
    }
    files.addOutput(name, role);
  }
}

async function runAll(scripts: readonly string[], settings: TestSettings, signal: AbortSignal): Promise<TestResult[]> {
  // One report has the coverage of all the scripts.
  const options = { ...settings, coverage: undefined, takesCoverage: settings.coverage !== undefined };
  const jobs = Math.min(settings.jobs ?? 1, scripts.length, MOST_JOBS);
  const notRun = { message: 'interrupted', output: '', notes: '', hostMilliseconds: 0, simulatedTime: 0 };
  const results = scripts.map((script): TestResult => ({ script, outcome: 'skipped', ...notRun }));
  let next = 0;
  const work = async (): Promise<void> => {
    const worker = jobs > 1 ? new TestWorker(signal) : undefined;
    while (next < scripts.length && !signal.aborted) {
      const index = next++;
      results[index] = await (worker?.run(scripts[index], options) ?? runTest(scripts[index], options, signal));
      (settings.json ? reportAsJson : report)(results[index]);
    }
    await worker?.close();
  };
  await Promise.all(Array.from({ length: jobs }, work));
  return results;
}

async function writeReports(results: readonly TestResult[], { junit, coverage }: TestSettings): Promise<void> {
  const write = (name: string, text: string): Promise<void> => writeOutputFile(resolvePath('.', name), name, text);
  await attemptAll([
    () => junit && write(junit, junitReport(results)),
    () => coverage && write(coverage, formatLcov(results.flatMap((result) => result.coverage ?? []))),
  ]);
}

function conclude(results: readonly TestResult[], { json }: TestSettings): number {
  const tally = (...outcomes: TestResult['outcome'][]): number =>
    results.filter(({ outcome }) => outcomes.includes(outcome)).length;
  const skipped = tally('skipped') > 0 ? `, ${tally('skipped')} not run` : '';
  if (!json)
    process.stdout.write(`${tally('passed')} passed, ${tally('failed', 'lockup', 'error')} failed${skipped}\n`);
  if (tally('error') > 0) return STATUS.badInput;
  if (tally('failed') > 0) return STATUS.failedExpect;
  return tally('lockup') > 0 ? STATUS.lockup : STATUS.success;
}

export async function test(args: string[]): Promise<number> {
  if (!isMainThread) return serveTests();
  const { settings, operands } = readArguments(args, TEST_USAGE);
  const { shard: { index, count } = { index: 0, count: 1 } } = settings;
  const found = findScripts(operands);
  await checkReports(settings, found);
  const scripts = found.filter((_, position) => position % count === index);
  return interruptibly(async (interruption) => {
    const results = await runAll(scripts, settings, interruption);
    const status = conclude(results, settings);
    await writeReports(results, settings);
    return interruption.aborted ? (interruption.reason as number) : status;
  });
}
