import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { closeClients, launch } from '../support/dap';

const example = (file: string) => path.join(__dirname, '../../examples', file);
const lineWith = (file: string, text: string) =>
  readFileSync(example(file), 'utf8')
    .split('\n')
    .findIndex((line) => line.includes(text)) + 1;

const LED = 'GPIOF.GPIODATA changes';
const LED_LINE = lineWith('common/board.c', 'GPIO_PORTF_PINS(LED_PIN) = lit');

const breakOn = async (client, ...breakpoints: object[]) =>
  (await client.ask('setFunctionBreakpoints', { breakpoints })).breakpoints;

async function stoppedIn(name: string, place: string) {
  const client = await launch({ executable: example(`${name}/${name}.elf`), runToEntryPoint: place });
  await client.go('configurationDone');
  return client;
}

describe('a breakpoint on the change of a register', () => {
  afterEach(closeClients);

  it('stops on the line of the writer and names it, even through another address, and going back too', async () => {
    const client = await stoppedIn('hello', 'record_blink');
    const [{ id, verified }] = await breakOn(client, { name: LED });
    const off = await client.go('continue');
    assert.deepEqual(
      [verified, off.reason, off.hitBreakpointIds, off.description],
      [
        true,
        'data breakpoint',
        [id],
        `GPIOF.GPIODATA was changed from 0x00000001 to 0x00000000 by led_set (board.c:${LED_LINE}).`,
      ],
    );
    const place = async () => {
      const { name, line } = await client.top();
      return [name, line, await client.number('GPIOF.GPIODATA + 0')];
    };
    assert.deepEqual(await place(), ['led_set', LED_LINE, 0]);
    const cycle = await client.number('$cycles');
    assert.match((await client.go('continue')).description, /to 0x00000001/);
    assert.deepEqual(await client.go('reverseContinue'), off);
    assert.deepEqual([await client.number('$cycles'), await place()], [cycle, ['led_set', LED_LINE, 0]]);
  });

  it('steps on from the line of the writer to the very next', async () => {
    const client = await stoppedIn('hello', 'main');
    await breakOn(client, { name: 'UART0.UARTIBRD changes' });
    await client.go('continue');
    const line = lineWith('common/board.c', 'UART0_IBRD_R =');
    assert.equal((await client.top()).line, line);
    await client.go('next');
    assert.equal((await client.top()).line, line + 1);
  });

  it('stops when hardware changes a field while the CPU sleeps', async () => {
    const client = await stoppedIn('adc_pwm', 'uart_print');
    await breakOn(client, { name: 'timer0.gptmris.tatoris changes' });
    const timeOut = (await client.number('$cycles')) + (await client.number('TIMER0.GPTMTAR + 0'));
    const { description } = await client.go('continue');
    assert.equal(description, 'TIMER0.GPTMRIS.TATORIS was changed from 0 to 1 by the hardware.');
    const late = (await client.number('$cycles')) - timeOut;
    assert.ok(late >= 0 && late <= 200, `${late} cycles late`);
  });

  it('does not blame an instruction for a count that moves while it runs', async () => {
    const client = await stoppedIn('adc_pwm', 'uart_print');
    await breakOn(client, { name: 'TIMER0.GPTMTAR changes' });
    for (let i = 0; i < 20; i++) assert.match((await client.go('continue')).description, /by the hardware\.$/);
  });

  it('names a read that empties a FIFO', async () => {
    const client = await stoppedIn('adc_pwm', 'ADC3_Handler');
    await breakOn(client, { name: 'ADC.ADCSSFSTAT3.EMPTY changes' });
    assert.match((await client.go('continue')).description, /from 0 to 1 by a read in ADC3_Handler \(adc_pwm\.c:\d+\)/);
  });

  for (const [by, name, example, place] of [
    ['firmware', 'GPIOF.GPIODATA', 'hello', 'record_blink'],
    ['hardware', 'ADC.ADCRIS.INR3', 'adc_pwm', 'ADC3_Handler'],
  ]) {
    it(`takes a condition and a hit count for changes by ${by}, in both directions`, async () => {
      const client = await stoppedIn(example, place);
      await breakOn(client, { name: `${name} changes`, condition: `${name} == 1`, hitCondition: '% 2' });
      const cycles: number[] = [];
      for (const action of ['continue', 'continue', 'reverseContinue']) {
        assert.match((await client.go(action)).description, /to (0x0+)?1 by/);
        cycles.push(await client.number('$cycles'));
      }
      assert.equal(cycles[2], cycles[0]);
      await breakOn(client, { name: `${name} changes` });
      for (let change = 0; change < 4; change++) await client.go('continue');
      assert.equal(await client.number('$cycles'), cycles[1]);
    });
  }

  it("does not stop for the user's own edit, or once it is gone", async () => {
    const client = await stoppedIn('hello', 'record_blink');
    await breakOn(client, { name: LED });
    await client.go('next');
    await client.ask('lm3s/setRegister', { block: 'GPIOF', register: 'GPIODATA', value: '0' });
    assert.equal((await client.go('next')).reason, 'step');
    await breakOn(client, { name: 'record_blink' });
    assert.equal((await client.go('continue')).reason, 'function breakpoint');
  });

  it('outlives a restart', async () => {
    const client = await stoppedIn('hello', 'main');
    await breakOn(client, { name: LED });
    await client.go('restart');
    assert.match((await client.go('continue')).description, /GPIODATA was changed/);
  });

  it('can be set on a name with an index or small letters, and is refused for a misspelt one', async () => {
    const client = await stoppedIn('hello', 'main');
    const names = (await client.ask('lm3s/blocks')).blocks.flatMap((block) =>
      block.registers.flatMap(({ name, fields }) =>
        ['', ...fields.map((field) => `.${field.name}`)].map((field) => `${block.name}.${name}${field}`),
      ),
    );
    const unusual = names.filter((name) => /[^A-Z\d_.]/.test(name));
    const set = await breakOn(client, ...[...unusual, 'UART0.UARTIBDR'].map((name) => ({ name: `${name} changes` })));
    assert.match(set.pop().message, /no UART0 register named UARTIBDR.*UARTIBRD/);
    assert.deepEqual(new Set(set.map(({ verified }) => verified)), new Set([true]));
  });
});
