import assert from 'node:assert/strict';
import { Drive } from '../../src/chip/pins/drive';
import { chipWith } from '../support/blocks';

const CYCLE = 1e9 / 12e6;

/** CCP0 on PD4 is high for the first 50 cycles of each 100, from now. */
function timerPwm(options) {
  const rig = chipWith('TIMER0', ['PD4'], options);
  rig.set({ GPTMCFG: 4, GPTMTAMR: 10, GPTMTAILR: 99, GPTMTAMATCHR: 49, GPTMCTL: 0x0d });
  // The GPIO port needs edges until it has latched one.
  rig.advance(100);
  return rig;
}

/** PWM4 on PE0, which the up button shorts to ground, is high in every other period of 50 cycles. */
function togglingPwm() {
  const rig = chipWith('PWM', ['PE0'], { board: 'ek-lm3s8962' });
  rig.set({ PWM2LOAD: 49, PWM2GENA: 1, PWM2CTL: 1, PWMENABLE: 1 << 4 });
  return rig;
}

/** Acts from an alarm just before a cycle, as a script may. */
function justBefore({ machine, advance }, cycles, action) {
  machine.engine.scheduler.alarm(action).afterTime((cycles - 0.5) * CYCLE);
  advance(cycles);
}

for (const isWatched of [false, true]) {
  const prepared = (rig) => {
    if (isWatched) for (const pin of rig.chip.pins.all) pin.watch({ changed: () => undefined });
    return rig;
  };

  describe(`a PWM pin that is ${isWatched ? 'watched' : 'not watched'}`, () => {
    it('stays low in open drain with no pull, once it has been low', () => {
      const rig = prepared(timerPwm());
      rig.write('GPIOD.GPIOODR', 0x10);
      assert.equal(rig.pin('PD4').level, 1);
      rig.advance(110);
      assert.equal(rig.pin('PD4').level, 0);
    });

    it('gives the timer an edge when it falls to its pull-down on a change to capture', () => {
      const rig = prepared(timerPwm());
      rig.write('GPIOD.GPIOPDR', 0x10);
      rig.advance(210);
      rig.set({ GPTMTAMR: 7 });
      assert.equal(rig.get('GPTMRIS'), 4);
    });

    for (const stimulus of [
      { kind: 'pin', pin: 'PE0', drive: 'low' },
      { kind: 'button', button: 'up', held: true },
    ]) {
      it(`warns of a fight with a ${stimulus.kind} that begins at a later edge`, () => {
        const rig = prepared(togglingPwm());
        rig.advance(60);
        rig.machine.board.apply(stimulus);
        assert.deepEqual(rig.warnings, []);
        rig.advance(100);
        assert.match(rig.warnings.join(), /fight over PE0: PWM4 drives it high/);
      });
    }

    it('names the first pin of a wire in a fight', () => {
      const rig = prepared(timerPwm());
      rig.machine.board.apply({ kind: 'pin', pin: 'PD5', drive: 'low' });
      rig.machine.board.apply({ kind: 'wire', from: 'PD5', to: 'PD4' });
      assert.match(rig.warnings.join(), /fight over PD5/);
    });

    it('shows the edge of a cycle to every alarm of that cycle', () => {
      const rig = prepared(timerPwm());
      const levels = [];
      for (const cycles of [49, 1]) justBefore(rig, cycles, () => levels.push(rig.pin('PD4').level));
      assert.deepEqual(levels, [1, 0]);
    });

    it('keeps the level of that edge when a reset in the same cycle lets it float', () => {
      const rig = prepared(timerPwm());
      justBefore(rig, 50, () => rig.chip.system.resetNow('pin'));
      assert.equal(rig.pin('PD4').level, 0);
    });

    it('passes that edge along a wire to a pin that is set up anew in the same cycle', () => {
      const rig = prepared(timerPwm());
      const levels = [];
      rig.machine.board.apply({ kind: 'wire', from: 'PD4', to: 'PG1' });
      rig.pin('PG1').watch({ changed: (level) => levels.push(level) });
      justBefore(rig, 50, () => rig.pin('PG1').force(Drive.Float));
      assert.deepEqual(levels, [0]);
    });

    it('hides that edge from a meter that is started in the same cycle', () => {
      const rig = prepared(timerPwm());
      const meter = rig.machine.board.meter('PD4');
      justBefore(rig, 100, () => meter.start());
      rig.advance(150);
      assert.equal(meter.reading, undefined);
      rig.advance(100);
      assert.equal(Math.round(meter.reading.hertz), 120e3);
    });
  });
}
