import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { parseElf } from '../../src/formats/image/elf';
import { openSymbols } from '../../src/symbols/symbols';
import { fuzz } from '../support/fuzz';
import { mutated } from './mutate';
import { buildPath, C_BUILDS, CXX_BUILDS, openBytes, openFile } from './open';
import { walkEverything } from './walk';

describe('symbol files', () => {
  it('answer every question without throwing, whichever section is damaged', async function () {
    this.timeout(0);
    const damaged = [...C_BUILDS, ...CXX_BUILDS].flatMap((build) => {
      const bytes = readFileSync(buildPath(build));
      const sections = parseElf(bytes, build).sections.filter(
        ({ name, size }) => size > 4 && /debug|symtab|text/.test(name),
      );
      return sections.map(({ name, offset, size }) => ({
        arbitrary: mutated(bytes, offset, offset + size - 4),
        weight: name.endsWith('info') ? 8 : 1,
      }));
    });
    const survives = async (bytes: Uint8Array) => {
      const { symbols, code } = await openBytes(bytes);
      walkEverything(symbols, code);
    };
    await fc.assert(fc.asyncProperty(fc.oneof(...damaged), survives), { ...fuzz(1, 100), endOnFailure: true });
  });

  it('give functions from the symbol table when there is no DWARF', async () => {
    const { elf, symbols: full } = await openFile(buildPath('gcc-dwarf3-O2'));
    const sections = elf.sections.map((section) => ({ ...section, name: section.name.replace('debug', 'gone') }));
    const symbols = await openSymbols([{ ...elf, sections }], assert.fail);
    const entry = full.findFunction('choose')?.entry;
    assert.deepEqual(symbols.locateFunction('choose'), [
      { name: 'choose', entry, address: entry, position: undefined },
    ]);
    assert.deepEqual([symbols.sourceFiles(), symbols.globals()], [[], []]);
  });

  it('are searched together', async () => {
    const files = await Promise.all(['gcc-dwarf3-O2', 'gcc-types'].map((build) => openFile(buildPath(build))));
    const symbols = await openSymbols(
      files.map(({ elf }) => elf),
      () => undefined,
    );
    assert.deepEqual(symbols.sourceFiles(), ['classes.cpp', 'shapes.c', 'start.c']);
    assert.equal(symbols.locateFunction('reset_handler').length, 2);
  });
});
