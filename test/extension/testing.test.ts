import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { locateFailures } from '../../src/extension/testing/failures';
import { sumReports } from '../../src/extension/testing/lcov';
import { runScript } from '../../src/extension/testing/run-script';
import { CLI, examplePath, scratch } from '../support/cli';
import { firmwarePath } from '../support/machine';

describe('running a script for the Testing view', () => {
  const firmware = `firmware "${examplePath('hello')}"`;
  async function run(lines, signal = new AbortController().signal) {
    const script = path.join(scratch({ 'a (1).lm3s': lines.join('\n') }), 'a (1).lm3s');
    const verdict = await runScript(CLI, script, signal);
    return { outcome: verdict.outcome, failures: locateFailures(verdict) };
  }

  it('puts an unmet expectation on its line', async () => {
    assert.deepEqual(await run([firmware, '', 'expect uart1 "x" within 2ms']), {
      outcome: 'failed',
      failures: [{ line: 2, column: 0, text: 'Wanted "x" on uart1 within 2 ms, but saw nothing.\nThis was at 2 ms.' }],
    });
  });

  it('puts each mistake on its word', async () => {
    const { outcome, failures } = await run([firmware, 'press middle', '  wait']);
    assert.deepEqual([outcome, ...failures.map(({ line, column }) => `${line}:${column}`)], ['error', '1:6', '2:6']);
  });

  it('puts what has no line at the top, without the name of the script', async () => {
    assert.deepEqual((await run([`firmware "${firmwarePath('hello')}"`, 'wait 5s'])).failures, [
      { text: 'the firmware exited with status 7.', line: 0, column: 0 },
    ]);
  });

  it('ends a run that is cancelled', async () => {
    assert.equal((await run([firmware, 'realtime', 'wait 1h'], AbortSignal.timeout(100))).outcome, 'skipped');
  });

  it('gives coverage under the path of the source', async () => {
    const verdict = await runScript(CLI, examplePath('hello', 'lm3s'), new AbortController().signal, true);
    const source = examplePath('hello', 'c');
    const { lines, functions } = sumReports([verdict.coverage]).get(source);
    const text = readFileSync(source, 'utf8').split('\n');
    assert.deepEqual([verdict.outcome, functions.get('main').count], ['passed', 1]);
    assert.equal(lines.get(text.findIndex((line) => line.includes('clock_init()')) + 1).count, 1);
  });

  it('adds up lines, branches and functions over reports', () => {
    const report = (count, way) =>
      `SF:a.cpp\nFN:1,f(int, int)\nFNDA:1,f(int, int)\nBRDA:2,0,0,${way}\nBRDA:2,0,1,-\nDA:2,${count}\n`;
    const { lines, functions } = sumReports([report(2, '-'), report(3, 3)]).get('a.cpp');
    assert.deepEqual([lines.get(2).count, ...lines.get(2).branches.values()], [5, 3, 0]);
    assert.deepEqual([...functions], [['f(int, int)', { line: 1, count: 2 }]]);
  });
});
