import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { canChip, frame } from '../support/can-rig';

describe('CAN against sigrok', () => {
  it('decodes the frames of both nodes from CAN0Rx', () => {
    const rig = canChip();
    const stamp = () => `#${Math.round(rig.machine.clock.time / 100)}`;
    const lines = ['$timescale 100 ns $end', '$var wire 1 ! PD0 $end', '$enddefinitions $end', '#0 1!'];
    rig.pin('PD0').watch({ changed: (level) => lines.push(`${stamp()} ${level}!`) });
    rig.request(1, 0x123, [0x00, 0xff, 0x5a]);
    rig.inject(frame(0x1abcdef0, [0x80]));

    const folder = mkdtempSync(path.join(tmpdir(), 'lm3s-can-'));
    try {
      const file = path.join(folder, 'bus.vcd');
      writeFileSync(file, [...lines, stamp(), ''].join('\n'));
      const decoder = ['-P', 'can:can_rx=PD0:nominal_bitrate=500000', '-A', 'can=id:full-id:data:ack-slot:warnings'];
      const output = execFileSync('sigrok-cli', ['-I', 'vcd', '-i', file, ...decoder], { encoding: 'utf8' });
      assert.deepEqual(output.trim().replaceAll('can-1: ', '').split('\n'), [
        'Identifier: 291 (0x123)',
        'Data byte 0: 0x00',
        'Data byte 1: 0xff',
        'Data byte 2: 0x5a',
        'ACK slot: ACK',
        'Identifier: 1711 (0x6af)',
        'Full Identifier: 448585456 (0x1abcdef0)',
        'Data byte 0: 0x80',
        'ACK slot: ACK',
      ]);
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
});
