import assert from 'node:assert/strict';
import fc from 'fast-check';
import { InputError } from '../../src/engine/input-error';
import { decodeText } from '../../src/formats/text';
import { parseCsv } from '../../src/formats/csv/recording';
import { parseScript } from '../../src/script/parser';
import { TEMPERATURE, VOLTAGE } from '../../src/formats/units';
import { fuzz } from '../support/fuzz';

const RUNS = fuzz(8962, 500);

const SAMPLE = String.raw`firmware "build/app.elf"          # for test
board bare
wait 20ms
press select for 50ms
hold up
release up
set PD5 high
set ADC0 1.65V
set temperature 40C
VDD 2.8V
set ADC1 ramp 0V to 3V over 1s
set ADC2 sine 50Hz from 1V to 2V
set ADC3 csv "in.csv" column 2 every 1ms
send uart0 "ls\r" 0A
expect uart0 "readme.txt" within 2s
expect console /#\d+[/]/i
expect not uart1 "error" for 1s
expect PF0 high within 600ms for 1ms
expect PF0 frequency 440Hz
expect PF0 duty 25% within 2% within 3s
expect PF0 above 2V
expect led link on
expect queue.length == 3 within 5ms # a comment
expect screen "menu.png"
expect exit 3
screenshot "out.png"
turn QEI0 -400 in 100ms
send can 0x123 01 02 03
expect can 0x123 01 02
attach eeprom at 0x50
attach lm75
wire PD3 to PD2
reset
reset power`;

function meaning(text) {
  const { settings, statements, diagnostics } = parseScript(text);
  assert.deepEqual(diagnostics, []);
  return { settings, statements: statements.map(({ command, operands }) => ({ command, operands })) };
}

/** Cuts, repeats and replaces stretches of a text. */
const mutations = (text) =>
  fc
    .array(
      fc.tuple(
        fc.nat(text.length),
        fc.nat(12),
        fc.oneof(fc.string({ unit: 'binary', maxLength: 3 }), fc.constantFrom(...text.split(/\b/))),
      ),
      { minLength: 1, maxLength: 30 },
    )
    .map((edits) =>
      edits.reduce((result, [at, cut, added]) => result.slice(0, at) + added + result.slice(at + cut), text),
    );

describe('the script parser', () => {
  it('reads every command', () => {
    const { settings, statements } = meaning(SAMPLE);
    assert.deepEqual(settings, { images: ['build/app.elf'], board: 'bare' });
    assert.equal(statements.length, SAMPLE.split('\n').length - 2);
  });

  it('takes any letter case, spaces before units, and curly quotes', () => {
    const pairs = [
      ['wait 10us', '  WAIT\t10 µs # µ', 'Wait 10μs', 'wait 0,01ms', 'wait 1e-5s'],
      ['set PD5 high', 'SET pd5 HIGH#now'],
      ['set PF0 low', 'set pwm0 low'],
      ['set temperature -5C', 'Temperature −5 °C'],
      ['set ADC0 1.5V', 'set adc0 1500 mV'],
      ['send uart0 "é#\\r"', 'SEND UART0 “é#” 0d', 'send uart0 C3 A9 0x23 0x0D', "send uart0 '\\xC3\\xA9#\\r'"],
      ['expect PF0 frequency 1kHz within 1s', 'Expect pf0 Frequency 1000 hz'],
      ['wire PD3 to PD2', 'attach wire pd3 TO pd2'],
      ['firmware "a b.bin@0x800"', 'FIRMWARE "a b.bin" at 2048', 'executable "a b.bin"@0x800'],
    ];
    for (const [clean, ...others] of pairs)
      for (const other of others) assert.deepEqual(meaning(other), meaning(clean), other);
    const saved = Buffer.from(`\ufeff${SAMPLE.replaceAll('\n', '\r\n\r\n')}\x1a`, 'utf16le');
    assert.deepEqual(meaning(decodeText(saved)), meaning(SAMPLE));
  });

  it('leaves the backslashes of a path alone', () => {
    assert.deepEqual(meaning('firmware "build\\new\\test.elf"').settings.images, ['build\\new\\test.elf']);
  });

  it("takes a variable that has a keyword's name as an expression", () => {
    for (const text of [
      'led == 1',
      'screen != 0',
      'exit < 2',
      'not == 1',
      'console == 0',
      'can == 2',
      'UART0.UARTFR.TXFE',
      "c == '#'",
      'high',
      'led',
    ]) {
      const { condition, within } = meaning(`expect ${text} within 2s`).statements[0].operands;
      assert.deepEqual([condition, within], [text, 2e9]);
    }
  });

  it('gives every mistake, with the columns of the part to blame', () => {
    const mistakes = [
      ['wiat 1ms', 'wiat', /Did you mean wait/],
      ['wait 10', '10', /not a time/],
      ['wait 1,000ms', '1,000ms', /decimals or thousands/],
      ['wait -1s', '-1s', /outside the range/],
      ['press selct', 'selct', /Did you mean select/],
      ['press up four 1s', 'four', /expected for or the end of the line/],
      ['set PF7 high', 'PF7', /expected a pin/],
      ['set PD5 hihg', 'hihg', /Did you mean high/],
      ['set ADC0 40C', '40C', /not a voltage/],
      ['send uart2 "x"', 'uart2', /expected uart0, uart1/],
      ['send uart0 "abc', '"abc', /closing quote/],
      ['send uart0 "\\q"', '"\\q"', /not an escape/],
      ['expect uart0 hello', 'hello', /text in quotes/],
      ['expect uart0 /(/', '/(/', /not a regular expression/],
      ['expect uart0 ""', '""', /always there/],
      ['expect PF0 hgih', 'hgih', /Did you mean high/],
      ['expect a + * == 2 within 1s', '== 2', /./],
      ['attach eeprom at 0xA0', '0xA0', /7-bit/],
      ['board ek', 'ek', /ek-lm3s8962 or bare/],
    ];
    const { diagnostics, statements } = parseScript(`${mistakes.map(([text]) => text).join('\n')}\nreset`);
    assert.deepEqual([diagnostics.length, statements.length], [mistakes.length, 1]);
    for (const { line, start, end, message } of diagnostics) {
      const [text, blamed, pattern] = mistakes[line - 1];
      assert.equal(text.slice(start - 1, end - 1), blamed, message);
      assert.match(message, pattern);
    }
  });

  it('accounts for every line of a mutated script, with spans inside it', () => {
    const check = (text) => {
      const lines = text.split('\n');
      const { statements, diagnostics } = parseScript(text);
      for (const { line, start, end } of [...statements, ...diagnostics]) {
        assert.ok(start >= 1 && start <= end && end <= lines[line - 1].length + 1, lines[line - 1]);
      }
      assert.deepEqual(structuredClone(statements), statements);
    };
    fc.assert(fc.property(mutations(SAMPLE), check), RUNS);
  });
});

