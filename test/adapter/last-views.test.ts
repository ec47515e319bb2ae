import assert from 'node:assert/strict';
import { examplePath } from '../support/cli';
import { closeClients, launch } from '../support/dap';
import { firmwarePath } from '../support/machine';

const order = (client) => client.events.map(({ event }) => event).filter((name) => /lastViews|terminated/.test(name));

describe("the panel's last views", () => {
  afterEach(closeClients);

  for (const request of ['terminate', 'disconnect']) {
    it(`come once at ${request}, with a signal measured that no tab was watching`, async () => {
      const client = await launch({ executable: examplePath('adc_pwm'), runToEntryPoint: 'main', __lastViews: true });
      await client.go('configurationDone');
      await client.ask('lm3s/panel/input', { kind: 'voltage', pin: 'ADC0', volts: 2.25 });
      await client.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'ADC3_Handler', condition: '$time > 0.1' }] });
      await client.go('continue');
      await client.ask('setFunctionBreakpoints', { breakpoints: [] });
      await client.ask('continue', { threadId: 1 });
      if (request === 'terminate') await client.ask('terminate');
      await client.close();
      const [views, ...more] = client.bodies('lm3s/lastViews');
      const { board } = views['lm3s/panel/board'];
      const led = views['lm3s/panel/pins'].pins.find(({ name }) => name === 'PF0');
      assert.deepEqual(
        [
          more,
          order(client)[0],
          board.leds.status.toFixed(2),
          atob(board.pixels).length,
          Math.round(led.activity.hertz),
        ],
        [[], 'lm3s/lastViews', '0.75', 128 * 96, 1000],
      );
      assert.deepEqual([views['lm3s/panel/loader'].pages[0].state, views['lm3s/panel/can'].frames], ['used', []]);
    });
  }

  it('come when the firmware exits, and only to a client that asked for them', async () => {
    for (const __lastViews of [true, false]) {
      const client = await launch({ executable: firmwarePath('analysis/counted'), __lastViews });
      await client.go('configurationDone');
      await client.close();
      assert.deepEqual(order(client), [...(__lastViews ? ['lm3s/lastViews'] : []), 'terminated']);
    }
  });
});
