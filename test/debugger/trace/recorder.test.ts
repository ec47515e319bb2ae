import assert from 'node:assert/strict';
import { PinSampler } from '../../../src/debugger/trace/pin-sampler';
import { Recorder } from '../../../src/debugger/trace/recorder';
import { pinSignal } from '../../../src/debugger/trace/signals';
import { Track } from '../../../src/debugger/trace/track';
import { VcdWriter, writeTracks } from '../../../src/formats/vcd';
import { MILLISECOND } from '../../../src/engine/clock';
import { steady } from '../../../src/engine/waveform';
import { examplePath } from '../../support/cli';
import { idleChip, machineWithImage } from '../../support/machine';

function trackOf(entries: number[][]) {
  const track = new Track();
  for (const [time, value] of entries) track.add(time, time, value);
  return track;
}

const toggling = (count: number) => Array.from({ length: count }, (_, index) => [index, index & 1]);

describe('a track', () => {
  it('outlines a crowd of changes as one stretch, and lone ones as they are', () => {
    const track = trackOf([[-5000, 1], ...toggling(1000), [5000, 0]]);
    assert.deepEqual(track.outline(-100, 9000, 10), { times: [-5000, 0, 999, 5000], values: [1, null, 1, 0] });
  });

  it('is written as VCD in the order of time, with vectors and reals', () => {
    let text = '';
    const variables = [
      { name: 'PF0', width: 1 },
      { name: 'a [1]', width: 8 },
      { name: 'x', width: 'real' },
    ] as const;
    // prettier-ignore
    const tracks = [[[0, 0], [300, 1]], [[0, 5], [100, -2]], [[0, 0.5]]].map((entries) => trackOf(entries));
    writeTracks(new VcdWriter(variables, 10, (piece) => (text += piece)), tracks, 500);
    assert.match(text, /\$timescale 10 ns \$end.*\$var wire 8 & a\[1\] \$end\n\$var real 64 ' x \$end/s);
    assert.ok(text.endsWith("#0\n0%\nb101 &\nr0.5 '\n#10\nb11111110 &\n#30\n1%\n#50\n"), text);
  });
});

describe('the recorder', () => {
  /** PD5 rises at cycle 1000 and falls at 2000, and the run goes on to 3000. */
  function recorded() {
    const { machine } = idleChip();
    machine.inputLog.startRecording();
    const recorder = new Recorder(machine, () => ({ from: 0, to: 0 }));
    const record = recorder.add(pinSignal(machine.board.pin('PD5')));
    recorder.start();
    const runTo = (cycle) => {
      machine.run({ cycle });
      return machine.save();
    };
    const drive = (drive) => machine.board.send({ kind: 'pin', pin: 'PD5', drive });
    const early = runTo(500);
    runTo(1000);
    drive('high');
    const middle = runTo(1500);
    runTo(2000);
    drive('low');
    runTo(3000);
    const hundreds = (cycle) => Math.round(cycle / 100);
    function state() {
      recorder.catchUp();
      const { cycles, values, length } = record.track;
      const edges = Array.from({ length }, (_, i) => `${hundreds(cycles[i])}:${'01zz'[values[i]]}`);
      return `${edges.join(' ')} to ${record.stretches.map(({ to }) => hundreds(machine.clock.cycleAt(to)))}`;
    }
    return { machine, recorder, early, middle, runTo, drive, state };
  }

  it('keeps the future after a step back, and does not record a replay twice', () => {
    const { machine, early, runTo, drive, state } = recorded();
    machine.restore(early);
    assert.equal(state(), '0:z 10:1 20:0 to 30');
    runTo(4000);
    drive('high');
    assert.equal(state(), '0:z 10:1 20:0 40:1 to 40');
  });

  it('drops the future when an input makes a new one', () => {
    const { machine, middle, runTo, drive, state } = recorded();
    machine.restore(middle);
    drive('low');
    runTo(2500);
    assert.equal(state(), '0:z 10:1 15:0 to 25');
  });

  it('leaves a gap while it is off, which a replay closes', () => {
    const { machine, recorder, middle, runTo, drive, state } = recorded();
    recorder.stop();
    runTo(3500);
    drive('high');
    runTo(4000);
    recorder.start();
    runTo(5000);
    assert.equal(state(), '0:z 10:1 20:0 40:1 to 30,50');
    machine.restore(middle);
    runTo(4500);
    assert.equal(state(), '0:z 10:1 20:0 35:1 to 50');
  });
});

describe('the pin sampler', () => {
  it('measures PWM from a few edges, and then stops watching', () => {
    const machine = machineWithImage(examplePath('adc_pwm'));
    machine.board.send({ kind: 'voltage', pin: 'ADC0', waveform: steady(0.75) });
    machine.run({ time: 50 * MILLISECOND });
    const pin = machine.board.pin('PF0');
    const sampler = new PinSampler(machine, [pin]);
    assert.equal(pin.watched, true);
    machine.run({ time: 80 * MILLISECOND });
    assert.equal(pin.watched, false);
    const { hertz, duty, isRegular } = sampler.read().get('PF0');
    assert.deepEqual([Math.round(hertz), duty.toFixed(2), isRegular], [1000, '0.25', true]);
  });

  it('lets go of all pins of the SSI once its clock has been sampled', () => {
    const machine = machineWithImage(examplePath('oled_buttons'));
    new PinSampler(machine, machine.chip.pins.all);
    machine.run({ time: 10 * MILLISECOND });
    assert.deepEqual([machine.board.pin('PA2').watched, machine.board.pin('PA4').watched], [false, false]);
  });
});
