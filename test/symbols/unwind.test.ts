import assert from 'node:assert/strict';
import { openSymbols } from '../../src/symbols/symbols';
import { thumb } from './build-elf';
import { compareUnwinders } from './compare-unwinders';
import { buildPath, C_BUILDS, labelledMachine, openFile, present } from './open';

const START = 0x100;
const SP = 0x20008000;

/** With no symbols at all, stopped `offset` bytes into the code. */
async function unwindBare(halfwords: number[], offset: number, known: Record<number, number> = {}) {
  const bytes = Uint8Array.from(thumb(...halfwords));
  const read = (address: number, length: number) =>
    address >= START && address + length <= START + bytes.length
      ? bytes.subarray(address - START).subarray(0, length)
      : undefined;
  const { registers, memory } = labelledMachine({ read });
  const symbols = await openSymbols([], assert.fail);
  const frame = present(symbols.unwind(START + offset, Object.assign(registers, { 14: 0x901 }, known), memory));
  return [frame.cfa - SP, frame.registers[15]];
}

describe('unwinding without call-frame information', () => {
  for (const build of C_BUILDS) {
    it(`agrees with the compiler at every call (${build})`, async () => {
      const { compared, differences } = await compareUnwinders(await openFile(buildPath(build)));
      assert.deepEqual(differences, []);
      assert.ok(compared >= 5);
    });
  }

  it('follows a prologue and an epilogue instruction by instruction', async () => {
    // push {r0-r3}; push {r4, lr}; sub sp, #8; add sp, #8; pop.w {r4, lr}; add sp, #16; bx lr
    const code = [0xb40f, 0xb510, 0xb082, 0xb002, 0xe8bd, 0x4010, 0xb004, 0x4770];
    const frames = await Promise.all([2, 4, 6, 8, 12, 14].map((offset) => unwindBare(code, offset)));
    assert.deepEqual(frames, [
      [16, 0x901],
      [24, SP + 4],
      [32, SP + 12],
      [24, SP + 4],
      [16, 0x901],
      [0, 0x901],
    ]);
  });

  it('finds the push of variadic arguments a little before that of the registers', async () => {
    // push {r0-r3}; mov r2, r1; push {r4, lr}; nop
    assert.deepEqual(await unwindBare([0xb40f, 0x460a, 0xb510, 0xbf00], 6), [24, SP + 4]);
  });

  it('passes a conditional return', async () => {
    // push {r4, lr}; sub sp, #8; itt eq; addeq sp, #8; popeq {r4, pc}; nop
    assert.deepEqual(await unwindBare([0xb510, 0xb082, 0xbf04, 0xb002, 0xbd10, 0xbf00], 10), [16, SP + 12]);
  });

  it('does not give a leaf the frame of the function before it', async () => {
    // push {r4, lr}; pop {r4, pc}; leaf: nop; bx lr
    assert.deepEqual(await unwindBare([0xb510, 0xbd10, 0xbf00, 0x4770], 6), [0, 0x901]);
  });

  it('does not take half of a wide instruction for a push', async () => {
    // push {r4, lr}; ldrd r11, r5, [r7]; nop
    assert.deepEqual(await unwindBare([0xb510, 0xe9d7, 0xb500, 0xbf00], 6), [8, SP + 4]);
  });

  it('uses the frame pointer once SP has moved by an unknown amount', async () => {
    // push {r7, lr}; add r7, sp, #0; sub.w sp, sp, r3; nop
    assert.deepEqual(await unwindBare([0xb580, 0xaf00, 0xebad, 0x0d03, 0xbf00], 8, { 7: SP + 40 }), [48, SP + 44]);
  });
});

describe('unwinding with call-frame information', () => {
  it("is right in an epilogue, which clang's leaves out", async () => {
    const { symbols, code } = await openFile(buildPath('clang-dwarf4-O0'));
    const { registers, memory } = labelledMachine(code);
    const finalReturn = present(symbols.findFunction('consume')).ranges[0].end - 2;
    const frame = present(symbols.unwind(finalReturn, registers, memory));
    assert.deepEqual(
      [code.read(finalReturn, 2)?.join(), frame.cfa, frame.registers[15]],
      ['112,71', SP, registers[14]],
    );
  });
});
