import assert from 'node:assert/strict';
import { runOnOneBus } from '../../src/board/can-link';
import { canChip, EOB, UMASK } from './can-rig';

function contest() {
  const rigs = [0x300, 0x100, 0x200].map((id) => {
    const rig = canChip({ partner: false });
    for (const object of [2, 3]) rig.put(object, { id: 0, mask: 0, control: UMASK | (object === 3 ? EOB : 0) });
    rig.request(1, id, [id >> 8]);
    return rig;
  });
  const run = () =>
    runOnOneBus(
      rigs.map(({ machine }) => machine),
      1e6,
    );
  return { rigs, run };
}

describe('several chips on one CAN bus', () => {
  it('arbitrate, and acknowledge each other', () => {
    const { rigs, run } = contest();
    assert.equal(run(), null);
    const received = rigs.map((rig) => [2, 3].map((object) => rig.fetch(object)[2]).join());
    assert.deepEqual(received, ['1,2', '2,3', '1,3']);
    for (const rig of rigs) assert.deepEqual(['CANSTS', 'CANERR', 'CANTXRQ1'].map(rig.get), [0x18, 0, 0]);
  });

  it('can each be replayed alone', () => {
    const { rigs, run } = contest();
    const [{ machine }] = rigs;
    machine.door.startRecording();
    const start = machine.save();
    run();
    const [end, { cycle }] = [machine.save(), machine.clock];
    machine.restore(start);
    machine.run({ cycle });
    assert.deepEqual(machine.save().parts, end.parts);
  });
});
