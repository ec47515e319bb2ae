import assert from 'node:assert/strict';
import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { scriptGrammar } from '../../scripts/script-grammar';
import { diagnose } from '../../src/language/scripts/diagnostics';
import { scriptHover } from '../../src/language/scripts/hover';
import grammar from '../../syntaxes/lm3s.tmLanguage.json';
import { examplePath } from '../support/cli';
import { marked, project, unescaped } from './support';

describe('diagnostics in scripts', () => {
  const brief = async (lines, folder) =>
    (await diagnose({ lines, folder })).map(
      ({ range: { start, end }, severity, message }) =>
        `${severity === 1 ? 'error' : 'warning'} [${lines[start.line].slice(start.character, end.character)}] ${message}`,
    );

  it('marks the word that the parser refuses', async () => {
    const [button, time] = await brief(['wait 1s', '  press selct', 'wait 20 # soon']);
    assert.match(button, /^error \[selct\] Expected up, .* Did you mean select\?$/);
    assert.match(time, /^error \[20\] "20" is not a time/);
  });

  it('warns of what the runner would refuse: files, the board and names in the firmware', async () => {
    const folder = project();
    const lines = [
      'firmware "app.elf"',
      'board bare',
      'sd "card"',
      'press up',
      'expect line_read',
      'screenshot "a.png"',
    ];
    const found = await brief([...lines, 'set ADC0 csv "data/signal.csv"', 'expect lines_read == 1'], folder);
    assert.deepEqual(found, [
      'warning [sd "card"] Cannot read card: there is no such file or folder.',
      'warning [press up] The bare board has no up button.',
      'warning [expect line_read] There is no "line_read" here. Did you mean lines_read?',
      'warning [screenshot "a.png"] The bare board has no display.',
    ]);
  });

  it('says nothing of names until the firmware is built, and then picks it up', async () => {
    const folder = project();
    const lines = ['firmware "new.elf"', 'expect nothing == 1'];
    assert.match((await brief(lines, folder)).join('\n'), /^warning \[firmware "new.elf"\] Cannot read new.elf[^\n]*$/);
    copyFileSync(examplePath('hello'), path.join(folder, 'new.elf'));
    assert.match((await brief(lines, folder)).join('\n'), /^warning \[expect nothing == 1\] There is no "nothing"/);
  });

  it('checks the command for a node against the board and firmware of that node', async () => {
    const lines = ['node a "app.elf" board bare', 'on a expect lines_read', 'on a press up', 'on b reset', 'press up'];
    const found = await brief(lines, project());
    assert.deepEqual(
      found.map((each) => /\[(.*?)]/.exec(each)[1]),
      ['on a press up', 'on b reset'],
    );
  });

  it('writes no file, and opens none without a folder', async () => {
    const folder = project();
    const before = readdirSync(folder);
    assert.deepEqual(await brief(['uart0 file:log', 'state "state"', 'screenshot "a.png"'], folder), []);
    assert.deepEqual(readdirSync(folder), before);
    assert.deepEqual(await brief(['firmware "missing.elf"'], undefined), []);
  });

  it('finds nothing wrong with the examples', async () => {
    const examples = path.join(__dirname, '../../examples');
    const scripts = readdirSync(examples, { recursive: true }).filter((name) => name.endsWith('.lm3s'));
    assert.ok(scripts.length >= 5);
    for (const file of scripts.map((name) => path.join(examples, name))) {
      assert.deepEqual(await brief(readFileSync(file, 'utf8').split('\n'), path.dirname(file)), [], file);
    }
  });
});

describe('hovers in scripts', () => {
  async function hover(text, folder) {
    const { script, position } = marked(text, folder);
    return unescaped((await scriptHover(script, position, async () => null))?.markdown);
  }

  it('explains the form that a line has, or all forms while it has none', async () => {
    assert.match(await hover('se‸t PD5 high'), /^```lm3s\nset PIN high\|low\|float\n```\nDrives a pin[^`]*$/);
    assert.match(await hover('se‸t'), /set PIN high[^]*set INPUT ramp/);
  });

  it('explains pins, registers, fields and globals', async () => {
    assert.equal(await hover('expect pw‸m0 high'), 'PF0, also PWM0: pin 47 of the package');
    assert.match(await hover('expect UART0.UART‸FR.TXFE'), /^\*\*UART0.UARTFR\*\* · `0x4000C018`/);
    assert.match(await hover('expect RCC.XT‸AL == 14'), /^\*\*SYSCTL.RCC.XTAL\*\* · bits 9:6/);
    assert.match(await hover('firmware "app.elf"\nprint lines_‸read', project()), /lines_read.* · .*int.* · `0x2000/);
  });

  it('has nothing for text, comments and unknown names', async () => {
    for (const text of ['send uart0 "PF‸0"', 'wait 1s # PF‸0', 'expect no‸thing'])
      assert.equal(await hover(text), undefined);
  });
});

describe('the grammar of scripts', () => {
  it('has the words of the command table (if not: npm run manifest)', () => {
    assert.deepEqual(grammar, JSON.parse(JSON.stringify(scriptGrammar())));
  });
});
