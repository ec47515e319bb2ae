import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { SECOND } from '../../src/engine/clock';
import { scratch } from '../support/cli';
import { firmwarePath, STACK_TOP, wordBytes } from '../support/machine';
import { canMakeLinks } from '../support/platform';
import { simulate } from '../support/session';

// The numbers of ARM's semihosting specification, and newlib's errno.
// prettier-ignore
const [OPEN, CLOSE, WRITE, READ, ISTTY, SEEK, FLEN, REMOVE, RENAME, CLOCK, TIME, SYSTEM, ERRNO, CMDLINE, HEAPINFO, EXIT, ELAPSED, TICKFREQ] =
  [0x01, 0x02, 0x05, 0x06, 0x09, 0x0a, 0x0c, 0x0e, 0x0f, 0x10, 0x11, 0x12, 0x13, 0x15, 0x16, 0x18, 0x30, 0x31];
const [ENOENT, EBADF, EACCES, EFAULT, EMFILE] = [2, 9, 13, 14, 24];
const MODES = { r: 0, 'r+': 2, w: 4, 'w+': 6, a: 8 };
const [BLOCK, BUFFER, TEXTS] = [0x20001000, 0x20002000, 0x20003000];

/** Lets a test make the calls, in place of firmware. A string among the words stands for its address and length. */
async function caller(files, options) {
  const rig = await simulate({ images: [firmwarePath('uart-echo')], ...options }, files);
  const { registers, debugPort, services } = rig.machine.cpu;
  const place = (text, slot = 0) => (
    debugPort.poke(TEXTS + 0x400 * slot, Buffer.from(`${text}\0`)),
    TEXTS + 0x400 * slot
  );
  function call(operation, ...words) {
    const flat = words.flatMap((word, slot) =>
      typeof word === 'string' ? [place(word, slot), Buffer.byteLength(word)] : word,
    );
    debugPort.poke(BLOCK, wordBytes(...flat));
    registers.write('r0', operation);
    registers.write('r1', BLOCK);
    const wait = services.semihosting();
    rig.machine.clock.now.cycle += wait;
    return wait > 0 ? 'waits' : registers.read('r0') | 0;
  }
  const text = (length) => Buffer.from(debugPort.peek(BUFFER, length)).toString();
  return Object.assign(rig, {
    call,
    text,
    word: (address) => debugPort.peekWord(address),
    open: (name, mode) => call(OPEN, place(name), MODES[mode], Buffer.byteLength(name)),
    read: (handle, length) => text(length - call(READ, handle, BUFFER, length)),
  });
}

