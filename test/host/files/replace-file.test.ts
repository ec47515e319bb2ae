import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { mock } from 'node:test';
import { cannotReplace, replaceFile } from '../../../src/host/files/replace-file';
import { scratch } from '../../support/cli';

const refuse = (code) => () => {
  throw Object.assign(new Error(code), { code });
};

describe('replacing a file that another program holds, as Windows refuses it', () => {
  let folder, file;
  const replace = () => replaceFile(file, (descriptor) => fs.writeSync(descriptor, 'new'));
  const all = () => fs.readdirSync(folder).map((name) => fs.readFileSync(path.join(folder, name), 'utf8'));
  beforeEach(() => {
    folder = scratch({ 'chip.json': 'older' });
    file = path.join(folder, 'chip.json');
    mock.method(Atomics, 'wait', () => 'timed-out');
  });
  afterEach(() => mock.restoreAll());

  it('is tried again until it is let go', () => {
    const rename = mock.method(fs, 'renameSync');
    for (const call of [0, 1, 2]) rename.mock.mockImplementationOnce(refuse('EPERM'), call);
    replace();
    assert.deepEqual([all(), rename.mock.callCount()], [['new'], 4]);
  });

  it('writes in place if only the rename is refused', () => {
    mock.method(fs, 'renameSync', refuse('EBUSY'));
    replace();
    assert.deepEqual(all(), ['new']);
  });

  it('keeps both contents, and names the new one, if writing is refused too', () => {
    const { openSync } = fs;
    mock.method(fs, 'renameSync', refuse('EBUSY'));
    mock.method(fs, 'openSync', (name, flags) => (flags === 'r+' ? refuse('EBUSY')() : openSync(name, flags)));
    assert.throws(replace, (error) => {
      const { message } = cannotReplace('write chip.json', 'chip.json', error);
      const [, kept] = /^Cannot write chip\.json: another program is using it\. .* rename (.*) to chip\.json/.exec(
        message,
      );
      return fs.readFileSync(kept, 'utf8') === 'new';
    });
    assert.deepEqual(all(), ['older', 'new']);
  });
});
