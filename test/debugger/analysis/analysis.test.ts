import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { sumReports } from '../../../src/extension/testing/lcov';
import { cli, scratch } from '../../support/cli';
import { firmwarePath, halfwordBytes, testFirmware, wordBytes } from '../../support/machine';
import { randomProgram } from '../../cpu/random-program';
import { seededRandom } from '../../support/random';

const IMAGE = firmwarePath('analysis/counted');
const SOURCE = IMAGE.replace(/elf$/, 'c');

const marksOf = (source) =>
  readFileSync(source, 'utf8')
    .split('\n')
    .flatMap((text, index) => {
      const [, runs, ...ways] = /runs (\d+)(?:, going (\d+) and (\d+))?/.exec(text)?.map(Number) ?? [];
      return runs === undefined ? [] : { line: index + 1, runs, ways: ways.filter((way) => !Number.isNaN(way)) };
    });
const marks = marksOf(SOURCE);

function assertCounts(lcov, times) {
  const record = lcov.split('end_of_record').find((text) => text.includes(`SF:${SOURCE}\n`));
  assert.equal(marks.length, 10);
  for (const { line, runs, ways } of marks) {
    assert.ok(record.includes(`\nDA:${line},${runs * times}\n`), `line ${line} in\n${record}`);
    if (ways.length === 0) continue;
    const counts = [...record.matchAll(new RegExp(`^BRDA:${line},0,[01],(\\d+)$`, 'gm'))].map(
      ([, count]) => count / times,
    );
    assert.deepEqual(
      counts.toSorted((a, b) => a - b),
      ways,
    );
  }
  assert.match(record, new RegExp(`^FNDA:${2 * times},spin\\n`, 'm'));
  assert.match(record, /^FNDA:0,unused\n/m);
}

describe('coverage', () => {
  it('counts each line, branch and call exactly, under the path that the source has here', async () => {
    const file = path.join(scratch(), 'out.info');
    assert.equal((await cli(['run', IMAGE, '--coverage', file])).status, 0);
    assertCounts(readFileSync(file, 'utf8'), 1);
  });

  it('counts the head of an endless loop once for each turn that began, and no other jump back', async () => {
    const [image, file] = [firmwarePath('analysis/loops'), path.join(scratch(), 'out.info')];
    await cli(['run', image, '--for', '5ms', '--coverage', file]);
    const source = image.replace(/elf$/, 'c');
    const { lines } = sumReports([readFileSync(file, 'utf8')]).get(source);
    const wanted = marksOf(source).map(({ line, runs }) => [line, runs]);
    assert.equal(wanted.length, 25);
    assert.deepEqual(
      wanted.map(([line]) => [line, lines.get(line).count]),
      wanted,
    );
  });

  it('does not take a jump back from a block that the optimiser moved for the head of a loop', async () => {
    const [image, file] = [firmwarePath('analysis/loops-O2'), path.join(scratch(), 'out.info')];
    await cli(['run', image, '--for', '5ms', '--coverage', file]);
    const source = image.replace(/-O2\.elf$/, '.c');
    const line =
      readFileSync(source, 'utf8')
        .split('\n')
        .findIndex((text) => text.includes('continue;')) + 1;
    assert.match(readFileSync(file, 'utf8'), new RegExp(`loops\\.c\\n((?!SF:).*\\n)*DA:${line},0\\n`));
  });

  it('adds up the scripts of a test run', async () => {
    const script = `firmware ${JSON.stringify(IMAGE)}\nexpect exit\n`;
    const folder = scratch({ 'a.lm3s': script, 'b.lm3s': script });
    const { status, stdout } = await cli(['test', '.', '--jobs', '2', '--coverage', 'out.info'], { cwd: folder });
    assert.equal(status, 0, stdout);
    assertCounts(readFileSync(path.join(folder, 'out.info'), 'utf8'), 2);
  });

  it('is refused for an image without lines', async () => {
    const folder = scratch({ 'app.bin': wordBytes(0x20010000, 9, 0xe7fe) });
    const { status, stderr } = await cli(['run', 'app.bin', '--for', '1ms', '--coverage', 'out.info'], { cwd: folder });
    assert.deepEqual([status, /built with -g/.test(stderr)], [2, true]);
  });

  it('counts the same translated as interpreted, and every instruction once', () => {
    for (let seed = 0; seed < 6; seed++) {
      const [interpreted, translated] = [{ interpret: true }, { hotness: 2 }].map((options) => {
        const { machine } = testFirmware('sandbox', options);
        const code = halfwordBytes(...randomProgram(seededRandom(seed), 0x8000));
        machine.load(0x8000, code);
        machine.load(0x7f00, wordBytes(0x8000, 0x8000 + code.length, 400, 0, 0, 0));
        const counts = machine.cpu.startCounting();
        while (machine.clock.cycle < 10_000) machine.run({ cycle: 10_000 });
        const all = Array.from({ length: 0x8000 }, (_, half) => [counts.reached(2 * half), counts.taken(2 * half)]);
        assert.equal(
          all.reduce((sum, [reached]) => sum + reached, 0),
          machine.cpu.instructions,
        );
        return all.join();
      });
      assert.ok(translated === interpreted, `seed ${seed}`);
    }
  });
});

describe('the profile', () => {
  it('shares all cycles out by call stack, with sleep and handlers apart', async () => {
    const file = path.join(scratch(), 'out.cpuprofile');
    const { stderr } = await cli(['run', IMAGE, '--profile', file, '--stats']);
    const { nodes, samples, timeDeltas, endTime } = JSON.parse(readFileSync(file, 'utf8'));
    const follow = (...names) =>
      names.reduce(
        (node, name) =>
          nodes.find(({ id, callFrame }) => node.children.includes(id) && callFrame.functionName === name),
        nodes[0],
      );
    const assertNear = (actual, expected) =>
      assert.ok(Math.abs(actual / expected - 1) < 0.01, `${actual} for ${expected}`);
    const cycles = Number(/cycles: +(\d+)/.exec(stderr)[1]);

    assert.equal(
      nodes.reduce((sum, { hitCount }) => sum + hitCount, 0),
      cycles,
    );
    assertNear(follow('reset_handler', 'main', 'light', 'spin').hitCount, 3 * 100_000);
    assertNear(follow('reset_handler', 'main', 'heavy', 'spin').hitCount, 3 * 300_000);
    assertNear(follow('(idle)').hitCount, 20 * 12_000);
    assert.ok(follow('<SysTick exception>', 'systick_handler'));
    assert.equal(timeDeltas.length, samples.length);
    assertNear(endTime, cycles / 12);
  });
});
