import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { mock } from 'node:test';
import { Analyser } from '../../src/debugger/logic/analyser';
import { unpack } from '../../src/adapter/panel/packed-trace';
import { vcdOf } from '../../src/debugger/logic/trace-vcd';
import { Debugger } from '../../src/debugger/debugger';
import { FLOATING } from '../../src/formats/vcd';
import { follow, program } from '../debugger/program';
import { examplePath, scratch } from '../support/cli';
import { closeClients, launch } from '../support/dap';
import { firmwarePath } from '../support/machine';
import { MILLISECOND, panelAt } from './panel-client';

const pin = (name) => ({ kind: 'pin', name });
const variable = (name) => ({ kind: 'variable', name });
const DISPLAY = { kind: 'spi', name: 'SPI', clock: 'PA2', data: 'PA5', select: 'PA3' };

async function stoppedIn(example: string, place: string, more = {}) {
  const panel = await panelAt(example, place, more);
  const { ask } = panel;
  return {
    ...panel,
    async findEdge(channel, time, direction) {
      for (;;) {
        const edge = await ask('findEdge', { channel, time, direction });
        if (!edge.isSearching) return edge.time;
      }
    },
    async exported() {
      const file = path.join(scratch(), 'out.vcd');
      return { ...(await ask('exportVcd', { path: file })), text: readFileSync(file, 'utf8') };
    },
  };
}

function scriptOf(...lines: string[]) {
  const file = path.join(scratch(), 'logic.lm3s');
  writeFileSync(file, lines.join('\n'));
  return file;
}

