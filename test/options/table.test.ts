import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { PAGES_WITH_OPTIONS, withOptionTables } from '../../scripts/option-tables';
import { parseLaunch } from '../../src/adapter/launch';
import { readArguments } from '../../src/cli/arguments';
import { flagsOf } from '../../src/cli/flags';
import { offeredAs } from '../../src/options/options';
import { parseScript } from '../../src/script/parser';

describe('the table of options', () => {
  for (const page of PAGES_WITH_OPTIONS) {
    it(`is what ${page} shows (if not: npm run manifest)`, async () => {
      const file = path.join(__dirname, '../..', page);
      assert.equal(readFileSync(file, 'utf8'), await withOptionTables(page, file));
    });
  }

  it('still has every name of version 0.1.0, and gives none to two options', () => {
    const shared = 'board realtime lenient loader uart0 uart1 baud sd state forward cwd interpret';
    const outsideScripts = 'script net pcap screenshot vcd coverage profile';
    const firmware = 'executable program loadFiles symbolFiles args';
    const debugging = 'runToEntryPoint breakAfterReset stopOnEntry stopOnScriptEntry rtos sourceFileMap';
    for (const [frontEnd, released] of Object.entries({
      flag: `${shared} ${outsideScripts} for gdb jtag arg stats`,
      testFlag: 'interpret',
      launch: `${shared} ${outsideScripts} ${firmware} ${debugging}`,
      setting: `${shared} ${firmware} firmware node`,
    })) {
      const names = offeredAs(frontEnd).flatMap(({ names }) => names);
      const timesOffered = (name) => names.filter((each) => each === name).length;
      assert.deepEqual(
        [...released.split(' '), ...names].filter((name) => timesOffered(name) !== 1),
        [],
        frontEnd,
      );
    }
  });

  it('gives the same values from flags, launch keys and settings', () => {
    const wanted = { board: 'bare', lenient: true, baud: 9600, sd: 'card', forward: ['1:2', '3:4'], args: ['a', 'b'] };
    const flags = '--board bare --lenient --baud 9600 --sd card --forward 1:2 --forward 3:4 --arg a --arg b';
    const script = 'board bare\nlenient\nbaud 9600\nsd "card"\nforward 1:2\nforward 3:4\nargs a b';
    assert.deepEqual(readArguments(flags.split(' '), { options: flagsOf('flag') }).settings, wanted);
    assert.deepEqual(parseScript(script).settings, wanted);
    const { simulation } = parseLaunch({ program: 'a.elf', ...wanted });
    assert.deepEqual(simulation, { ...simulation, ...wanted, images: ['a.elf'] });
  });
});
