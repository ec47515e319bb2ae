import assert from 'node:assert/strict';
import { instructionAt } from '../../src/symbols/frames/thumb-effects';
import { thumb } from './build-elf';

function effectOf(halfwords: readonly number[]) {
  const bytes = Uint8Array.from(thumb(...halfwords));
  return instructionAt({ read: (at, length) => bytes.subarray(at - 0x100, at - 0x100 + length) }, 0x100)?.effect;
}

describe('the effect of an instruction on unwinding', () => {
  const CASES = [
    ['push {r4, lr}', [0xb510], { kind: 'push', registers: [4, 14], bytes: 8 }],
    ['str r4, [sp, #-8]!', [0xf84d, 0x4d08], { kind: 'push', registers: [4], bytes: 8 }],
    ['ldr pc, [sp], #4', [0xf85d, 0xfb04], { kind: 'pop', registers: [15], bytes: 4 }],
    ['sub sp, #8', [0xb082], { kind: 'add', to: 13, from: 13, amount: -8 }],
    ['mov sp, r7', [0x46bd], { kind: 'add', to: 13, from: 7, amount: 0 }],
    ['sub sp, sp, r3', [0xebad, 0x0d03], { kind: 'add', to: 13, from: 13, amount: undefined }],
    ['bic r0, r0, #3', [0xf020, 0x0003], { kind: 'other', writes: [0] }],
    ['ldrd r4, r5, [sp, #40]', [0xe9dd, 0x450a], { kind: 'other', writes: [4, 5] }],
    ['msr psp, r0', [0xf380, 0x8809], { kind: 'other', writes: [13] }],
    ['svc 0', [0xdf00], { kind: 'other' }],
    ['cbz r0, .+8', [0xb110], { kind: 'branch', target: 0x108, conditional: true }],
    ['itte eq', [0xbf06], { kind: 'it', count: 3 }],
    ['tbh [pc, r0, lsl #1]', [0xe8df, 0xf010], { kind: 'switch', entrySize: 2 }],
    ['ldr pc, [r2, r3, lsl #2]', [0xf852, 0xf023], { kind: 'switch', entrySize: 4 }],
    ['bx lr', [0x4770], { kind: 'leave', isReturn: true }],
    ['bx r3', [0x4718], { kind: 'leave', isReturn: false }],
  ] as const;
  for (const [text, halfwords, effect] of CASES)
    it(`of ${text} is ${effect.kind}`, () => assert.deepEqual(effectOf(halfwords), effect));
});
