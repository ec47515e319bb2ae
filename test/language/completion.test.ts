import assert from 'node:assert/strict';
import { complete } from '../../src/language/scripts/completion';
import { FORMS } from '../../src/script/parser';
import { marked, project } from './support';

describe('completion in scripts', () => {
  const folder = project();
  async function items(text) {
    const { script, position } = marked(text.includes('‸') ? text : `${text}‸`, folder);
    return complete(script, position);
  }
  const labels = async (text) => (await items(text)).map(({ label }) => label);
  async function offers(text, wanted, unwanted = []) {
    const all = await labels(text);
    assert.deepEqual(
      [...wanted, ...unwanted].filter((label) => all.includes(label)),
      wanted,
      text,
    );
  }

  it('offers every command and setting at the start of a line, with its help', async () => {
    await offers('  pr', [...new Set(FORMS.flatMap(({ keywords }) => keywords))]);
    const press = (await items('  pr')).find(({ label }) => label === 'press');
    assert.match(press.documentation.value, /press BUTTON \[for TIME\]/);
    assert.equal(press.textEdit.range.start.character, 2);
  });

  it('offers just the words that may come next', async () => {
    for (const [text, wanted] of Object.entries({
      'press ': 'down left right select up',
      'PRESS up ': 'for',
      'turn ': 'QEI0 QEI1',
      'turn QEI0 400 ': 'in over',
      'wire PD3 ': 'to',
      'board ': 'bare ek-lm3s8962',
      'uart1 ': 'none stdio',
      'expect PF0 high ': 'for within',
      'expect uart0 "a # b" ': 'within',
      'expect led link ': 'off on',
      'expect count == 3 ': 'for within',
      'expect PF0 ': 'above below duty float frequency high low voltage',
    })) {
      const words = (await labels(text)).filter((label) => !/^\d/.test(label));
      assert.equal(words.sort().join(' '), wanted, text);
    }
  });

  it('joins what the forms of one keyword offer, and leaves out what belongs further on', async () => {
    await offers('expect ', ['not', 'uart0', 'PF0', 'PWM0', 'led', 'screen', 'exit', 'can', 'UART0'], ['on', 'status']);
    await offers('expect not u', ['uart0', 'PF0']);
    await offers('set ', ['PD5', 'ADC0', 'VDD', 'temperature', 'lm75'], ['at', 'high', 'app.elf']);
    await offers('set PD5 ', ['high', 'low', 'float', 'ramp', 'sine', 'csv', '1.65V'], ['to', '40C']);
    await offers('set VDD ', ['ramp'], ['high']);
    await offers('send ', ['uart0', 'console', 'i2c', 'spi', 'can'], ['file']);
  });

  it('gives a number the units that fit there', async () => {
    assert.deepEqual(await labels('expect PF0 frequency 4.5'), ['4.5Hz', '4.5kHz', '4.5MHz']);
    await offers('wait 20m', ['20us', '20ms', '20s', '20min'], ['20V']);
    await offers('set temperature 40', ['40C'], ['40V']);
    await offers('set ADC0 1', ['1V', '1mV'], ['1C']);
  });

  it('lists files from the folder of the script, and quotes them', async () => {
    assert.deepEqual(await labels('firmware "‸"'), ['app.elf', 'data/']);
    const [inner] = await items('set ADC0 csv "data/s');
    assert.deepEqual([inner.textEdit.newText, inner.textEdit.range.start.character], ['signal.csv', 19]);
    assert.equal((await items('firmware a'))[0].textEdit.newText, '"app.elf"');
    assert.deepEqual(await labels('firmware "missing/'), []);
  });

  it('offers blocks, registers, fields and the globals of the firmware in an expression', async () => {
    await offers('expect UART0.', ['UARTFR', 'UARTLCRH'], ['GPIODATA', 'uart0']);
    await offers('print 1 + (SYSCTL.RCC.X', ['XTAL'], ['BYPASS']);
    await offers('firmware "app.elf"\nexpect 2 == li', ['lines_read']);
    await offers('expect $c', ['$cycles']);
    await offers('expect *(', ['UART0'], ['uart0']);
    await offers('firmware "app.elf"\nexpect PF0 ', [], ['lines_read']);
    assert.equal((await items('expect GPIOF.GPIODI'))[0].detail, 'Direction');
  });

  it('completes the command for a node, with the names of its own firmware', async () => {
    const node = 'node sensor "app.elf"\n';
    assert.deepEqual(await labels(`${node}on `), ['sensor']);
    await offers(`${node}on sensor `, ['press'], ['firmware', 'on']);
    await offers(`${node}on sensor expect li`, ['led', 'lines_read']);
    await offers(`${node}expect li`, ['led'], ['lines_read']);
  });

  it('offers nothing in a comment or in text, or after a mistake', async () => {
    for (const text of ['# pr', 'press # ', 'send uart0 "a', 'prss ', 'press middle ']) {
      assert.deepEqual(await labels(text), [], text);
    }
  });
});
