import assert from 'node:assert/strict';
import { Listeners } from '../../src/engine/listeners';
import { parseScript } from '../../src/script/parser';
import { ScriptRunner } from '../../src/script/runner';
import { canChip, EOB, RMTEN, TXRQST } from '../support/can-rig';

/** Runs lines beside a chip that `setUp` has prepared, and gives the chip and any failure. */
function run(lines, setUp) {
  const rig = canChip({ partner: false });
  const { machine } = rig;
  const runner = new ScriptRunner({ machine, onConsole: new Listeners(), onExit: new Listeners() });
  const { statements, diagnostics } = parseScript(lines.join('\n'));
  assert.deepEqual(diagnostics, []);
  const results = [];
  runner.onResult.add((result) => results.push(result));
  setUp(rig);
  runner.start({ name: 'can.lm3s', statements });
  rig.advanceTime(20e6);
  assert.equal(results.length, 1);
  return { rig, failure: results[0].failure };
}

describe('CAN in scripts', () => {
  it('sends standard, extended and remote frames', () => {
    const lines = ['send can 0x123 01 02', 'send can extended 5 "A"', 'send can 0x800', 'send can 7 remote 1'];
    const { rig, failure } = run([...lines, 'expect can 7 99'], (chip) => {
      chip.put(1, { id: 0x123 });
      chip.put(2, { id: 0x800, mask: -1 << 12, control: 0x1000 });
      chip.put(3, { id: 0x800 });
      chip.put(4, { id: 7, data: [0x99], transmit: true, control: EOB | RMTEN });
    });
    assert.deepEqual([failure, rig.get('CANNWDA1')], [undefined, 0b111]);
    assert.deepEqual([rig.fetch(1)[2], rig.fetch(2)[2]], [0x0201, 0x41]);
  });

  it('acknowledges from the first expect, and uses frames up in order', () => {
    const lines = ['wait 5ms', 'expect can 0x10', 'expect can 0x12345 remote 2', 'expect not can within 1ms'];
    const { failure } = run(lines, (chip) => {
      chip.request(1, 0x10, [1]);
      chip.put(2, { id: 0x12345, dlc: 2, control: EOB | TXRQST });
    });
    assert.equal(failure, undefined);
  });

  it('says what was wanted and what was seen', () => {
    const { failure } = run(['expect can 0x10 01 within 2ms'], (chip) => chip.request(1, 0x10, [1, 2]));
    assert.match(failure, /the CAN frame 0x010 01 within 2 ms.*0x010 01 02/s);
  });

  it('shows the state of a chip whose bit rate is not that of the bus', () => {
    const { failure } = run(['attach can at 125kbit', 'expect can within 10ms'], (chip) => chip.request(1, 0x10));
    assert.match(failure, /no frame \(CAN0: (bus-off|500 kbit\/s, error passive)/);
  });

  it('names the mistake in a line', () => {
    const mistakes = {
      'send can': /expected a CAN identifier/,
      'send can 0x20000000': /identifier must be from 0/,
      'send can 1 01 02 03 04 05 06 07 08 09': /^a CAN frame has at most 8 data bytes, not 9/,
      'send can 1 remote 9': /length must be from 0 to 8/,
      'attach can at 2Mbit': /1 Mbit/,
    };
    for (const [line, message] of Object.entries(mistakes))
      assert.match(parseScript(line).diagnostics[0].message, message);
  });
});
