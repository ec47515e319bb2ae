import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { MICROSECOND, MILLISECOND, SECOND } from '../../src/engine/clock';
import { examplePath } from '../support/cli';
import { firmwarePath } from '../support/machine';
import { runScript, simulate } from '../support/session';

const ECHO = firmwarePath('uart-echo');
const TICKING = [firmwarePath('moods'), 'args tick\n'];

async function passes(image, text, files) {
  const result = await runScript(image, text, files);
  assert.equal(result.failure, undefined);
  return result;
}

describe('a script', () => {
  it('takes time only where it says so', async () => {
    const text =
      'wait 1500us\nset PD5 high\nsend uart0 "abc"\npress up for 2ms\nexpect PE0 float\nturn QEI0 8 in 1ms\nturn QEI1 8 in 1s nowait\nreset';
    assert.equal((await passes(ECHO, text)).time, 4500 * MICROSECOND);
  });

  it('names the line, what was wanted, what was seen and when', async () => {
    const { failure } = await runScript(ECHO, '# Echo\nsend uart0 "aé\\r\\xFF"\nwait 250ms\nexpect uart0 "B" # never');
    assert.equal(
      failure,
      'test.lm3s:4: failed: expect uart0 "B"\n  wanted: "B" on uart0 within 1 s\n  seen:   "Aé\\r\\xFF"\n  when:   at 1.25 s',
    );
  });

  it('uses text up as it matches, including what came before the expect', async () => {
    const start = 'send uart0 "one two\\none"\nwait 5ms\nexpect uart0 /t.o$/i\n';
    await passes(ECHO, `${start}expect uart0 /^ONE/ within 0s\nexpect not uart0 "ONE" for 1ms`);
    assert.equal((await runScript(ECHO, `${start}expect uart0 "TWO"`)).problem.line, 4);
    assert.equal((await runScript(ECHO, `${start}clear uart0\nexpect uart0 "ONE"`)).problem.line, 5);
  });

  it('finds text after, and across, much other output', async () => {
    const long = 'x'.repeat(3000);
    await passes(ECHO, `send uart0 file "in"\nexpect uart0 "A${long.toUpperCase()}B"\nexpect uart0 /X{9}C/`, {
      in: `${long}a${long}b${long}c`,
    });
  });

  it('comes to a verdict on an expression that would backtrack without end', async () => {
    const start = 'send uart0 "ready or not, the motor controller firmware of version two is starting\\n"\nwait 9ms\n';
    for (const regex of ['/(\\w+\\s?)+ready/i', '/(?=(\\w+\\s?)+!)/', '/(?<=!(\\w+\\s?)+)/'])
      assert.match((await runScript(ECHO, `${start}expect uart0 ${regex} within 1ms`)).failure, /seen: +"READY OR/);
  });

  it('lets a run keep its deadline while an expression is slow', async () => {
    const script = `send uart0 "${'a'.repeat(16)}"\nexpect uart0 /^(A+)+\\1(0|1)/`;
    const rig = await simulate({ images: [ECHO], script: 'a.lm3s' }, { 'a.lm3s': script });
    const printedAtPauses = new Set();
    while (rig.output.length < 16) {
      rig.machine.run({ time: SECOND, deadline: 0 });
      await rig.session.flush();
      printedAtPauses.add(rig.output.length);
    }
    for (let length = 12; length <= 16; length++) assert.ok(printedAtPauses.has(length), `${length}`);
  });

  it('follows an expression through a long stream, where only a line begins a line', async () => {
    const files = { in: `${'x'.repeat(9000)}1\nx2\nrest` };
    await passes(ECHO, 'send uart0 file "in"\nexpect uart0 /^X{1,3000}\\d\\n/\nexpect uart0 /^R(?=EST)/', files);
    await passes(ECHO, 'send uart0 file "in"\nexpect uart0 /^X+(?=2)/\nexpect not uart0 "X"', files);
  });

  it('fails a negated expect at the moment that it comes true', async () => {
    const { time, failure } = await runScript(
      ECHO,
      'set ADC0 ramp 0V to 3V over 30ms\nexpect not ADC0 above 1V for 1s',
    );
    assert.ok(time >= 10 * MILLISECOND && time <= 10.01 * MILLISECOND, failure);
  });

  it('measures frequency to 1 % and duty to a point', async () => {
    // The pin is high while the sine is above 1.5 V, which is for a third of each period.
    const start = 'set PD5 sine 440Hz from 0V to 2V\n';
    await passes(ECHO, `${start}expect PD5 frequency 444Hz duty 34% for 20ms\nexpect PD5 frequency 460Hz within 5%`);
    assert.match(
      (await runScript(ECHO, `${start}expect PD5 frequency 445Hz within 20ms`)).failure,
      /seen: +4(40|39\.99)\S* Hz and a duty of 33.33%/,
    );
    assert.equal((await runScript(ECHO, `${start}expect PD5 duty 35% within 20ms`)).problem.line, 2);
    assert.match((await runScript(ECHO, 'expect PD5 frequency 1kHz')).failure, /no whole period; PD5 floating/);
  });

  it('wants a level to last for as long as it says', async () => {
    const start = 'wire PD5 to PD4\nset PD5 csv "in.csv"\nexpect PD4 high for ';
    const files = { 'in.csv': 't (ms);U\n0;0\n2;3\n4;0' };
    await passes(ECHO, `${start}1.9ms`, files);
    assert.equal(Math.round((await runScript(ECHO, `${start}2.1ms`, files)).time / MICROSECOND), 3000);
  });

  it('takes the times and the values of a file from the columns that it names', async () => {
    const files = { 'in.csv': 'a,b,c,d\n0,9,0,0\n1,9,3,0.002\n2,9,0,0.004' };
    for (const columns of ['time d column c', 'column 3 time 4'])
      assert.equal(
        (await passes(ECHO, `set ADC0 csv "in.csv" ${columns}\nexpect ADC0 above 2.9V within 2ms`, files)).time >
          MILLISECOND,
        true,
      );
  });

  it('sees each value of a variable that an interrupt changes, and shows the parts of a false expression', async () => {
    const [image, args] = TICKING;
    const { failure, notices, time } = await runScript(
      image,
      `${args}expect ticks == 700\nprint ticks\nexpect ticks + guarded[1] < 5 within 1.5ms`,
    );
    assert.deepEqual(notices, ['ticks = 700']);
    assert.match(failure, /seen: +ticks \+ guarded\[1\] = 701, ticks = 701, guarded\[1\] = 0\n/);
    assert.equal(Math.floor(time / MILLISECOND), 701);
  });

  it('waits on registers too', async () => {
    await passes(
      ECHO,
      'expect UART0.UARTIBRD == 6 && $time > 0\nexpect *(unsigned *)0x4000C028 == 33\nexpect $cycles > 50000',
    );
  });

  it('checks its remaining lines against the machine as the firmware left it', async () => {
    await passes(
      firmwarePath('hello'),
      'wait 5s\nexpect console "ticks="\nexpect ticks == 5\nexpect not console "x"\nexpect exit 7',
    );
    assert.match((await runScript(firmwarePath('hello'), 'expect exit')).failure, /seen: +an exit with status 7/);
  });

  it('acts as a master on I2C and SPI', async () => {
    // An LM75 gives whole degrees in its first byte, and the half in the top bit of its second.
    await passes(
      ECHO,
      'attach lm75\nset lm75 30.5C\nwait 200ms\nsend i2c 0x48 00 read 2 at 400kHz\nexpect i2c 1E 80 within 1ms',
    );
    await passes(ECHO, 'attach lm75\nsend i2c 0x48\nsend i2c 0x48 at 400kHz\nexpect PB3 low within 1ms');
    await passes(
      ECHO,
      'board bare\nwire SSI0Rx to SSI0Tx\nsend spi 5A "x" mode 3 at 1MHz\nexpect spi 5A 78 within 1ms',
    );
  });

  it('types at the semihosting console', async () => {
    await passes(firmwarePath('moods'), 'args cat\nwait 1ms\nsend console "purr"\nexpect console "purr"');
  });

  it('compares the screen with a screenshot, and saves what it saw when they differ', async () => {
    const text =
      'wait 100ms\nscreenshot "a.png"\nexpect screen "a.png"\npress right for 90ms\nscreenshot "b.png"\nexpect screen "a.png" within 0s';
    const { problem, failure, cwd } = await runScript(examplePath('oled_buttons'), text);
    assert.equal(problem.line, 6);
    assert.match(failure, /differs in \d+ of its pixels.*saved as a\.actual\.png/);
    assert.deepEqual(readFileSync(path.join(cwd, 'a.actual.png')), readFileSync(path.join(cwd, 'b.png')));
  });

  it('is refused before it starts for all that the board, the firmware or the disk lacks', async () => {
    const text = 'board bare\nwait 1s\npress up\nexpect tiks == 1\nset ADC0 "none.csv"\nscreenshot "a.png"';
    await assert.rejects(
      runScript(firmwarePath('hello'), text),
      /:3:1: .*no up button.*\n.*:4:1: .*tiks.*ticks.*\n.*:5:1: Cannot read none\.csv.*\n.*:6:1: .*no display/,
    );
  });
});

describe('a script under a debugger', () => {
  const open = async (text) => {
    const rig = await simulate({ images: [ECHO], script: 'a.lm3s' }, { 'a.lm3s': text });
    rig.machine.inputLog.startRecording();
    return rig;
  };

  it('steps back with the machine, with typed commands, and repeats no output or result', async () => {
    const rig = await open(
      'send uart0 "ab"\nexpect uart0 "AB"\nprint "half"\nset PD5 sine 1kHz from 0V to 3V\nexpect PD5 duty 50%\nexpect uart0 "C"\nwait 2ms',
    );
    const { machine, session, runner } = rig;
    const runTo = (cycle) => {
      while (machine.clock.cycle < cycle) machine.run({ cycle });
    };
    runTo(2000);
    const [early, line] = [machine.save(), runner.currentLine];
    runTo(10_000);
    await session.script.enter('send uart0 "c"');
    await session.script.enter('expect uart0 "ABC"');
    runTo(200_000);
    const late = machine.save();
    machine.restore(early);
    assert.deepEqual([line, runner.currentLine], [2, 2]);
    for (let cycle = 2000; cycle <= 200_000; cycle += 1100) runTo(cycle);
    await session.flush();
    assert.deepEqual(machine.save().parts, late.parts);
    assert.deepEqual([rig.output, rig.notices], ['ABC', ['half']]);
    assert.deepEqual(
      rig.results.map(({ typed, failure }) => failure ?? typed),
      [true, true, false],
    );
  });

  it('can be paused between two lines of one cycle, without changing the run', async () => {
    const { machine, runner, notices } = await open('wait 1ms\nprint "a"\nset PD5 high\nprint "b"\nwait 1s');
    const start = machine.save();
    const remove = runner.stopPoints.onStopPoint.add(({ line }) => {
      if (line !== 3) return;
      machine.engine.scheduler.isHeld = true;
      machine.cpu.hooks.halt(runner);
    });
    assert.deepEqual(machine.run({ time: SECOND }), [{ reason: 'requested', by: runner }]);
    assert.deepEqual([runner.currentLine, machine.board.pin('PD5').level, notices], [3, 0, ['a']]);
    machine.run({ cycle: machine.clock.cycle });
    assert.deepEqual([runner.currentLine, machine.board.pin('PD5').level, notices], [5, 1, ['a', 'b']]);
    machine.run({ cycle: 50_000 });
    const end = machine.save();
    remove();
    machine.restore(start);
    assert.deepEqual(machine.run({ cycle: 50_000 }), []);
    assert.deepEqual(machine.save().parts, end.parts);
    assert.deepEqual(notices, ['a', 'b']);
  });
});
