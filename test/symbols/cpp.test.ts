import assert from 'node:assert/strict';
import { At } from '../../src/symbols/dwarf/constants';
import type { Symbols } from '../../src/symbols/model';
import type { SymbolFile } from '../../src/symbols/symbol-file';
import { openSymbolFiles } from '../../src/symbols/symbols';
import { concrete, sizeOf, type StructType, type Variable } from '../../src/symbols/types/types';
import { buildPath, CXX_BUILDS, frameAt, localAt, memoryWith, openFile, present } from './open';

const TEMPLATE_PARAMETER_TAGS = [0x2f, 0x30];
const AT_ENUM_CLASS = 0x6d;

for (const build of CXX_BUILDS) {
  describe(`symbols of C++, built by ${build}`, () => {
    let opened: Awaited<ReturnType<typeof openFile>>;
    let symbols: Symbols;
    /** For the entries themselves, which say more than the debugger uses. */
    let file: SymbolFile;
    before(async () => {
      ({ symbols } = opened = await openFile(buildPath(build)));
      [file] = await openSymbolFiles([opened.elf], assert.fail);
    });

    const uart = () => concrete(present(symbols.findVariable('uart')).type) as StructType;

    function initialValue(variable: Variable | undefined) {
      const location = present(variable).locate(frameAt(0));
      const bytes =
        location.kind === 'memory'
          ? opened.code.read(location.address, 4)
          : location.kind === 'value' && location.bytes;
      return Buffer.from(bytes || []).readInt32LE();
    }

    it('follow signatures into type units, for bases and template parameters', () => {
      assert.match(present(uart().name), /^drivers::Uart<short( int)?, 4>$/);
      const bases = uart().bases.map((base) => [(base.type as StructType).name, base.offsetIn(0x100, memoryWith({}))]);
      assert.deepEqual(bases, [
        ['drivers::Device', 0],
        ['drivers::Named', 8],
      ]);
      const { lineage } = present(file.names.find('variable', 'uart')[0].die.type);
      const parameters = lineage
        .flatMap(({ children }) => children.filter(({ tag }) => TEMPLATE_PARAMETER_TAGS.includes(tag)))
        .map((die) => [die.name, sizeOf(file.scopes.types.read(die.type)), die.own(At.ConstValue)?.bigint()]);
      assert.deepEqual(parameters, [
        ['T', 2, undefined],
        ['N', 4, 4n],
      ]);
    });

    it('find a template by either spelling of its arguments', () => {
      for (const name of ['Uart<short,4>', 'Uart<signed short, 0x4u>', 'drivers::Uart<short int, 4>'])
        assert.equal(symbols.findType(name), uart());
    });

    it('keep static members apart, with their values', () => {
      const device = symbols.findType('drivers::Device') as StructType;
      assert.deepEqual(
        device.members.map(({ artificial = false }) => artificial),
        [true, false],
      );
      assert.deepEqual(
        device.staticMembers.map((each) => [each.name, initialValue(each)]),
        [
          ['instances', 2],
          ['limit', -4],
        ],
      );
      assert.equal(initialValue(symbols.findVariable('Device::instances')), 2);
    });

    it('look a name up from the innermost namespace outwards', () => {
      const inside = symbols.locateFunction('Uart::send')[0].address;
      const values = [['errors'], ['errors', inside], ['::errors', inside], ['drivers::errors']] as [string, number?][];
      assert.deepEqual(
        values.map((query) => initialValue(symbols.findVariable(...query))),
        [2, 1, 2, 1],
      );
    });

    it('find every overload of a method', () => {
      const locations = symbols.locateFunction('send');
      assert.deepEqual(
        locations.map(({ name }) => name),
        Array(2).fill(`${uart().name}::send`),
      );
      assert.equal(localAt(symbols, locations[0].address, 'this').role, 'parameter');
      const { children } = present(file.functions.at(locations[0].address));
      assert.ok(children.find(({ name }) => name === 'this')?.flag(At.Artificial));
    });

    it('know scoped enums and pointers to members', () => {
      const odd = present(symbols.findEnumerator('Parity::odd'));
      const isScoped = file.names.find('enumerator', 'Parity::odd')[0].die.parent?.flag(AT_ENUM_CLASS);
      assert.deepEqual([odd.value, isScoped, odd.type.signed], [200n, true, false]);
      assert.equal(symbols.findEnumerator('drivers::slow')?.value, 9600n);
      assert.equal(symbols.findVariable('field')?.type.kind, 'memberPointer');
    });
  });
}

describe('symbols of C++', () => {
  it('find a virtual base through the vtable', async () => {
    const { symbols } = await openFile(buildPath('gcc-types'));
    const [base] = (symbols.findType('Left') as StructType).bases;
    // The Itanium ABI keeps the offset of the first virtual base three words before the vtable's entries.
    assert.equal(base.offsetIn(0x20000100, memoryWith({ 0x20000100: 0x40c, 0x400: 8 })), 8);
    assert.equal(base.offsetIn(0x20000100, memoryWith({})), undefined);
  });

  it('are demangled, so that one overload can be named', async () => {
    const { symbols } = await openFile(buildPath('gcc-types'));
    const name = 'drivers::Uart<short, 4>::send(char)';
    assert.deepEqual(
      symbols.locateFunction(name).map(({ address }) => symbols.symbolAt(address)?.name),
      [name],
    );
  });
});
