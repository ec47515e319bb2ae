import assert from 'node:assert/strict';
import { MICROSECOND } from '../../src/engine/clock';
import { steady } from '../../src/engine/waveform';
import { idleChip } from './machine';

export const RESET_TIME = 20 * MICROSECOND;

/** An idle chip, with the ways to get at its clocks, resets and supplies. */
export function systemRig(options = {}) {
  const rig = idleChip(options);
  const { system, context, cpu } = rig.chip;
  const resets = [];
  system.onReset.add((cause) => resets.push(cause));
  return {
    ...rig,
    system,
    cpu,
    resets,
    clock: rig.machine.clock,
    setVolts(supply, volts) {
      context[supply].set(typeof volts === 'number' ? steady(volts) : volts);
      cpu.settle();
    },
    drive(pin, drive) {
      rig.machine.board.send({ kind: 'pin', pin, drive });
    },
    sleep(deep = false) {
      rig.write('SCB.SYSCTRL', deep ? 4 : 0);
      cpu.activity.waitForInterrupt();
    },
    wake: () => cpu.activity.become('running'),
    assertWarned(pattern) {
      assert.equal(rig.warnings.length, 1, rig.warnings.join('\n'));
      assert.match(rig.warnings[0], pattern);
    },
  };
}
