import assert from 'node:assert/strict';
import type { Symbols } from '../../src/symbols/model';
import { concrete, sizeOf, type Type } from '../../src/symbols/types/types';
import { buildPath, C_BUILDS, frameAt, lineWith, localAt, memoryWith, openFile, present } from './open';

function struct(type: Type | undefined) {
  const inner = concrete(present(type));
  assert.equal(inner.kind, 'struct');
  return inner;
}

const addressOf = (symbols: Symbols, marker: string) => symbols.locateLine('shapes.c', lineWith(marker))[0].address;

for (const build of C_BUILDS) {
  describe(`symbols of C, built by ${build}`, () => {
    let opened: Awaited<ReturnType<typeof openFile>>;
    let symbols: Symbols;
    before(async () => ({ symbols } = opened = await openFile(buildPath(build))));
    after(() => assert.deepEqual(opened.warnings, []));

    it('place bit-fields as the procedure call standard does', () => {
      const bits = (name: string) =>
        struct(symbols.findType(name)).members.map(({ offset, bits }) => [
          8 * offset + present(bits).offset,
          bits?.size,
        ]);
      assert.deepEqual(bits('struct flags'), [
        [0, 1],
        [1, 5],
        [6, 20],
        [26, 33],
      ]);
      assert.deepEqual(bits('struct frame'), [
        [0, 7],
        [7, 30],
      ]);
    });

    it('describe a struct that refers to itself', () => {
      const node = struct(symbols.findType('node_t'));
      const [next, union, name, visit] = node.members;
      assert.deepEqual([node.size, ...node.members.map(({ offset }) => offset)], [20, 0, 4, 8, 16]);
      assert.equal(next.type.kind === 'pointer' && next.type.target, node);
      assert.deepEqual([union.name, struct(union.type).keyword], [undefined, 'union']);
      const array = concrete(name.type);
      assert.deepEqual([array.kind === 'array' && array.dimensions, sizeOf(array)], [[2, 3], 6]);
      assert.ok(visit.type.kind === 'pointer' && visit.type.target.kind === 'function' && visit.type.target.variadic);
    });

    it('complete an opaque struct from the unit that defines it', () => {
      const { type } = present(symbols.findVariable('handle'));
      assert.equal(type.kind === 'pointer' && struct(type.target).members[0].name, 'key');
    });

    it('find enumerators, and integer types by any spelling', () => {
      assert.equal(symbols.findEnumerator('MODE_BROKEN')?.value, -3n);
      assert.equal(symbols.findEnumerator('MODE_ON')?.type, symbols.findType('enum mode'));
      assert.equal(symbols.findType('union flags'), undefined);
      for (const name of ['unsigned long long', 'long long unsigned int'])
        assert.equal(sizeOf(present(symbols.findType(name))), 8);
    });

    it('choose between two statics of one name by the place, or by the file', () => {
      const initial = (name: string, inside?: string) => {
        const pc = inside ? symbols.locateFunction(inside)[0].address : undefined;
        const location = present(symbols.findVariable(name, pc)).locate(frameAt(0));
        return location.kind === 'memory' && opened.code.read(location.address, 1)?.[0];
      };
      assert.deepEqual([initial('count', 'choose'), initial('count', 'consume')], [11, 22]);
      assert.deepEqual([initial("'start.c'::count", 'choose'), initial('shapes.c::count')], [22, 11]);
      assert.equal(symbols.findVariable('choose::calls')?.role, 'static');
      assert.deepEqual(
        symbols.findFunction('choose')?.unit.statics.map(({ name }) => name),
        ['count'],
      );
    });

    it('forget what the linker discarded, which lies over live code', () => {
      const dead = lineWith('/* dead */');
      // Link-time optimisation leaves no trace of it, so there the line moves on like any without code.
      if (build !== 'gcc-lto') assert.deepEqual(symbols.locateLine('shapes.c', dead), []);
      assert.deepEqual(symbols.locateFunction('never_called'), []);
      assert.ok(!symbols.names('variable').includes('never_used_data'));
      for (let address = 0; address < 0x200; address += 2) {
        assert.notEqual(symbols.lineAt(address)?.line, dead);
        assert.notEqual(symbols.functionAt(address)?.name, 'never_called');
      }
    });

    it('keep the vector table, which really is at address 0', () => {
      assert.deepEqual(symbols.findVariable('vectors')?.locate(frameAt(0)), { kind: 'memory', address: 0 });
    });

    it('give a line of an inlined function one address for each call', () => {
      assert.equal(symbols.locateLine('C:\\Work\\SHAPES.C', lineWith('/* emit */')).length, 2);
    });

    it('give each inlined call a frame, and its caller the line of the call', () => {
      const stacks = symbols.locateFunction('emit').map(({ address }) => symbols.framesAt(address));
      assert.deepEqual(
        stacks.map((frames) => frames.map((frame) => frame.function.name).join()),
        ['emit,spread', 'emit,spread'],
      );
      // Strict DWARF 2 has no attribute for it.
      if (build.includes('dwarf2')) return;
      assert.deepEqual(stacks.map(([, caller]) => caller.position?.line).sort(), [
        lineWith('first call'),
        lineWith('second call'),
      ]);
    });

    it('move from a line without code to the next with some', () => {
      const locations = symbols.locateLine('shapes.c', lineWith('/* blank */'));
      assert.deepEqual(
        locations.map(({ position }) => position?.line),
        [lineWith('/* calls */')],
      );
      assert.deepEqual(symbols.locateLine('shapes.c', 1000), []);
    });

    it('list the inner of two variables of one name first', () => {
      const [{ scopes }] = symbols.framesAt(addressOf(symbols, '/* shadow */'));
      const listed = scopes.map(({ variables }) => variables.map(({ name, role }) => `${role} ${name}`));
      assert.deepEqual(listed, [['local key'], ['parameter key', 'static calls']]);
    });

    it('tell code from data, and find the array that is the stack', () => {
      const { entry } = present(symbols.findFunction('choose'));
      assert.deepEqual([symbols.mappingAt(entry)?.kind, symbols.symbolAt(entry + 4)?.address], ['code', entry]);
      const { address } = present(symbols.findSymbol('stack'));
      assert.deepEqual(symbols.reserved('stack'), { start: address, end: address + 256 });
      assert.ok(symbols.staticData().every(({ start, end }) => end <= address || start >= address + 256));
      assert.equal(symbols.staticData()[0].start <= present(symbols.findSymbol('sink')).address, true);
    });
  });
}

