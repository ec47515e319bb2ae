import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { evaluate } from '../../../src/debugger/expressions';
import { children, describe, display, type EvalContext, type MachineVariable } from '../../../src/debugger/values';
import { InputError } from '../../../src/engine/input-error';
import type { BusBlock } from '../../../src/engine/register-block';
import { bit, bits } from '../../../src/engine/register-table';
import { isAllocated, parseElf } from '../../../src/formats/image/elf';
import { openSymbols } from '../../../src/symbols/symbols';

export const imagePath = (name: string) => resolve(__dirname, '../../firmware/values', name);

const SRAM = 0x20000000;
export const STACK = 0x2000ff00;

/** A machine that is only the sections of an image, at their run addresses, and some registers. */
export async function openTarget(name: string | undefined, blocks: BusBlock[] = []) {
  const files = name ? [parseElf(readFileSync(imagePath(name)), name)] : [];
  const regions = [
    { base: 0, bytes: new Uint8Array(0x40000) },
    { base: SRAM, bytes: new Uint8Array(0x10000) },
    { base: 0xe000ed00, bytes: Uint8Array.of(0x31, 0xc2, 0x1f, 0x41) },
  ];
  const read = (address: number, length: number) => {
    const region = regions.find(({ base, bytes }) => address >= base && address + length <= base + bytes.length);
    return region?.bytes.subarray(address - region.base, address - region.base + length);
  };
  for (const section of files.flatMap((file) => file.sections).filter(isAllocated)) {
    read(section.address, section.size)?.set(section.bytes);
  }
  const writes: { address: number; size: number; value: number }[] = [];
  const write = (address: number, bytes: Uint8Array) => {
    writes.push({ address, size: bytes.length, value: bytes.reduceRight((sum, byte) => sum * 256 + byte, 0) });
    if (blocks.some(({ base }) => address >= base && address < base + 0x1000)) return;
    const place = address >= SRAM ? read(address, bytes.length) : undefined;
    if (!place) throw new InputError('Cannot write there.');
    place.set(bytes);
  };
  let xpsr = 0x41000000;
  const variables = new Map<string, MachineVariable>([
    [
      'xpsr',
      {
        kind: 'word',
        fields: { Z: bit(30, 'Zero'), ISR: bits(8, 0, 'Exception') },
        read: () => xpsr,
        write: (to) => (xpsr = to),
      },
    ],
    ['psp', { kind: 'address', read: () => 0x20008000 }],
    ['cycles', { kind: 'count', read: () => 5_000_000_000 }],
    ['time', { kind: 'real', read: () => 0.25 }],
  ]);
  const symbols = await openSymbols(files, assert.fail);
  const target = { symbols, blocks, variables, read, write };
  const registers: (number | undefined)[] = Array.from({ length: 16 }, (_, i) => (i === 13 ? STACK : 100 + i));
  const frameAt = (pc: number) => ({
    pc,
    cfa: STACK,
    read,
    source: symbols.framesAt(pc).at(0),
    register: (number: number) => (number === 15 ? pc : registers[number]),
    setRegister: (number: number, value: number) => void (registers[number] = value),
  });
  const context: EvalContext = { target, frame: frameAt(0x3fffe) };
  const value = (text: string) => evaluate(text, context, { sideEffects: true });
  const show = (text: string) => display(value(text));
  return {
    target,
    context,
    registers,
    writes,
    value,
    show,
    /** Moves the frame to a function's first line, or to an address. */
    stopAt(place: string | number) {
      const pc = typeof place === 'number' ? place : symbols.locateFunction(place)[0].address;
      Object.assign(context, { frame: frameAt(pc) });
    },
    typeOf: (text: string) => describe(value(text)).type,
    expand: (text: string) => children(value(text)).map((child) => `${child.name}: ${display(child.value)}`),
    /** Checks what each expression shows. */
    shows(expected: Record<string, string | RegExp>) {
      for (const [text, wanted] of Object.entries(expected)) {
        if (typeof wanted === 'string') assert.equal(`${text} is ${show(text)}`, `${text} is ${wanted}`);
        else assert.match(show(text), wanted, text);
      }
    },
    /** Checks the message with which each expression fails. */
    refuses(expected: Record<string, RegExp>) {
      for (const [text, message] of Object.entries(expected)) {
        assert.throws(() => show(text), { name: 'InputError', message }, text);
      }
    },
  };
}

export type TestTarget = Awaited<ReturnType<typeof openTarget>>;
