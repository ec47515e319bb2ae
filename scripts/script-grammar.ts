import { BUTTON_NAMES } from '../src/boards';
import { PIN_NAMES } from '../src/script/commands/pin-names';
import { CHANNELS } from '../src/script/commands/transcripts';
import { FORMS } from '../src/script/parser';

/** Words that the parser takes and no form's syntax shows. */
const UNSHOWN_WORDS = ['not', 'within', 'for', 'temperature', 'true', 'false'];
const UNSHOWN_NAMES = ['VDD', 'VBAT', 'QEI0', 'QEI1'];

const anyOf = (words: readonly string[]): string =>
  `(?i:${[...new Set(words)].sort((a, b) => b.length - a.length || (a < b ? -1 : 1)).join('|')})`;

/** A member, or the owner of one, is a name in an expression, however it is spelt. */
const standingAlone = (words: readonly string[]): string => `(?<![\\w.$]|->)${anyOf(words)}(?![\\w.\\[]|->)`;

const scoped = (scope: string): object => ({ name: `${scope}.lm3s` });
const rule = (scope: string, match: string): object => ({ ...scoped(scope), match });

/** The TextMate grammar of scripts, with the words of the command table. */
export function scriptGrammar(): object {
  const keywords = (isSetting: boolean): string =>
    anyOf(FORMS.filter((form) => 'set' in form === isSetting).flatMap((form) => form.keywords));
  const shown = FORMS.flatMap(({ syntax }) => syntax.replace(/^\S+/, '').match(/\b[a-z][a-z\d-]*\b/g) ?? []);
  const first = (scope: string, isSetting: boolean): object => ({
    match: `^\\s*(${keywords(isSetting)})\\b`,
    captures: { 1: scoped(scope) },
  });
  return {
    name: 'LM3S Script',
    scopeName: 'source.lm3s',
    patterns: [
      {
        match: `^\\s*((?i:on))\\s+([\\w-]+)\\s+(${keywords(false)})\\b`,
        captures: { 1: scoped('keyword.control'), 2: scoped('entity.name.type.node'), 3: scoped('keyword.control') },
      },
      first('keyword.control', false),
      first('storage.type.setting', true),
      rule('comment.line.number-sign', '#.*$'),
      // Only what passes over a line has escapes. In a path, a backslash is just that.
      {
        begin: `(?<=\\s)(${anyOf([...CHANNELS, 'can'])})(?=\\s+(?:["'/]|\\h{2}\\b|0x))`,
        beginCaptures: { 1: scoped('keyword.other') },
        end: '$',
        patterns: [
          rule('comment.line.number-sign', '#.*$'),
          rule('string.regexp', '/(?:\\\\.|\\[(?:\\\\.|[^\\]\\\\])*\\]|[^/\\\\\\[])+/[ims]*'),
          {
            name: 'string.quoted.lm3s',
            begin: '(["\'])',
            end: '\\1|$',
            patterns: [
              rule('constant.character.escape', '\\\\(?:x\\h{2}|[rntbea0"\'\\\\])'),
              rule('invalid.illegal.escape', '\\\\.'),
            ],
          },
          rule('constant.numeric', '\\b\\h{2}\\b(?!\\.)'),
          { include: '#operands' },
        ],
      },
      { include: '#operands' },
    ],
    repository: {
      operands: {
        patterns: [
          rule('string.quoted', '"[^"]*"?|\'[^\']*\''),
          rule('support.type.pin', standingAlone([...PIN_NAMES, ...BUTTON_NAMES, ...UNSHOWN_NAMES])),
          rule('keyword.other', standingAlone([...shown, ...UNSHOWN_WORDS])),
          rule('constant.numeric', '(?i:\\b0x\\h+\\b|(?<![\\w.])\\.?\\d[\\d.]*(?:e[-+]?\\d+)?(?:[\\w°]+|%)?)'),
          rule('variable.other', '[$A-Za-z_][\\w$]*'),
          rule('keyword.operator', '[-+*/%&|^<>=!~?]+'),
        ],
      },
    },
  };
}
