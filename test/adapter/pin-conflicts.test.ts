import assert from 'node:assert/strict';
import { examplePath } from '../support/cli';
import { closeClients, launch } from '../support/dap';

async function stoppedIn(example, place) {
  const client = await launch({ executable: examplePath(example), runToEntryPoint: place });
  await client.go('configurationDone');
  return Object.assign(client, {
    input: (input) => client.ask('lm3s/panel/input', input),
    conflicts: async () => (await client.ask('lm3s/panel/pins')).pins.flatMap(({ conflict }) => conflict ?? []),
  });
}

describe('a conflict in the Pins tab', () => {
  afterEach(closeClients);

  it('is a GPIO output that is driven to the other level, or set to a voltage', async () => {
    const { input, conflicts } = await stoppedIn('hello', 'record_blink');
    await input({ kind: 'pin', pin: 'PD5', drive: 'low' });
    await input({ kind: 'pin', pin: 'PA0', drive: 'low' });
    await input({ kind: 'pin', pin: 'PF0', drive: 'high' });
    assert.deepEqual(await conflicts(), []);
    await input({ kind: 'pin', pin: 'PF0', drive: 'low' });
    assert.deepEqual(await conflicts(), ['The chip drives PF0 high while you drive it low.']);
    await input({ kind: 'voltage', pin: 'PF0', volts: 2 });
    assert.deepEqual(await conflicts(), ['The chip drives PF0 high while you set its voltage.']);
    await input({ kind: 'pin', pin: 'PF0', drive: 'float' });
    assert.deepEqual(await conflicts(), []);
  });

  it('is a PWM output that is driven, whichever level it has at the moment', async () => {
    const { input, conflicts } = await stoppedIn('adc_pwm', 'ADC3_Handler');
    for (const drive of ['low', 'high']) {
      await input({ kind: 'pin', pin: 'PF0', drive });
      assert.deepEqual(await conflicts(), [`The chip drives a signal on PF0 while you drive it ${drive}.`]);
    }
  });

  it('is an output that a button of the board pulls down', async () => {
    const client = await stoppedIn('hello', 'record_blink');
    for (const register of ['GPIODEN', 'GPIODIR', 'GPIODATA']) await client.value(`GPIOF.${register} = 3`);
    assert.deepEqual(await client.conflicts(), []);
    await client.input({ kind: 'button', button: 'select', held: true });
    assert.deepEqual(await client.conflicts(), ['PF1 is driven high and low at once.']);
  });
});
