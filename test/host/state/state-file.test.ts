import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import fc from 'fast-check';
import { Machine } from '../../../src/machine/machine';
import { SECOND } from '../../../src/engine/clock';
import { InputError } from '../../../src/engine/input-error';
import { readStateFile, writeStateFile } from '../../../src/host/state/state-file';
import { decodeState } from '../../../src/host/state/state-format';
import { fuzz } from '../../support/fuzz';
import { canMakeLinks } from '../../support/platform';

const FIXTURE = fs.readFileSync(path.join(__dirname, 'fixtures/version-1.state'), 'utf8');
const SAVED = decodeState(FIXTURE, 'fixture');

describe('state file', () => {
  let folder, file;
  beforeEach(() => {
    folder = fs.mkdtempSync(path.join(os.tmpdir(), 'state-'));
    file = path.join(folder, 'board.state');
  });
  afterEach(() => fs.rmSync(folder, { recursive: true }));

  it('boots a chip from a version 1 file, with its RTC going on', () => {
    fs.writeFileSync(file, FIXTURE);
    const machine = new Machine({ board: 'bare' });
    machine.chip.system.importNonVolatile(readStateFile(file));
    machine.powerOn();
    const { debugPort, memory, registers } = machine.cpu;
    const words = (...addresses) => addresses.map((address) => debugPort.peekWord(address));
    assert.equal(registers.pc, 8);
    assert.equal(Buffer.from(debugPort.peek(0x3fc00, 14)).toString('latin1'), 'kept in flash\xff');
    assert.deepEqual(words(0x400, 0x400fe134, 0x400fe1e0), [0xffffffff, 0xfffffffe, 0x123456]);
    assert.deepEqual(memory.executeOnlyBlocks, [63]);
    assert.deepEqual(words(0x400fc030, 0x400fc12c, 0x400fc024), [0xda7a0000, 0xda7a003f, 0x7ffe]);
    assert.deepEqual(machine.chip.system.exportNonVolatile(), SAVED);
    machine.cpu.activity.waitForInterrupt();
    machine.run({ time: 1.49 * SECOND });
    assert.deepEqual(words(0x400fc000, 0x400fc018), [1001, 0b10]);
    machine.run({ time: 1.51 * SECOND });
    assert.deepEqual(words(0x400fc000, 0x400fc018), [1002, 0b11]);
  });

  it('gives nothing, and makes nothing, where there is no file yet', () => {
    assert.equal(readStateFile(file), undefined);
    assert.deepEqual(fs.readdirSync(folder), []);
  });

  it('reads back what it wrote, with all of flash in use', () => {
    const full = { ...SAVED, flash: SAVED.flash.map((_, index) => index % 251) };
    writeStateFile(file, full);
    assert.deepEqual(readStateFile(file), full);
  });

  it('reads a file that has been given a BOM and CRLF', () => {
    fs.writeFileSync(file, `\ufeff${FIXTURE.replaceAll('\n', '\r\n')}`);
    assert.deepEqual(readStateFile(file), SAVED);
  });

  it('replaces the file whole, never writing into the old one, and keeps its permissions', () => {
    fs.writeFileSync(file, 'old', { mode: 0o600 });
    fs.linkSync(file, path.join(folder, 'old'));
    const { mode } = fs.statSync(file);
    writeStateFile(file, SAVED);
    assert.equal(fs.readFileSync(path.join(folder, 'old'), 'utf8'), 'old');
    assert.equal(fs.statSync(file).mode, mode);
    assert.deepEqual(fs.readdirSync(folder).sort(), ['board.state', 'old']);
  });

  it('writes through a link, whether or not its file is there yet', function () {
    if (!canMakeLinks()) this.skip();
    const link = path.join(folder, 'link');
    fs.symlinkSync('board.state', link);
    for (const seconds of [1, 2]) {
      writeStateFile(link, { ...SAVED, hibernation: { ...SAVED.hibernation, rtc: { seconds, ticks: 0 } } });
      assert.ok(fs.lstatSync(link).isSymbolicLink());
      assert.equal(readStateFile(file).hibernation.rtc.seconds, seconds);
    }
  });

  it('keeps the new content beside a file that it cannot replace', () => {
    fs.mkdirSync(file);
    assert.throws(() => writeStateFile(file, SAVED, 'board.state'), /Cannot write board.state.*rename .*\.new to/);
    const [, kept] = fs.readdirSync(folder).sort();
    assert.deepEqual(readStateFile(path.join(folder, kept)), SAVED);
  });

  it('refuses at the start a place that it could not write at the end', () => {
    assert.throws(() => readStateFile(path.join(folder, 'missing/x.state')), /no such file or folder/);
    assert.throws(() => readStateFile(folder), /it is a folder/);
  });

  for (const [what, text, message] of [
    ['an empty file', '', /is empty/],
    ['another kind of file', 'GIF89a', /not a state file/],
    ['an ELF file', '\x7fELF', /is firmware/],
    ['other JSON', '{"version":1}', /not a state file/],
    ['a file that is cut short', FIXTURE.slice(0, 2000), /damaged: it is cut short/],
    ['a changed value', FIXTURE.replace('0x00123456', '0x00123457'), /checksum does not match/],
    ['a page outside flash', FIXTURE.replace('0x0003FC00', '0x00040000'), /damaged at content.flash.1.address/],
    ['a missing register', FIXTURE.replace(/"FMPRE2".*/, ''), /damaged at content.committed.FMPRE2/],
    ['a newer version', '{"format":"lm3s-sim state","version":2,"other":[]}', /version 2, which is newer.*Update/],
  ]) {
    it(`refuses ${what} by name, and leaves it untouched`, () => {
      fs.writeFileSync(file, text);
      assert.throws(
        () => readStateFile(file, 'board.state'),
        (error) =>
          error instanceof InputError && error.message.startsWith('board.state ') && message.test(error.message),
      );
      assert.equal(fs.readFileSync(file, 'utf8'), text);
    });
  }

  it('never takes a changed file for other content', () => {
    const change = fc.tuple(fc.nat(FIXTURE.length), fc.nat(3), fc.string({ maxLength: 3 }));
    const property = fc.property(change, ([at, dropped, added]) => {
      let content;
      try {
        content = decodeState(FIXTURE.slice(0, at) + added + FIXTURE.slice(at + dropped), 'x');
      } catch (error) {
        return assert.ok(error instanceof InputError, error);
      }
      assert.deepEqual(content, SAVED);
    });
    fc.assert(property, fuzz(1, 300));
  });
});
