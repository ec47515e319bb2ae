import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { disassemble } from '../../../src/cpu/isa/disassembler';
import { encode, ENCODINGS } from '../../support/encodings';
import { ROOT, SERVER_FOLDER } from '../support/paths';

/** With VS Code's own tokenizer. The result gives a line's tokens as `text=innermost scope`. */
async function tokenizer(language: string) {
  const load = createRequire(path.join(SERVER_FOLDER, 'code-server/lib/vscode/package.json'));
  const oniguruma = load('vscode-oniguruma');
  await oniguruma.loadWASM(readFileSync(load.resolve('vscode-oniguruma/release/onig.wasm')));
  const registry = new (load('vscode-textmate').Registry)({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => JSON.parse(readFileSync(path.join(ROOT, `syntaxes/${language}.tmLanguage.json`), 'utf8')),
  });
  const grammar = await registry.loadGrammar(`source.${language}`);
  return (line: string) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, null);
    assert.equal(ruleStack.depth, 1, `${line} runs on into the next line.`);
    return tokens
      .filter(({ scopes }) => scopes.length > 1)
      .map(({ startIndex, endIndex, scopes }) => {
        return `${line.slice(startIndex, endIndex).trim()}=${scopes.at(-1).split('.').slice(0, 2).join('.')}`;
      })
      .join(' ');
  };
}

describe('the grammars', () => {
  it('colour scripts', async () => {
    const tokens = await tokenizer('lm3s');
    for (const [line, wanted] of Object.entries({
      '  PRESS up for 1.5s # "a"':
        'PRESS=keyword.control up=support.type for=keyword.other 1.5s=constant.numeric # "a"=comment.line',
      'firmware "a\\new#.elf"': 'firmware=storage.type "a\\new#.elf"=string.quoted',
      'send uart0 "a\\r\\q" FF':
        'send=keyword.control uart0=keyword.other "=string.quoted a=string.quoted \\r=constant.character ' +
        '\\q=invalid.illegal "=string.quoted FF=constant.numeric',
      'expect console /#[/]\\d/i': 'expect=keyword.control console=keyword.other /#[/]\\d/i=string.regexp',
      'expect PF0 duty 25%': 'expect=keyword.control PF0=support.type duty=keyword.other 25%=constant.numeric',
      'expect led.high / 2':
        'expect=keyword.control led=variable.other high=variable.other /=keyword.operator 2=constant.numeric',
      'send uart0 "open': 'send=keyword.control uart0=keyword.other "=string.quoted open=string.quoted',
      'on sensor reset': 'on=keyword.control sensor=entity.name reset=keyword.control',
      waiting: 'waiting=variable.other',
    })) {
      assert.equal(tokens(line), wanted);
    }
  });

  it("colour objdump's and GDB's listings", async () => {
    const tokens = await tokenizer('thumb-disassembly');
    for (const [line, wanted] of Object.entries({
      '00000100 <main>:': '00000100=constant.numeric main=entity.name',
      ' 102:\tf000 f82d \tbl\t1ac <clock_init>':
        '102=constant.numeric f000 f82d=comment.other bl=keyword.control 1ac=constant.numeric <clock_init>=entity.name',
      ' 106:\t4b05      \tldr\tr3, [pc, #20]\t@ (11c)':
        '106=constant.numeric 4b05=comment.other ldr=keyword.other r3=variable.other pc=variable.other ' +
        '#20=constant.numeric @ (11c)=comment.line',
      ' 11c:\t40025000 \t.word\t0x40025000':
        '11c=constant.numeric 40025000=comment.other .word=storage.type 0x40025000=constant.numeric',
      '=> 0x00000104 <+4>:\tbic.w\tr0, lr':
        '0x00000104=constant.numeric <+4>=entity.name bic.w=keyword.other r0=variable.other lr=variable.other',
    })) {
      assert.equal(tokens(line), wanted);
    }
  });

  it('colour every mnemonic of the instruction table', async () => {
    const tokens = await tokenizer('thumb-disassembly');
    for (const encoding of ENCODINGS) {
      const [first, second = 0] = encode(encoding);
      const { mnemonic, operands } = disassemble(0x100, first, second);
      const found = tokens(` 100:\t0000 \t${mnemonic}\t${operands}`);
      assert.ok(
        found.includes(` ${mnemonic}=keyword.`) || found.includes(` ${mnemonic}=storage.`),
        `${mnemonic}: ${found}`,
      );
    }
  });
});
