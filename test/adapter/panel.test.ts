import assert from 'node:assert/strict';
import { closeClients } from '../support/dap';
import { MILLISECOND, panelAt } from './panel-client';

async function stoppedIn(example: string, place: string, more = {}) {
  const panel = await panelAt(example, place, more);
  const { ask } = panel;
  return {
    ...panel,
    board: async (args = {}) => (await ask('board', args)).board,
    pin: async (name) => (await ask('pins')).pins.find((each) => each.name === name),
    async click(button) {
      for (const held of [true, false]) await ask('input', { kind: 'button', button, held });
    },
  };
}

const greyAt = ({ pixels }, x, y) => Buffer.from(pixels, 'base64')[128 * y + x];

describe('the requests of the panel', () => {
  afterEach(closeClients);

  it('hold the quickest click for two looks of the firmware, and show the display going back', async () => {
    const { client, board, pin, runTo, click } = await stoppedIn('oled_buttons', 'buttons_read');
    const before = await board();
    assert.equal((await board({ screen: before.screen })).pixels, undefined);
    await click('right');
    await runTo('move_pen', 'steps == 1');
    assert.deepEqual(
      [(await board()).held, (await pin('PE3')).level, greyAt(await board(), 68, 48)],
      [['right'], 0, 15],
    );
    await runTo('buttons_read', '$time > 0.5');
    assert.deepEqual([(await board()).held, (await pin('PE3')).level], [[], 1]);

    await client.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'move_pen', condition: 'steps == 0' }] });
    await client.go('reverseContinue');
    const past = await board();
    assert.deepEqual([past.pixels, past.held, past.leds.status], [before.pixels, ['right'], 1]);
  });

  it('let go of a button whose release was lost to a new future', async () => {
    const { client, ask, board, runTo, click } = await stoppedIn('oled_buttons', 'buttons_read');
    await click('up');
    await runTo('buttons_read', '$time > 0.4');
    await client.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'move_pen' }] });
    await client.go('reverseContinue');
    await ask('input', { kind: 'pin', pin: 'PD5', drive: 'high' });
    assert.deepEqual((await board()).held, ['up']);
    await runTo('buttons_read', '$time > 0.4');
    assert.deepEqual((await board()).held, []);
  });

  it('measure a dimmed LED that nobody was watching, and describe pins', async () => {
    const { ask, board, pin, runTo } = await stoppedIn('adc_pwm', 'main');
    await ask('input', { kind: 'voltage', pin: 'ADC0', volts: 2.25 });
    await ask('input', { kind: 'temperature', celsius: 40 });
    await ask('input', { kind: 'turn', encoder: 0, counts: -12 });
    await runTo('ADC3_Handler', '$time > 0.1');
    assert.equal((await board()).leds.status.toFixed(2), '0.75');
    const led = await pin('PF0');
    assert.deepEqual([led.direction, led.function, Math.round(led.activity.hertz)], ['out', 'PWM0', 1000]);
    assert.deepEqual(await pin('PD5'), { name: 'PD5', direction: 'off', function: '', volts: 0, drive: 'float' });
    const { celsius, encoders } = await ask('pins');
    assert.deepEqual([celsius, encoders, (await pin('ADC0')).volts], [40, [-12, 0], 2.25]);
  });

  it('leave the run as it would have been unwatched', async () => {
    const channels = [
      { kind: 'spi', name: 'SPI', clock: 'PA2', data: 'PA5', select: 'PA3' },
      { kind: 'variable', name: 'pen.x' },
    ];
    const ends = [];
    for (const watches of [false, true]) {
      const { client, ask, board, trace, runTo } = await stoppedIn('oled_buttons', 'oled_fill');
      if (watches) {
        const { rows } = await trace(channels, 0.05 * MILLISECOND, (await client.value('$time')) * 1e9 - 50_000);
        assert.deepEqual(rows[0].annotations.map(({ text }) => text).join(), '0xA8,0x5F,0xA0,0x52,0x81,0xC0');
      }
      await runTo('draw_title');
      if (watches) await ask('pins');
      await runTo('buttons_read');
      ends.push([await client.value('$cycles'), await client.value('$instructions'), (await board()).pixels]);
    }
    assert.deepEqual(ends[1], ends[0]);
  });

  it('refuse bad input by name', async () => {
    const { ask, board } = await stoppedIn('hello', 'main', { board: 'bare' });
    assert.equal(await board(), null);
    await assert.rejects(ask('input', { kind: 'button', button: 'up', held: true }), /bare board has no up button/);
    await assert.rejects(ask('input', { kind: 'pin', pin: 'PH0', drive: 'low' }), /no pin PH0/);
    await assert.rejects(ask('input', { kind: 'voltage', pin: 'ADC0', volts: 'x' }), /volts/);
    await assert.rejects(ask('trace', { channels: [], span: 0, columns: 1 }), /span/);
    await assert.rejects(ask('goToEdge', { channel: 0, time: 0 }), /not recording/);
  });
});
