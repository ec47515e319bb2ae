import assert from 'node:assert/strict';
import { copyFileSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { measureCoverage } from '../../../src/debugger/analysis/coverage';
import { formatLcov } from '../../../src/formats/lcov';
import { sumReports } from '../../../src/extension/testing/lcov';
import { cli, scratch } from '../../support/cli';
import { firmwarePath, machineWithImage } from '../../support/machine';
import { openFile } from '../../symbols/open';

/** What genhtml 2 would refuse in a tracefile, with its branches shown. */
function inconsistencies(lcov) {
  return lcov.split('end_of_record').flatMap((record) => {
    const all = (pattern) => [...record.matchAll(pattern)].map((match) => match.slice(1));
    const lines = new Map(all(/^DA:(\d+),(\d+)$/gm).map((pair) => pair.map(Number)));
    const calls = new Map(all(/^FNDA:(\d+),(.*)$/gm).map(([count, name]) => [name, Number(count)]));
    const functions = all(/^FN:(\d+),(?:(\d+),)?(.*)$/gm).map(([line, end, name]) => ({ line: +line, end, name }));
    const named = functions.filter(({ name }) => !name.includes('{lambda('));
    const branches = all(/^BRDA:(\d+),.*,(\d+|-)$/gm).map(([line, count]) => ({ line: +line, isTaken: count > 0 }));
    const found = calls.size === functions.length ? [] : ['two functions have one name'];
    for (const { line, name } of functions) if (!lines.has(line)) found.push(`${name} is on a line with no count`);
    for (const { line, end, name } of named) {
      const last = end ?? Math.min(...named.filter((other) => other.line > line).map((other) => other.line - 1));
      const hasRun = [...lines].some(([each, count]) => each >= line && each <= last && count > 0);
      const wasCalled = functions.some((other) => other.line === line && calls.get(other.name) > 0);
      if (hasRun !== wasCalled) found.push(`${name} disagrees with its lines`);
    }
    for (const { line } of branches) {
      const hasDecided = branches.some((other) => other.line === line && other.isTaken);
      if (!lines.has(line) || hasDecided !== lines.get(line) > 0)
        found.push(`line ${line} disagrees with its branches`);
    }
    return found.map((text) => `${all(/^SF:(.*)/gm)}: ${text}`);
  });
}

async function coverageOf(name, cycle) {
  const machine = machineWithImage(firmwarePath(name), { board: 'bare' });
  const counts = machine.cpu.startCounting();
  machine.run({ cycle });
  return measureCoverage({ machine, symbols: (await openFile(firmwarePath(name))).symbols }, counts);
}

const line = (line, count) => ({ kind: 'line', file: 'a.cpp', line, count });
const routine = (name, line, count) => ({ kind: 'function', file: 'a.cpp', name, line, count });

describe('an lcov tracefile', () => {
  const BUILDS = [
    ...['gcc-dwarf2-O0', 'gcc-dwarf5-O2', 'gcc-lto', 'clang-dwarf5-O2'].map((build) => `symbols/shapes-${build}`),
    ...['gcc-types', 'clang-types'].map((build) => `symbols/classes-${build}`),
    ...['analysis/loops', 'analysis/loops-O2', 'debugger/steps-O2', 'debugger/loop-first', 'values/classes', 'juggler'],
  ];

  it('is consistent by the rules of genhtml 2, wherever a run ends, and when runs of several builds are added', async () => {
    const runs = [];
    for (const name of BUILDS) {
      for (const cycle of [150, 5000]) {
        runs.push(await coverageOf(name, cycle));
        assert.deepEqual(inconsistencies(formatLcov(runs.at(-1))), [], `${name} after ${cycle} cycles`);
      }
    }
    assert.deepEqual(inconsistencies(formatLcov(runs.flat())), []);
  });

  it('counts the calls of a function that exists only inlined', async () => {
    assert.match(formatLcov(await coverageOf('debugger/steps-O2', 5000)), /^FNDA:1,add$/m);
  });

  it('keeps overloads apart, and calls no function run for the lines around it', () => {
    const lcov = formatLcov([
      ...[routine('f', 1, 2), line(2, 2), routine('f', 4, 0), line(5, 0), routine('main', 7, 1), line(8, 1)],
      ...[routine('operator()', 8, 0), routine('Local::g', 10, 0), line(11, 0), line(13, 1)],
    ]);
    assert.deepEqual(inconsistencies(lcov), []);
    assert.deepEqual(
      Array.from(sumReports([lcov]).get('a.cpp').functions, ([name, { count }]) => `${name}: ${count}`),
      ['f (line 1): 2', 'f (line 4): 0', 'main: 1', '{lambda()}::operator(): 0', 'Local::g: 0'],
    );
  });

  it('leaves out sources that are not on this computer, unless none is', async () => {
    const source = firmwarePath('analysis/counted').replace(/elf$/, 'c');
    for (const files of [{ 'counted.c': readFileSync(source) }, {}]) {
      const cwd = scratch(files);
      copyFileSync(firmwarePath('analysis/counted'), path.join(cwd, 'app.elf'));
      await cli(['run', 'app.elf', '--coverage', 'out.info'], { cwd });
      const listed = [...sumReports([readFileSync(path.join(cwd, 'out.info'), 'utf8')]).keys()];
      const names = listed.map((file) => path.basename(file));
      assert.ok(names.includes('counted.c'));
      assert.equal(names.includes('startup.c'), !('counted.c' in files));
    }
  });
});