describe('the CSV reader', () => {
  const read = (text, options) => parseCsv(text, 'in.csv', { dimension: VOLTAGE, ...options });

  it('reads the same points as spreadsheets and instruments write them', () => {
    const texts = [
      '0,0.5\n0.0015,1.25',
      'My signal\n\ntime,volts\n0, 0.5\n,\n0.0015, 1.25,\n\n',
      'sep=;\nZeit (ms);Spannung (V)\n0;0,5\n1,5;1,25',
      '"t_us","ADC0 [mV]"\n"0","500"\n"1500","1250"',
      '"0","0,5"\n"0,0015","1,25"',
      '0s\t500 mV\n1.5ms\t1.25V',
      '# comment\n0   0.5\n1.5e-3  1.25',
      'x-axis,1\nsecond,Volt\n-1.0E-03,+5.0E-01\n+5.0E-04,+1.25E+00',
      ',time,volts\n0,0,0.5\n1,0.0015,1.25',
      'volts,time\n0.5,0\n1.25,0.0015',
    ];
    for (const text of texts) assert.deepEqual(read(text), { times: [0, 1.5e6], values: [0.5, 1.25] }, text);
  });

  it('picks a column, and times rows that have none', () => {
    assert.deepEqual(read('t,a,b (C)\n0,1,20\n1,2,30', { column: 'B', dimension: TEMPERATURE }).values, [20, 30]);
    assert.deepEqual(read('0,5\n1,25', { interval: 10 }), { times: [0, 10], values: [0.5, 1.25] });
  });

  it('names the line and the cause of a mistake', () => {
    assert.throws(() => read('t,v\n0,1\n\n1,high'), /in\.csv, line 4: "high" is not a number/);
    assert.throws(() => read('t,v\nNaN,1\n1,2'), /line 2: "NaN" is not a number/);
    assert.throws(() => read('0,1\n#DIV/0!,2'), /line 2: "#DIV\/0!" is not a number/);
    assert.throws(() => read('1,1\n0,1'), /line 2: the time goes back/);
    assert.throws(() => read('0.5\n0.7'), /line 1: the value is missing.*every/);
    assert.throws(() => read('time,volts'), /no rows of numbers/);
  });

  it('gives points in order, or an input error, for a mutated file', () => {
    const check = (text) => {
      try {
        const { times, values } = read(text);
        assert.ok(times.length === values.length && values.every(Number.isFinite));
        assert.ok(times.every((time, index) => time >= (times[index - 1] ?? 0)));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    };
    fc.assert(fc.property(mutations('Title\ntime (ms);v\n0;0,5\n1,5;1,25\n"3";2 V\n4;3\n'), check), RUNS);
  });
});
