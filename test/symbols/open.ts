import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { register } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseElf } from '../../src/formats/image/elf';
import { linkedMemory } from '../../src/symbols/functions/linked-code';
import type { Symbols } from '../../src/symbols/model';
import { openSymbols } from '../../src/symbols/symbols';
import type { FrameContext, Peekable } from '../../src/symbols/types/types';

// The code that unpacks sections is loaded with import(), which the require hook does not see.
register('tsx/esm', pathToFileURL(__filename), { data: {} });

export const FIRMWARE = path.join(__dirname, '../firmware/symbols');
export const C_BUILDS = [
  'gcc-dwarf2-O0',
  'gcc-dwarf3-O2',
  'gcc-dwarf5-O2',
  'gcc-lto',
  'clang-dwarf4-O0',
  'clang-dwarf5-O2',
];
export const CXX_BUILDS = ['gcc-types', 'clang-types'];

export const buildPath = (build: string) =>
  path.join(FIRMWARE, `${CXX_BUILDS.includes(build) ? 'classes' : 'shapes'}-${build}.elf`);

export async function openBytes(bytes: Uint8Array, name = 'app.elf') {
  const elf = parseElf(bytes, name);
  const warnings: string[] = [];
  const symbols = await openSymbols([elf], (warning) => warnings.push(warning));
  return { elf, symbols, warnings, code: linkedMemory(elf) };
}

export const openFile = (file: string) => openBytes(readFileSync(file), path.basename(file));

export function present<T>(value: T | undefined): T {
  assert.notEqual(value, undefined);
  return value as T;
}

/** The number of the line of shapes.c that holds some text. */
export function lineWith(text: string) {
  const lines = readFileSync(path.join(FIRMWARE, 'shapes.c'), 'utf8').split('\n');
  return lines.findIndex((line) => line.includes(text)) + 1;
}

/** Words at some addresses, over another memory. */
export function memoryWith(words: Record<number, number>, below?: Peekable): Peekable {
  return {
    read: (address, length) =>
      address in words
        ? new Uint8Array(new Uint32Array([words[address]]).buffer, 0, length)
        : below?.read(address, length),
  };
}

export function frameAt(
  pc: number,
  registers: Record<number, number> = {},
  more: Partial<FrameContext> = {},
): FrameContext {
  return { pc, cfa: undefined, register: (number) => registers[number], read: () => undefined, ...more };
}

/** The innermost variable of a name. */
export function localAt(symbols: Symbols, pc: number, name: string) {
  const variables = symbols.framesAt(pc).flatMap(({ scopes }) => scopes.flatMap((scope) => scope.variables));
  return present(variables.find((variable) => variable.name === name));
}

/** A machine whose registers all differ, and on whose stack each word holds its own address. */
export function labelledMachine(code: Peekable) {
  const registers = Array.from({ length: 16 }, (_, i) => (i === 13 ? 0x20008000 : 0x20009001 + 0x100 * i));
  const read = (address: number, length: number) =>
    code.read(address, length) ??
    (address >= 0x20000000 ? new Uint8Array(new Uint32Array([address]).buffer, 0, length) : undefined);
  return { registers, memory: { read } };
}