describe('semihosting', () => {
  it('writes, appends, seeks in, renames and removes files', async () => {
    const { call, open, read, cwd } = await caller({ 'sub dir/é.txt': 'abc' });
    const appended = open('sub dir\\é.txt', 'a');
    assert.deepEqual(
      [call(WRITE, appended, 'def'), call(FLEN, appended), call(ISTTY, appended), call(CLOSE, appended)],
      [0, 6, 0, 0],
    );
    assert.equal(call(RENAME, 'sub dir/é.txt', 'moved'), 0);
    const both = open('moved', 'r+');
    assert.deepEqual([call(SEEK, both, 2), call(WRITE, both, 'X'), read(both, 10), read(both, 10)], [0, 0, 'def', '']);
    assert.equal(readFileSync(path.join(cwd, 'moved'), 'utf8'), 'abXdef');
    assert.deepEqual([call(CLOSE, both), call(REMOVE, 'moved'), readdirSync(cwd)], [0, 0, ['sub dir']]);
  });

  it('reports failures through errno, and counts the bytes that were not moved', async () => {
    const { call, open } = await caller({ data: 'abc' });
    assert.deepEqual([open('missing', 'r'), call(ERRNO)], [-1, ENOENT]);
    assert.deepEqual([call(WRITE, 40, 'four'), call(ERRNO)], [4, EBADF]);
    assert.deepEqual([call(WRITE, open('data', 'r'), 'four'), call(ERRNO)], [4, EBADF]);
    assert.deepEqual([call(READ, open('data', 'r'), 0x100, 3), call(ERRNO)], [3, EFAULT]);
    assert.deepEqual([call(WRITE, 1, 0x30000000, 0x7fffffff), call(ERRNO)], [0x7fffffff, EFAULT]);
    for (let count = 0; count < 100; count++) open('data', 'r');
    assert.equal(call(ERRNO), EMFILE);
  });

  it('cannot leave its folder by .. or an absolute path, and runs no command', async () => {
    const outside = scratch({ secret: 'kept' });
    const { call, open, read, cwd, session, warnings } = await caller({ inner: 'mine' });
    const secret = path.join(outside, 'secret');
    const up = path.relative(cwd, secret);
    for (const name of [up.replaceAll('\\', '/'), up.replaceAll('/', '\\'), secret]) {
      assert.deepEqual([name, open(name, 'r'), open(name, 'w'), call(ERRNO)], [name, -1, -1, EACCES]);
    }
    assert.deepEqual([call(REMOVE, up), call(RENAME, up, 'here'), call(RENAME, 'inner', up)], [-1, -1, -1]);
    assert.deepEqual([readdirSync(outside), readFileSync(secret, 'utf8')], [['secret'], 'kept']);
    assert.equal(read(open(path.join(cwd, 'inner'), 'r'), 9), 'mine');
    assert.deepEqual([call(SYSTEM, `echo > ${cwd}/ran`), existsSync(path.join(cwd, 'ran'))], [-1, false]);
    await session.finish();
    assert.deepEqual(
      warnings.map(({ key }) => key),
      ['semihosting.outside', 'semihosting.system'],
    );
  });

  it('follows a link within its folder, but none that leads out', async function () {
    if (!canMakeLinks()) this.skip();
    const outside = scratch({ secret: 'kept' });
    const { call, open, read, cwd, session } = await caller({ inner: 'mine' });
    const links = {
      file: path.join(outside, 'secret'),
      folder: outside,
      dangling: path.join(outside, 'new'),
      own: 'inner',
    };
    for (const [name, target] of Object.entries(links)) symlinkSync(target, path.join(cwd, name));
    for (const name of ['file', 'folder/secret', 'folder/new']) {
      assert.deepEqual([name, open(name, 'r'), open(name, 'w'), call(ERRNO)], [name, -1, -1, EACCES]);
    }
    const refused = [open('dangling', 'w'), call(REMOVE, 'folder/secret'), call(RENAME, 'inner', 'folder/new')];
    assert.deepEqual(refused, [-1, -1, -1]);
    assert.deepEqual([readdirSync(outside), readFileSync(links.file, 'utf8')], [['secret'], 'kept']);
    assert.equal(read(open('own', 'r'), 9), 'mine');
    await session.finish();
  });

  it('offers its extensions, and a console whose reads wait for input', async () => {
    const { call, open, read, input } = await caller();
    assert.equal(read(open(':semihosting-features', 'r'), 9), 'SHFB\x03');
    const handles = ['r', 'w', 'a'].map((mode) => open(':tt', mode));
    assert.ok(new Set(handles).size === 3 && handles.every((handle) => handle > 0 && call(ISTTY, handle) === 1));
    assert.equal(call(READ, handles[0], BUFFER, 8), 'waits');
    input.write('line\n');
    assert.equal(read(handles[0], 80), 'line\n');
  });

  it('makes the call after a long transfer wait, so that a flood is bounded by simulated time', async () => {
    const { call, machine } = await caller();
    assert.deepEqual(
      [call(WRITE, 1, 0, 50_000), call(ERRNO), machine.clock.cycle, call(ERRNO)],
      [0, 'waits', 50_000, 0],
    );
  });

  it('tells only simulated time', async () => {
    const { call, word, machine } = await caller();
    machine.run({ time: 5000.255 * SECOND });
    assert.deepEqual(
      [call(CLOCK), call(TIME), call(TICKFREQ), call(ELAPSED)],
      [500_025, Date.UTC(2000, 0) / 1000 + 5000, 1e6, 0],
    );
    assert.equal(word(BLOCK) + 2 ** 32 * word(BLOCK + 4), 5_000_255_000);
  });

  it('gives the command line if it fits, and a heap between the data and the stack', async () => {
    const { call, word, text } = await caller(
      { 'app.elf': readFileSync(firmwarePath('hello')) },
      { images: ['app.elf'], args: ['-n', 'a b'] },
    );
    assert.deepEqual(
      [call(CMDLINE, BUFFER, 16), call(CMDLINE, BUFFER, 17), word(BLOCK + 4), text(17)],
      [-1, 0, 16, 'app.elf -n "a b"\0'],
    );
    call(HEAPINFO, BUFFER);
    // The image has two words of data.
    assert.deepEqual(
      [0, 4, 8, 12].map((offset) => word(BUFFER + offset)),
      [0x20000008, STACK_TOP - 0x2000, STACK_TOP, STACK_TOP - 0x2000],
    );
  });

  it('takes any reason but a normal exit as status 1', async () => {
    const { call, machine } = await caller();
    call(EXIT);
    assert.deepEqual(machine.cpu.hooks.stops, [{ reason: 'exit', status: 1 }]);
  });

  it('neither asks the host nor prints again in a replay', async () => {
    const rig = await simulate({ images: [firmwarePath('moods')], args: ['cat'] });
    const { machine, session, input } = rig;
    machine.inputLog.startRecording();
    const start = machine.save();
    input.write('once');
    machine.run({ cycle: 100_000 });
    const end = machine.save();
    input.write('later');
    machine.restore(start);
    machine.run({ cycle: 100_000 });
    await session.flush();
    assert.equal(rig.output, 'once');
    assert.deepEqual(machine.save().parts, end.parts);
  });
});
