import assert from 'node:assert/strict';
import path from 'node:path';
import { findScripts } from '../../src/cli/find-scripts';
import { scratch } from '../support/cli';

describe('wildcards in the scripts to test', () => {
  const names = [
    'a.lm3s',
    'ab.lm3s',
    'a+b.lm3s',
    'a.txt',
    'one/c.lm3s',
    'one/two/d.lm3s',
    'other/e.lm3s',
    '.git/f.lm3s',
  ];
  const folder = scratch(Object.fromEntries(names.map((name) => [name, ''])));
  const find = (...patterns) =>
    findScripts(patterns.map((pattern) => path.join(folder, pattern))).map((file) =>
      path.relative(folder, file).replaceAll('\\', '/'),
    );

  it('match as in a shell', () => {
    assert.deepEqual(find('*.lm3s'), ['a+b.lm3s', 'a.lm3s', 'ab.lm3s']);
    assert.deepEqual(find('a?.lm3s', 'a+*'), ['ab.lm3s', 'a+b.lm3s']);
    assert.deepEqual(find('o*/*.lm3s'), ['one/c.lm3s', 'other/e.lm3s']);
    assert.deepEqual(find('one/**/*.lm3s'), ['one/c.lm3s', 'one/two/d.lm3s']);
  });

  it('take only scripts and folders, each script once', () => {
    assert.deepEqual(find('a.*', 'a.lm3s', 'on?'), ['a.lm3s', 'one/c.lm3s', 'one/two/d.lm3s']);
  });

  it('are an error if nothing matches', () => {
    assert.throws(() => find('z*.lm3s'), /No \.lm3s script matches .*z\*\.lm3s\./);
    assert.throws(() => find('missing/*.lm3s'), /No \.lm3s script matches/);
  });
});
