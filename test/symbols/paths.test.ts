import assert from 'node:assert/strict';
import { bestSuffixMatches, joinPath, normalisePath } from '../../src/symbols/lines/paths';

describe('source paths', () => {
  it('lose backslashes, dots and the case of the drive letter', () => {
    assert.equal(normalisePath('c:\\My Work\\Debug\\..\\.\\src//Main.c'), 'C:/My Work/src/Main.c');
    assert.equal(normalisePath('../a/../../b.c'), '../../b.c');
    assert.equal(normalisePath('/../b.c'), '/b.c');
    assert.equal(normalisePath('\\\\wsl$\\Debian\\b.c'), '//wsl$/Debian/b.c');
  });

  it('start again at an absolute part', () => {
    assert.equal(joinPath('C:\\build', '..\\inc', 'a.h'), 'C:/inc/a.h');
    assert.equal(joinPath('/build', 'D:/lib', 'a.h'), 'D:/lib/a.h');
    assert.equal(joinPath('', '.', 'a.h'), 'a.h');
  });

  it('match by the longest suffix, in any case', () => {
    const known = ['C:/old/boot/main.c', 'C:/old/App/Main.c', 'C:/old/app/domain.c'];
    assert.deepEqual(bestSuffixMatches('/home/me/app/main.c', known), ['C:/old/App/Main.c']);
    assert.deepEqual(bestSuffixMatches('/home/me/other.c', known), []);
  });

  it('prefer a path that matches whole, then the same case, and keep ties', () => {
    assert.deepEqual(bestSuffixMatches('/me/app/main.c', ['lib/main.c', 'main.c']), ['main.c']);
    assert.deepEqual(bestSuffixMatches('/x/main.c', ['/a/Main.c', '/b/main.c', '/c/main.c']), [
      '/b/main.c',
      '/c/main.c',
    ]);
  });

  it('match an accent however it is composed', () => {
    assert.deepEqual(bestSuffixMatches('/me/cafe\u0301.c', ['caf\u00e9.c']), ['caf\u00e9.c']);
  });
});