describe('the logic analyser', () => {
  afterEach(closeClients);
  afterEach(() => mock.restoreAll());

  it('traces pins, interrupts, variables and a UART from history, and exports them', async () => {
    const { exported, trace, runTo } = await stoppedIn('hello', 'main');
    await runTo('SysTick_Handler', 'milliseconds == 5');
    const channels = [
      { kind: 'uart', name: 'Tx', pin: 'PA1' },
      { kind: 'interrupt', name: 'SysTick' },
      { kind: 'variable', name: 'milliseconds' },
      { kind: 'variable', name: 'blinks' },
      { kind: 'interrupt', name: 'SysTik' },
    ];
    const { rows } = await trace(channels, 10 * MILLISECOND);
    const characters = rows[0].annotations.map(({ text }) => String.fromCharCode(Number(text.slice(-4))));
    assert.equal(characters.join(''), 'Hello from the LM3S8962!\r\nblink 1\r\n');
    assert.deepEqual(rows[2].outline.values, [0, 1, 2, 3, 4, 5]);
    const entries = rows[1].outline.times.filter((_, index) => rows[1].outline.values[index] === 1);
    assert.deepEqual([entries.length, Math.round((entries[5] - entries[4]) / 1000)], [6, 1000]);
    assert.match(rows[3].error, /blinks is not a number/);
    assert.match(rows[4].error, /no interrupt SysTik.*SysTick/);

    assert.match((await exported()).text, /wire 1 . PA1 .*wire 32 . milliseconds .*\nb101 /s);
  });

  it('goes to the store behind an edge, back and forwards', async () => {
    const { client, ask, trace, runTo } = await stoppedIn('hello', 'main');
    const channels = [pin('PF0'), { kind: 'variable', name: 'blinks.count' }];
    await trace(channels);
    await runTo('record_blink', 'blinks.count == 2');
    const { rows, end } = await trace(channels, 2000 * MILLISECOND);
    assert.deepEqual(rows[0].outline.values, [FLOATING, 0, 1, 0, 1, 0, 1]);
    const { time } = await ask('findEdge', { channel: 0, time: rows[0].outline.times[4], direction: -1 });
    assert.equal(time, rows[0].outline.times[3]);

    const visit = async (channel, time, expression) => {
      await client.go('lm3s/panel/goToEdge', { channel, time });
      const seen = [(await client.top()).name, await client.number(expression)];
      await client.go('stepIn', { granularity: 'instruction' });
      return [...seen, await client.number(expression)];
    };
    assert.deepEqual(await visit(0, time, 'GPIOF.GPIODATA & 1'), ['led_set', 1, 0]);
    assert.equal((await trace(channels)).end, end);
    assert.deepEqual(await visit(1, rows[1].outline.times[2], 'blinks.count'), ['record_blink', 1, 2]);
  });

  it('fills in any window of a run that nobody watched, as it would have recorded it', async () => {
    const channels = [pin('PF0'), { kind: 'uart', name: 'Tx', pin: 'PA1' }, variable('blinks.count')];
    const seen = [];
    for (const watches of [true, false]) {
      const { trace, runTo } = await stoppedIn('hello', 'main');
      if (watches) await trace(channels);
      await runTo('record_blink', 'blinks.count == 20');
      const windows = [];
      for (const [from, span] of [
        [5000, 20],
        [1, 1],
        [9000, 900],
        [0, 10_000],
      ]) {
        const { rows } = await trace(channels, span * MILLISECOND, from * MILLISECOND);
        // The first entry is out of sight: the last change before the window, or the snapshot that a replay began at.
        for (const { outline } of rows) outline?.times.shift();
        windows.push(rows);
      }
      seen.push(windows);
    }
    assert.deepEqual(seen[1], seen[0]);
    const [led, , count] = seen[1][3];
    assert.deepEqual([led.gaps, count.outline.values.length], [[], 21]);
  });

  it('fills in the recorded future, keeps it while hidden, and drops it for a new one', async () => {
    const { client, ask, trace, runTo } = await stoppedIn('hello', 'main');
    await runTo('record_blink', 'blinks.count == 4');
    await client.ask('setFunctionBreakpoints', {
      breakpoints: [{ name: 'record_blink', condition: 'blinks.count == 1' }],
    });
    await client.go('reverseContinue');
    const counts = async () => (await trace([variable('blinks.count')], 3000 * MILLISECOND)).rows[0].outline.values;
    assert.deepEqual(await counts(), [0, 1, 2, 3, 4]);
    await ask('hide');
    await ask('pins');
    assert.deepEqual([await counts(), await client.number('blinks.count')], [[0, 1, 2, 3, 4], 1]);
    await ask('hide');
    await client.value('blinks.count = 70');
    assert.deepEqual(await counts(), [0, 1, 70]);
  });

  it('finds an edge in what has not been replayed yet', async () => {
    const { trace, findEdge, runTo } = await stoppedIn('hello', 'main');
    await runTo('record_blink', 'blinks.count == 6');
    await trace([variable('blinks.count')], MILLISECOND, 1200 * MILLISECOND);
    const found = [await findEdge(0, 1200 * MILLISECOND, 1), await findEdge(0, 1200 * MILLISECOND, -1)];
    const { times } = (await trace([variable('blinks.count')], 4000 * MILLISECOND)).rows[0].outline;
    assert.deepEqual(found, [times[4], times[3]]);
    assert.equal(await findEdge(0, times[6], 1), undefined);
  });

  it('adds a row while the firmware runs, fills it in, and keeps the others', async () => {
    const { client, ask, trace, runTo } = await stoppedIn('hello', 'main', { realtime: false });
    await runTo('record_blink', 'blinks.count == 4');
    const [before] = (await trace([pin('PF0')])).rows;
    await client.ask('setFunctionBreakpoints', { breakpoints: [] });
    await client.ask('continue', { threadId: 1 });
    const channels = [variable('blinks.count'), pin('PF0')];
    const { rows } = await ask('trace', { channels, from: 0, span: 1000 * MILLISECOND, columns: 2000 });
    assert.deepEqual(rows[1].outline, before.outline);
    assert.deepEqual((await trace(channels, 900 * MILLISECOND)).rows[0].outline.values, [0, 1, 2]);
    assert.equal(client.bodies('stopped').length, 2);
    await client.go('pause');
    const printed = client.output().match(/blink \d+(?=\r)/g);
    assert.deepEqual(
      printed,
      printed.map((_, index) => `blink ${index + 1}`),
    );
  });

  it('leaves a held script where it is, and does not repeat its log points', async () => {
    const script = scriptOf('wait 10ms', 'print "one"', 'wait 10ms', 'print "two"', 'wait 10ms');
    const client = await launch({ executable: examplePath('hello'), script });
    await client.breakAt(script, { line: 2, logMessage: 'logged' }, 4);
    await client.go('configurationDone');
    const said = () => client.bodies('output').flatMap(({ output }) => output.match(/logged|one|two/g) ?? []);
    const query = { channels: [pin('PF0')], from: 0, span: 50 * MILLISECOND, columns: 100 };
    while ((await client.ask('lm3s/panel/trace', query)).filling);
    await client.ask('lm3s/panel/pins');
    await client.go('stepIn', { threadId: 2 });
    assert.deepEqual(said().sort(), ['logged', 'one', 'two']);
  });

  it('decodes a fast bus from the middle of a long transfer, after it was thinned', async () => {
    const { trace, runTo, client } = await stoppedIn('oled_buttons', 'oled_fill');
    const start = (await client.value('$time')) * 1e9;
    await runTo('buttons_read');
    const [whole] = (await trace([DISPLAY], 1000 * MILLISECOND)).rows;
    assert.ok(whole.outline.values.includes(null));
    const [{ annotations, gaps }] = (await trace([DISPLAY], 0.1 * MILLISECOND, start + 10 * MILLISECOND)).rows;
    assert.deepEqual([[...new Set(annotations.map(({ text }) => text))], gaps], [['0x00'], []]);
  });

  it('shows a floating pin, and a voltage as a curve, and exports both', async () => {
    const script = scriptOf('wait 1ms', 'set ADC0 ramp 1V to 3V over 2ms', 'set PD5 high', 'wait 1s');
    const { trace, runTo, ask, exported } = await stoppedIn('hello', 'main', { script });
    await runTo('SysTick_Handler', 'milliseconds == 3');
    await ask('input', { kind: 'pin', pin: 'PD5', drive: 'float' });
    await runTo('SysTick_Handler', 'milliseconds == 5');
    const [floating, { curves, value }] = (await trace([pin('PD5'), { ...pin('ADC0'), curve: true }], 10 * MILLISECOND))
      .rows;
    assert.deepEqual([floating.outline.values, floating.value], [[FLOATING, 1, FLOATING + 1], 'Z']);
    const points = curves[0].times.map(
      (time, i) => `${Math.round(time / MILLISECOND)}:${curves[0].values[i].toFixed(1)}`,
    );
    assert.deepEqual([points.slice(0, 4), value], [['0:0.0', '1:0.0', '1:1.0', '3:3.0'], '3.00 V']);
    assert.match((await exported()).text, /real 64 & ADC0_volts .*#0\nz%\nr0 &\n.*\n1%\n.*r3 &\n.*\nz%\n/s);
  });

  it('names the values of an enum', async () => {
    const { client, trace, runTo } = await stoppedIn('hello', 'main', {
      executable: firmwarePath('counter'),
      board: 'bare',
    });
    await runTo('systick_handler');
    await client.value('order = SLEEP');
    const [{ value, names, outline }] = (await trace([variable('order')])).rows;
    assert.deepEqual([value, outline.values.map((each) => names[each])], ['SLEEP', ['COUNT', 'SLEEP']]);
  });

  it('hands its trace over as the session ends, with what is not recorded marked', async () => {
    const { client, trace, runTo, exported } = await stoppedIn('hello', 'main');
    const channels = [
      pin('PF0'),
      { kind: 'uart', name: 'Tx', pin: 'PA1' },
      { ...variable('milliseconds'), curve: true },
    ];
    await runTo('record_blink', 'blinks.count == 4');
    const { rows } = await trace(channels, 10 * MILLISECOND);
    await runTo('record_blink', 'blinks.count == 5');
    const { text, incomplete } = await exported();
    assert.deepEqual(incomplete, ['PF0', 'PA1', 'milliseconds']);
    assert.match(text, /\nx%\nx&\nbx '\n/);
    await client.ask('terminate');

    const last = unpack(client.bodies('lm3s/lastTrace')[0]);
    const view = (span, more = []) =>
      last.view({ channels: [...channels, ...more], from: 0, span, columns: 2000 }).rows;
    const drawn = (rows) => rows.map(({ outline, annotations, curves }) => [outline, annotations, curves]);
    assert.deepEqual(drawn(view(10 * MILLISECOND)), drawn(rows));
    assert.equal(vcdOf(last).text, text);
    const [led, , , added] = view(3000 * MILLISECOND, [pin('PD5')]);
    assert.deepEqual(
      [led.gaps.map(({ reason }) => reason), added.error],
      [['unrecorded'], 'This was not recorded before the session ended.'],
    );
  });

  it('works in slices, says how far it is, and replays again what it had no room to keep', async () => {
    const debug = new Debugger(await program('kernel'));
    follow(debug, { kind: 'continue' }, 600_000);
    const { time } = debug.machine.clock;
    const channels = [{ kind: 'interrupt', name: 'PendSV' }] as const;
    const whole = { channels, from: 0, span: time, columns: 2 };
    const early = { channels, from: time / 16, span: time / 100, columns: 2000 };
    const filled = (analyser, query, views = []) => {
      do views.push(analyser.view(query, true));
      while (views.at(-1).filling);
      return views.at(-1).rows;
    };
    const roomy = new Analyser(debug, early);
    const expected = filled(roomy, early);
    roomy.close();
    assert.ok(expected[0].outline.times.length > 10);

    let now = 0;
    mock.method(performance, 'now', () => (now += 8));
    const [analyser, views] = [new Analyser(debug, whole, 256), []];
    filled(analyser, whole, views);
    const shares = views.slice(0, -1).map(({ filling }) => filling.share);
    assert.ok(shares.length > 3 && shares.every((share, index) => share > (shares[index - 1] ?? 0) && share < 1));
    assert.deepEqual(
      views[0].rows[0].gaps.map(({ reason, to }) => [reason, to]),
      [['pending', time]],
    );
    assert.equal(analyser.trace.recorded[0].record.isExactAt(time / 16), false);
    assert.deepEqual(filled(analyser, early), expected);
  });

  it('marks what is older than the history', async () => {
    const firmware = await program('kernel');
    firmware.machine.run({ cycle: 50_000 });
    const start = firmware.machine.clock.time;
    const debug = new Debugger(firmware);
    follow(debug, { kind: 'continue' }, 1000);
    const query = { channels: [pin('PF0')], from: 0, span: start, columns: 100 };
    const { rows, filling } = new Analyser(debug, query).view(query, true);
    assert.deepEqual([rows[0].gaps, filling], [[{ from: 0, to: start, reason: 'forgotten' }], undefined]);
  });
});
