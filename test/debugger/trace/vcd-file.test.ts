import assert from 'node:assert/strict';
import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { MICROSECOND, MILLISECOND } from '../../../src/engine/clock';
import { examplePath } from '../../support/cli';
import { simulate } from '../../support/session';

/** The changes of a pin, as [microseconds, level]. */
function changesOf(text: string, pin: string) {
  const [, count, unit] = /\$timescale (\d+) (ns|us)/.exec(text);
  const [, code] = new RegExp(`\\$var wire 1 (\\S+) ${pin} `).exec(text);
  const changes = [];
  let stamp = -1;
  for (const line of text.split('\n')) {
    if (line[0] === '#') assert.ok(Number(line.slice(1)) >= stamp, 'time goes forwards');
    if (line[0] === '#') stamp = Number(line.slice(1));
    else if (line.slice(1) === code) changes.push([(stamp * count) / (unit === 'ns' ? 1000 : 1), Number(line[0])]);
  }
  return changes;
}

async function traced(example: string) {
  const rig = await simulate({ images: [examplePath(example)], vcd: 'out.vcd' });
  const file = path.join(rig.cwd, 'out.vcd');
  return { ...rig, file, text: () => rig.session.finish().then(() => readFileSync(file, 'latin1')) };
}

describe('a VCD trace', () => {
  it('has each pin by its name, in microseconds where nothing is faster', async () => {
    const { machine, text } = await traced('hello');
    machine.run({ time: 600 * MILLISECOND });
    const vcd = await text();
    assert.match(vcd, /\$timescale 1 us/);
    const [, [rose], [fell], [roseAgain]] = changesOf(vcd, 'PF0');
    assert.ok(rose < fell && Math.abs(roseAgain - fell - 250_000) <= 2, `${rose} ${fell} ${roseAgain}`);
    assert.ok(vcd.endsWith('#600000\n'));
  });

  it('reaches the disk during the run, and drops what a step back undid', async () => {
    const [straight, twisted] = [await traced('oled_buttons'), await traced('oled_buttons')];
    for (const { machine, file } of [straight, twisted]) {
      machine.inputLog.startRecording();
      machine.run({ time: 6 * MILLISECOND });
      if (machine === twisted.machine) {
        const saved = machine.save();
        machine.board.send({ kind: 'pin', pin: 'PD6', drive: 'high' });
        machine.run({ time: 14 * MILLISECOND });
        assert.ok(statSync(file).size > 200_000);
        machine.restore(saved);
      }
      machine.board.send({ kind: 'pin', pin: 'PD5', drive: 'high' });
      machine.run({ time: 8 * MILLISECOND });
    }
    const [expected, actual] = [await straight.text(), await twisted.text()];
    const edges = (text, pin) => changesOf(text, pin).filter(([, level], i, all) => level !== all[i - 1]?.[1]);
    for (const pin of ['PA2', 'PA5', 'PD5', 'PD6']) assert.deepEqual(edges(actual, pin), edges(expected, pin), pin);
    assert.equal(Math.round(edges(actual, 'PD5')[1][0]), (6 * MILLISECOND) / MICROSECOND);
  });

  it('names a file that cannot be written', async () => {
    await assert.rejects(simulate({ images: [examplePath('hello')], vcd: 'no/out.vcd' }), /Cannot write no\/out.vcd/);
  });
});
