import assert from 'node:assert/strict';
import path from 'node:path';
import { closeClients, launch } from '../support/dap';

const example = (name: string, ending = 'elf') => path.join(__dirname, `../../examples/${name}/${name}.${ending}`);

async function stoppedIn(name: string, place: string) {
  const client = await launch({ executable: example(name), runToEntryPoint: place });
  await client.go('configurationDone');
  return client;
}

async function block(client, name: string) {
  const { blocks } = await client.ask('lm3s/blocks');
  const index = blocks.findIndex((each) => each.name === name);
  const state = (await client.ask('lm3s/blockStates')).blocks[index];
  const registers = blocks[index].registers.map((each, i) => [each.name, { ...each, value: state.values[i] }]);
  return { ...blocks[index], ...state, registers: Object.fromEntries(registers) };
}

const interrupt = async (client, name: string) =>
  (await client.ask('lm3s/interrupts')).interrupts.find((each) => each.name === name);

describe('requests for the views', () => {
  afterEach(closeClients);

  it('describe blocks, with their values and whether they are clocked', async () => {
    const client = await stoppedIn('hello', 'record_blink');
    const uart = await block(client, 'UART0');
    assert.deepEqual([uart.base, uart.isClocked], [0x4000c000, true]);
    // 50 MHz / (16 * 115200) = 27.127
    assert.deepEqual([uart.registers.UARTIBRD.offset, uart.registers.UARTIBRD.value], [0x24, 27]);
    assert.equal(uart.registers.UARTFR.reset, 0x90);
    assert.ok(uart.registers.UARTFR.fields.every(({ access }) => access === 'ro'));
    const timer = await block(client, 'TIMER1');
    assert.deepEqual([timer.isClocked, timer.gate], [false, 'bit 17 of RCGC1']);
  });

  it('give each register a name under which an expression has the same value', async () => {
    const client = await stoppedIn('adc_pwm', 'ADC3_Handler');
    const states = (await client.ask('lm3s/blockStates')).blocks;
    for (const [i, { name, base, registers }] of (await client.ask('lm3s/blocks')).blocks.entries()) {
      if (base === undefined) continue;
      for (const [j, register] of registers.entries()) {
        const expression = `$${name}.${register.name}`;
        assert.equal(await client.number(`${expression} + 0`), states[i].values[j], expression);
      }
    }
  });

  it('set a register by an expression, and a field by the name of a value', async () => {
    const client = await stoppedIn('hello', 'record_blink');
    await client.ask('lm3s/setRegister', { block: 'UART0', register: 'UARTIBRD', value: '1 << 5 | 3' });
    await client.ask('lm3s/setRegister', { block: 'UART0', register: 'UARTLCRH', field: 'WLEN', value: '7 bits' });
    const { registers } = await block(client, 'UART0');
    assert.deepEqual([registers.UARTIBRD.value, registers.UARTLCRH.value], [35, 0x50]);
    await assert.rejects(
      client.ask('lm3s/setRegister', { block: 'UART0', register: 'UARTIBDR', value: '1' }),
      /UARTIBRD/,
    );
  });

  it('show the state, count and handler of interrupts, and make one pending', async () => {
    const client = await stoppedIn('adc_pwm', 'ADC3_Handler');
    const { irq, isEnabled, isActive, count, handler, source } = await interrupt(client, 'ADCSS3');
    assert.deepEqual(
      [irq, isEnabled, isActive, count, handler, source.path],
      [17, true, true, 1, 'ADC3_Handler', example('adc_pwm', 'c')],
    );
    for (const [name, exception] of [
      ['PendSV', 14],
      ['SysTick', 15],
      ['UART1', 22],
      ['CAN0', 55],
    ] as const) {
      for (const pending of [true, false]) {
        await client.ask('lm3s/setPending', { exception, pending });
        assert.equal((await interrupt(client, name)).isPending, pending, name);
      }
    }
    await assert.rejects(client.ask('lm3s/setPending', { exception: 3, pending: true }), /cannot set HardFault/);
  });

  it('give the clock, and switch real time on', async () => {
    const client = await stoppedIn('hello', 'record_blink');
    const { hertz, realtime } = await client.ask('lm3s/status');
    assert.deepEqual([hertz, realtime], [50e6, false]);
    await client.ask('lm3s/setRealtime', { realtime: true });
    assert.equal((await client.ask('lm3s/status')).realtime, true);
  });
});
