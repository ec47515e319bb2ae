import { mkdirSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { formatLcov } from '../debugger/analysis/lcov';
import { InputError } from '../engine/input-error';
import { cannot, checkWritable, resolvePath, writeOutputFile } from '../host/files';
import { type Option, positiveInteger, readArguments, type Usage } from './arguments';
import { junitReport } from './junit';
import { INTERPRET_OPTION } from './run-options';
import { interruptibly } from './signals';
import { STATUS } from './status';
import { runTest, type TestResult } from './test-case';
import { report, reportAsJson } from './test-report';
import { serveTests, TestWorker } from './test-workers';

interface TestSettings {
  readonly junit?: string;
  readonly coverage?: string;
  readonly json?: boolean;
  readonly jobs?: number;
  readonly shard?: { readonly index: number; readonly count: number };
  readonly interpret?: boolean;
}

const MOST_JOBS = 64;

const USAGE: Usage<TestSettings> = {
  synopsis: 'test PATH... [OPTION...]',
  about: 'Runs .lm3s scripts as tests. A folder stands for every script in it and below it.',
  options: [
    { name: 'junit', value: 'FILE', help: 'Write the results as JUnit XML', set: (junit) => ({ junit }) },
    {
      name: 'coverage',
      value: 'FILE',
      help: 'Write the line and branch counts of all scripts as lcov',
      set: (coverage) => ({ coverage }),
    },
    { name: 'json', help: 'Print each result as a line of JSON, and nothing else', set: () => ({ json: true }) },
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
    INTERPRET_OPTION as Option<TestSettings>,
  ],
};

/** In an order that is the same on every system, so that shards do not overlap. */
function scriptsIn(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  return entries.flatMap((entry) => {
    const file = path.join(folder, entry.name);
    if (entry.name.startsWith('.') || entry.name === 'node_modules') return [];
    return entry.isDirectory() ? scriptsIn(file) : /\.lm3s$/i.test(entry.name) ? [file] : [];
  });
}

function findScripts(operands: readonly string[]): string[] {
  if (operands.length === 0) throw new InputError('Name the scripts or folders to test. See --help.');
  const scripts = operands.flatMap((operand) => {
    const name = path.isAbsolute(operand) ? operand : path.relative('.', resolvePath('.', operand)) || '.';
    try {
      const found = statSync(name).isDirectory() ? scriptsIn(name) : [name];
      if (found.length === 0) throw new InputError(`There are no .lm3s scripts in ${operand}.`);
      return found;
    } catch (error) {
      throw cannot(`read ${operand}`, error);
    }
  });
  return [...new Map(scripts.map((script) => [path.resolve(script), script])).values()];
}

function checkReportFile(file: string): void {
  try {
    mkdirSync(path.dirname(file), { recursive: true });
  } catch (error) {
    throw cannot(`write ${file}`, error);
  }
  checkWritable(file, file);
}

async function runAll(scripts: readonly string[], settings: TestSettings, signal: AbortSignal): Promise<TestResult[]> {
  const options = { interpret: settings.interpret, takesCoverage: settings.coverage !== undefined };
  const jobs = Math.min(settings.jobs ?? 1, scripts.length, MOST_JOBS);
  const results = scripts.map((script): TestResult => {
    return {
      script,
      outcome: 'skipped',
      message: 'interrupted',
      output: '',
      notes: '',
      hostMilliseconds: 0,
      simulatedTime: 0,
    };
  });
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

function conclude(results: readonly TestResult[], { junit, coverage, json }: TestSettings): number {
  if (junit) writeOutputFile(junit, junit, junitReport(results));
  if (coverage) writeOutputFile(coverage, coverage, formatLcov(results.flatMap((result) => result.coverage ?? [])));
  const tally = (...outcomes: TestResult['outcome'][]): number =>
    results.filter(({ outcome }) => outcomes.includes(outcome)).length;
  const skipped = tally('skipped') > 0 ? `, ${tally('skipped')} not run` : '';
  if (!json)
    process.stdout.write(`${tally('passed')} passed, ${tally('failed', 'lockup', 'error')} failed${skipped}\n`);
  if (tally('error') > 0) return STATUS.badInput;
  if (tally('failed') > 0) return STATUS.failedExpect;
  return tally('lockup') > 0 ? STATUS.lockup : STATUS.success;
}

export function test(args: string[]): Promise<number> {
  if (!isMainThread) return serveTests();
  const { settings, operands } = readArguments(args, USAGE);
  const { junit, coverage, shard: { index, count } = { index: 0, count: 1 } } = settings;
  const scripts = findScripts(operands).filter((_, position) => position % count === index);
  for (const file of [junit, coverage]) if (file) checkReportFile(file);
  return interruptibly(async (interruption) => {
    const status = conclude(await runAll(scripts, settings, interruption), settings);
    return interruption.aborted ? (interruption.reason as number) : status;
  });
}