describe('symbols of optimised C', () => {
  for (const build of ['gcc-dwarf3-O2', 'gcc-dwarf5-O2']) {
    it(`recover an overwritten argument from the call site (${build})`, async () => {
      const { symbols } = await openFile(buildPath(build));
      const pc = addressOf(symbols, '/* lost */') + 2;
      const { start, end } = present(symbols.findFunction('main')).ranges[0];
      const values = [];
      for (let returnAddress = start; returnAddress < end; returnAddress += 2) {
        const location = localAt(symbols, pc, 'lost').locate(
          frameAt(pc, {}, { caller: () => frameAt(returnAddress - 1) }),
        );
        if (location.kind === 'value') values.push(Buffer.from(location.bytes).readUInt32LE());
      }
      // The second comes through the tail call in `choose`.
      assert.deepEqual(values, [1234, 5]);
      assert.equal(localAt(symbols, pc, 'lost').locate(frameAt(pc)).kind, 'optimisedOut');
    });
  }

  it('find a struct that is spread over two registers', async () => {
    const { symbols } = await openFile(buildPath('clang-dwarf5-O2'));
    const { entry } = present(symbols.findFunction('spread'));
    const pieces = [0, 1].map((register) => ({ location: { kind: 'register', register }, bitSize: 32, bitOffset: 0 }));
    assert.deepEqual(localAt(symbols, entry, 'pair').locate(frameAt(entry)), { kind: 'pieces', pieces });
  });

  it('take the length of an array from the frame', async () => {
    const { symbols } = await openFile(buildPath('clang-dwarf4-O0'));
    const pc = addressOf(symbols, '/* cells */');
    const sixEverywhere = memoryWith(Object.fromEntries(Array.from({ length: 64 }, (_, i) => [0x20000f80 + 4 * i, 6])));
    const frame = frameAt(pc, { 7: 0x20001000 }, sixEverywhere);
    const registerFile = localAt(symbols, pc, 'cells');
    assert.deepEqual([sizeOf(registerFile.type), sizeOf(registerFile.typeIn(frame))], [0, 24]);
  });
});

describe('macros', () => {
  for (const build of ['gcc-dwarf5-O2', 'clang-dwarf4-O0', 'clang-dwarf5-O2']) {
    it(`are read from the source and its headers (${build})`, async () => {
      const { symbols } = await openFile(buildPath(build));
      assert.deepEqual(symbols.findMacro('SCALE'), { name: 'SCALE', parameters: ['x', 'by'], body: '((x) * (by))' });
      assert.deepEqual(symbols.findMacro('SHARED_MASK'), { name: 'SHARED_MASK', parameters: undefined, body: '0x0Fu' });
      assert.equal(symbols.findMacro('NO_SUCH_MACRO'), undefined);
    });
  }
});
