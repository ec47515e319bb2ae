import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { cli, examplePath, scratch } from '../support/cli';
import { firmwarePath } from '../support/machine';

/** Runs an image with --vcd, and gives a function that decodes the file with sigrok. */
async function traced(args: string[], files = {}) {
  const cwd = scratch(files);
  const { status, stdout, stderr } = await cli(['run', ...args, '--vcd', 'out.vcd'], { cwd });
  assert.equal(status, 0, stderr);
  const sigrok = (decoder: string, ...output: string[]) =>
    execFileSync('sigrok-cli', ['-I', 'vcd', '-i', 'out.vcd', '-P', decoder, ...output], { cwd, maxBuffer: 1 << 26 });
  const [, timescale] = /\$timescale (.+) \$end/.exec(readFileSync(path.join(cwd, 'out.vcd'), 'latin1'));
  return { stdout, sigrok, timescale };
}

describe('sigrok, reading --vcd', () => {
  it('decodes what UART0 sent and received', async () => {
    const script = { 'a.lm3s': 'wait 20ms\nsend uart0 "help\\r"\nwait 1s\n' };
    const { stdout, sigrok, timescale } = await traced([examplePath('uart_interrupt'), '--script', 'a.lm3s'], script);
    assert.match(stdout, /Type help/);
    assert.equal(String(sigrok('uart:rx=PA1:baudrate=115200', '-B', 'uart=rx')), stdout);
    assert.equal(String(sigrok('uart:rx=PA0:baudrate=115200', '-B', 'uart=rx')), 'help\r');
    assert.equal(timescale, '1 us');
  });

  it('decodes the commands and the blank picture that go to the display', async () => {
    const { sigrok } = await traced([examplePath('oled_buttons'), '--for', '22ms']);
    const bytes = sigrok('spi:clk=PA2:mosi=PA5:cs=PA3:cpol=1:cpha=1', '-B', 'spi=mosi');
    assert.equal(bytes.subarray(0, 12).toString('hex'), 'a85fa05281c015003f75005f');
    assert.deepEqual([...bytes.subarray(12, 12 + 6145)], [...Array(6144).fill(0), 0xaf]);
  });

  it('decodes a write to an EEPROM and a read of an LM75', async () => {
    const script = { 'a.lm3s': 'attach eeprom at 0x50\nattach lm75 at 0x48\nwait 1s\n' };
    const { sigrok } = await traced([firmwarePath('i2c-devices'), '--script', 'a.lm3s'], script);
    const shown = 'i2c=address-read:address-write:data-read:data-write';
    const words = String(sigrok('i2c:scl=PB2:sda=PB3', '-A', shown))
      .match(/(Address|Data) \w+: \w+/g)
      .join();
    assert.match(words, /^Address write: 50,Data write: 10,Data write: BE,Data write: EF,/);
    assert.match(words, /Address read: 50,Data read: BE,Data read: EF,Address read: 48,Data read: 19,Data read: 00$/);
  });
});
