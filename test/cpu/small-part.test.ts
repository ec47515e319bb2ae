import assert from 'node:assert/strict';
import { DEFAULT_PART } from '../../src/chip/parts';
import { MemoryMap } from '../../src/cpu/memory-map';
import { explainFault } from '../../src/debugger/checks/explain';
import { combineImages } from '../../src/formats/image/firmware';
import { parseImage } from '../../src/formats/image/image';
import { describeMemory } from '../../src/gdb/descriptions';
import { Machine } from '../../src/machine/machine';
import { openSymbols } from '../../src/symbols/symbols';
import { encode } from '../support/encodings';
import { halfwordBytes, wordBytes } from '../support/machine';
import { assertSameState, runTo } from './agreement';
import { NOP, RETURN, SPIN } from './bare-core';

const part = { ...DEFAULT_PART, name: 'SMALL', flashSize: 0x10000, sramSize: 0x2000 };
const [FLASH_END, SRAM_END, BIT_BAND_END] = [0x10000, 0x20002000, 0x22040000];
const [MAIN, FAULT_HANDLER, PENDSV_HANDLER] = [0x100, 0x200, 0x300];

const smallMachine = (options = {}) => new Machine({ board: 'bare', part, ...options });

/** Repeats `body` until it faults, interpreted and translated. Both must end in the same state. */
function runToFault(body: number[][], registers: object, last: number[] = []) {
  const [interpreted, translated] = [{ interpret: true }, { hotness: 2 }].map((options) => {
    const machine = smallMachine(options);
    const vectors = Array.from({ length: 14 }, (_, i) => (i === 12 ? PENDSV_HANDLER : FAULT_HANDLER) | 1);
    const code = body.flat();
    machine.load(0, wordBytes(SRAM_END - 0x1000, MAIN | 1, ...vectors));
    machine.load(MAIN, halfwordBytes(...code, ...encode('b', { i: -2 - code.length })));
    machine.load(FAULT_HANDLER, halfwordBytes(...SPIN));
    machine.load(PENDSV_HANDLER, halfwordBytes(...RETURN));
    machine.load(FLASH_END - 2 * last.length, halfwordBytes(...last));
    machine.powerOn();
    for (const [name, value] of Object.entries(registers)) machine.cpu.registers.write(name, value);
    return machine;
  });
  assertSameState(runTo(translated, 50_000), runTo(interpreted, 50_000), 'translated');
  assert.ok(translated.cpu.translationCount > 0);
  return { machine: translated, fault: translated.cpu.faults.first };
}

const advance = (d: number) => encode('add immediate8', { d, i: 4 });

describe('a part with 64 KB of flash and 8 KB of SRAM', () => {
  const [load, store] = ['ldr immediate', 'str immediate'].map((name) => encode(name, { t: 1 }));
  const ACCESSES = [
    ['a load from flash', load, FLASH_END],
    ['a load from SRAM', load, SRAM_END],
    ['a store to SRAM', store, SRAM_END],
    ['an LDM from SRAM', encode('ldmia.w', { l: 0b1110 }), SRAM_END],
    ['an STM to SRAM', encode('stmia.w', { l: 0b1110 }), SRAM_END],
    ['a store to the bit-band alias', store, BIT_BAND_END],
  ] as const;
  for (const [title, access, end] of ACCESSES) {
    it(`faults on ${title} just past its end`, () => {
      const { fault } = runToFault([access, advance(0)], { r0: end - 400 });
      assert.deepEqual([fault.cause, fault.address], ['PRECISE', end]);
    });
  }

  it('faults on a fetch past the end of flash', () => {
    const call = [encode('blx', { m: 0 }), encode('sub immediate8', { d: 1, i: 1 })];
    // It returns while R1 is not 0, and then runs off the end.
    const last = [encode('cbz', { n: 1, i: 0 }), RETURN, NOP].flat();
    const { fault } = runToFault(call, { r0: (FLASH_END - 6) | 1, r1: 100 }, last);
    assert.deepEqual([fault.cause, fault.address], ['IBUS', FLASH_END]);
  });

  it('faults on stacking an exception frame past the end of SRAM', () => {
    const pendSv = { r0: 0xe000ed04, r1: 1 << 28, sp: SRAM_END - 400 };
    const { fault } = runToFault([store, NOP, encode('add sp', { i: 2 })], pendSv);
    assert.deepEqual([fault.cause, fault.address], ['BSTKE', SRAM_END]);
  });

  it('explains a fault by its own sizes', async () => {
    const { machine, fault } = runToFault([load, advance(0)], { r0: SRAM_END - 400 });
    const symbols = await openSymbols([], assert.fail);
    assert.match(explainFault({ machine, symbols }, fault), /SRAM ends at 0x20001FFF\./);
  });

  it('refuses to erase a page that it lacks, and mass-erases what it has', () => {
    const machine = smallMachine();
    machine.load(0, wordBytes(SRAM_END, 9, SPIN[0]));
    machine.powerOn();
    const { flash } = machine.chip.system;
    machine.writeMemory(flash.base, wordBytes(FLASH_END, 0, 0xa4420002));
    assert.deepEqual([flash.regs.FCRIS.ARIS, flash.summary()], [1, 'idle']);
    machine.writeMemory(flash.base + 8, wordBytes(0xa4420004));
    assert.equal(flash.summary(), 'erasing all flash from 0x00000000');
  });

  it('refuses an image or saved flash that is too large, by its name', () => {
    const image = (size: number) => parseImage(new Uint8Array(size).fill(1), 'app.bin', 0);
    assert.equal(combineImages([image(FLASH_END)], new MemoryMap(part)).flash.length, 1);
    assert.throws(() => combineImages([image(FLASH_END + 1)], new MemoryMap(part)), /too large for the SMALL: .*64 KB/);

    const large = new Machine({ board: 'bare' });
    const restore = () => smallMachine().chip.system.importNonVolatile(large.chip.system.exportNonVolatile());
    restore();
    large.load(FLASH_END, wordBytes(0));
    assert.throws(restore, /beyond the 64 KB of the SMALL/);
  });

  it('tells GDB its sizes', () => {
    const lengths = [...describeMemory(smallMachine().memoryMap).matchAll(/length="(\w+)"/g)].map(([, text]) => text);
    assert.deepEqual(lengths.slice(0, 3), ['0x00010000', '0x00002000', '0x00040000']);
  });
});
