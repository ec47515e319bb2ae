import assert from 'node:assert/strict';
import fc from 'fast-check';
import { compileRegex } from '../../src/script/regex/compile';
import { searchRegex } from '../../src/script/regex/search';
import { fuzz } from '../support/fuzz';

const joined = (part, maxLength, separator = '', minLength = 0) =>
  fc.array(part, { minLength, maxLength }).map((parts) => parts.join(separator));

function expressions(...extraAtoms) {
  const atoms = String.raw`a a a b b A . \w \W \s \n [ab] [^a] [^] \xe9 \u039c \d \c { \8`.split(' ');
  const counts = ['', '', '', '*', '+', '?', '*?', '+?', '??', '{2}', '{0}', '{0,2}', '{2,}', '{1,3}?'];
  const count = fc.constantFrom(...counts);
  const term = (depth) => {
    const plain = fc.tuple(fc.constantFrom(...atoms, ...extraAtoms), count).map((parts) => parts.join(''));
    const edge = fc.constantFrom('^', '$', '\\b', '\\B');
    if (depth === 0) return fc.oneof(plain, plain, plain, edge);
    const group = fc
      .tuple(fc.constantFrom('(', '(', '(', '(?:', '(?=', '(?!', '(?<=', '(?<!'), choice(depth - 1), count)
      .map(([open, body, times]) => `${open}${body})${open.includes('<') ? '' : times}`);
    return fc.oneof(plain, plain, edge, group, group, group);
  };
  const choice = (depth) => joined(joined(term(depth), 3), 2, '|', 1);
  return fc.oneof(choice(2), joined(term(1), 4, '', 2), joined(term(2), 3, '', 2));
}

const FLAGS = fc.subarray(['i', 'm', 's']).map((flags) => flags.join(''));
const TEXT = joined(fc.constantFrom(...'aaaabbbAB \n\r1\xe9\xc9\xb5'), 9);
/** Remembering from the first step, so that short texts try the memo too. */
const EAGER = { steps: 1e8, stepsWithoutMemo: 0 };

function nativeMatch(source, flags, text) {
  const match = new RegExp(source, flags).exec(text);
  return match ? { start: match.index, end: match.index + match[0].length } : undefined;
}

function agrees(source, flags, texts) {
  const program = compileRegex(source, flags);
  for (const text of texts) {
    const wanted = nativeMatch(source, flags, text);
    assert.deepEqual(searchRegex(program, text).match, wanted);
    for (const stepsWithoutMemo of [0, 15])
      assert.deepEqual(searchRegex(program, text, 0, { ...EAGER, stepsWithoutMemo }).match, wanted);
    for (let length = 0, from = 0; length <= text.length; length++) {
      const { match, resume } = searchRegex(program, text.slice(0, length), from, EAGER);
      assert.deepEqual(match, nativeMatch(source, flags, text.slice(0, length)));
      from = resume;
    }
  }
}

describe('a regular expression', () => {
  const TEXTS = fc.array(TEXT, { minLength: 4, maxLength: 4 });

  it('matches where RegExp does, in a whole text and as it arrives', () => {
    fc.assert(fc.property(expressions(), FLAGS, TEXTS, agrees), fuzz(1, 300));
  });

  it('captures what RegExp does, as its back-references show', () => {
    const source = fc
      .tuple(expressions('\\1', '\\1', '\\2'), fc.constantFrom('', '\\1', '\\2', '.*\\1', '\\2\\1$'))
      .map(([body, end]) => `(?:${body})${end}`);
    const agreesIfQuick = (source, flags, texts) => {
      // A few random expressions take seconds, in RegExp too.
      try {
        for (const text of texts) searchRegex(compileRegex(source, flags), text, 0, { ...EAGER, steps: 100_000 });
      } catch (error) {
        fc.pre(!/too many ways/.test(error.message));
      }
      agrees(source, flags, texts);
    };
    fc.assert(fc.property(source, FLAGS, TEXTS, agreesIfQuick), fuzz(2, 300));
    agrees('(?<word>\\w+) \\k<word>', 'i', ['a The the', 'ab a']);
    agrees('(?:(a)|b)+\\1c', '', ['abc', 'abac', 'baac']);
    agrees('(?<=\\1(ab?))c', '', ['ababc', 'aabc', 'aac']);
  });

  it('takes flags for a group, and one name for two groups, as newer versions of JavaScript do', () => {
    const found = (source, flags, text) => searchRegex(compileRegex(source, flags), text).match;
    assert.deepEqual(found('(?i:a)b', '', 'AB Ab'), { start: 3, end: 5 });
    assert.deepEqual(found('a(?-i:b)', 'i', 'AB Ab'), { start: 3, end: 5 });
    assert.deepEqual(found('(?:(?<x>a)|(?<x>b))\\k<x>', '', 'abb'), { start: 1, end: 3 });
  });

  it('takes steps in proportion to the text, where backtracking would never end', () => {
    const sources = String.raw`^(\w+\s?)+! (a*)*! (a|a)+! (a+?)+?! (?=(a+)+!) (?<=!(a+)+) (?=.*$)(?!a) .*.*.*!
      (a{1,4}){2,}! a?a?a?a?a?a?a?a?a?a?a?a?! (?:(?=a+)a)+! (?=(a|b)*$)!`.split(/\s+/);
    for (const source of sources) {
      // The alternative keeps the search from ending early for want of a "!".
      const program = compileRegex(`${source}|#`, 'im');
      const [short, long] = [1000, 4000].map((length) => searchRegex(program, 'a'.repeat(length)).steps);
      assert.ok(long > short && long < 5 * short, `${source}: ${short}, then ${long}`);
    }
  });

  it('does not search again what more text cannot change', () => {
    const program = compileRegex('^\\w+=\\d+(?= ms)', 'm');
    const text = 'speed=12 rpm\n'.repeat(100);
    assert.equal(searchRegex(program, `${text}time=1`).resume, text.length);
  });

  it('gives up on a back-reference with too many ways to match, and says so', () => {
    const search = () => searchRegex(compileRegex('(a+)+\\1!', ''), `!${'a'.repeat(60)}`, 0, { ...EAGER, steps: 1e5 });
    assert.throws(search, { name: 'InputError', message: /too many ways to match these 61 bytes.*back-reference/ });
  });

  it('takes large counts, and refuses groups that nest without end', () => {
    agrees('(?:a{1000}){1000}|b{2,99999999999}', '', ['abbb']);
    assert.throws(() => compileRegex(`${'('.repeat(8000)}${')'.repeat(8000)}`, ''), /nest too deeply/);
  });
});
