import assert from 'node:assert/strict';
import { assign } from '../../../src/debugger/expressions';
import { children, describe as describeValue, display, isTrue, variableValue } from '../../../src/debugger/values';
import { OPTIMISED_OUT, type Location } from '../../../src/symbols/types/types';
import { openTarget, type TestTarget } from './elf-target';

describe('values outside memory', () => {
  let t: TestTarget;
  beforeEach(async () => (t = await openTarget('data.elf')));

  /** A global of the image, as if the compiler had put it somewhere else. */
  const moved = (name: string, location: Location) => {
    const { type } = t.value(name);
    const rest = { role: 'local', language: 'c', declaration: undefined } as const;
    return variableValue({ name, type, ...rest, locate: () => location, typeIn: () => type }, t.context);
  };
  const register = (number: number): Location => ({ kind: 'register', register: number });
  const pieces = (...parts: [Location, number][]): Location => ({
    kind: 'pieces',
    pieces: parts.map(([location, bitSize]) => ({ location, bitSize, bitOffset: 0 })),
  });

  it('reads and writes a value in a register', () => {
    t.registers[4] = 0x1234fffe;
    const value = moved('s', register(4));
    assert.equal(display(value), '-2');
    assert.equal(describeValue(value).address, undefined);
    assert.equal(display(assign(value, '7')), '7');
    assert.equal((t.registers[4] ?? 0) & 0xffff, 7);
  });

  it('joins a 64-bit value from two registers', () => {
    for (const location of [pieces([register(2), 32], [register(3), 32]), register(2)]) {
      const value = assign(moved('ll', location), '-0x100000002');
      assert.deepEqual(t.registers.slice(2, 4), [0xfffffffe, 0xfffffffe]);
      assert.equal(display(value), '-4294967298');
      t.registers.fill(0, 2, 4);
    }
  });

  it('shows what is left of a struct that is partly optimised out', () => {
    const point = moved('origin', pieces([OPTIMISED_OUT, 32], [register(1), 32]));
    assert.equal(display(point), '{x = <optimised out>, y = 101}');
    assert.throws(() => assign(children(point)[0].value, '1'), /optimised out/);
    const bits = moved('bits', pieces([{ kind: 'value', bytes: Uint8Array.of(6) }, 3]));
    assert.match(display(bits), /^\{low = 6, negative = <optimised out>/);
  });

  it('shows a value that is optimised out, and refuses to calculate with it', () => {
    const { text, named, writable } = describeValue(moved('origin', OPTIMISED_OUT));
    assert.deepEqual([text, named, writable], ['<optimised out>', 0, false]);
    assert.throws(() => isTrue(moved('i', OPTIMISED_OUT)), /optimised out/);
  });

  it('says so when a callee has overwritten a register', () => {
    t.registers[0] = undefined;
    assert.equal(display(moved('i', register(0))), '<optimised out>');
    t.shows({ $r0: '<not saved>' });
    t.refuses({ '$r0 + 1': /\$r0 is not saved in this frame/ });
  });

  it('follows a pointer that was optimised away', () => {
    const pointer = moved('middle', {
      kind: 'implicitPointer',
      target: pieces([register(5), 32], [register(6), 32]),
      offset: 4,
    });
    assert.equal(display(pointer), '<synthetic pointer>');
    assert.equal(display(children(pointer)[0].value), '106');
  });
});
