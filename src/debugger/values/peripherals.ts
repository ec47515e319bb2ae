import {
  accessMask,
  type BusBlock,
  fieldMask,
  type FieldTable,
  type RegisterSpec,
  type RegisterTable,
  shownOffset,
} from '../../engine';
import { toBytes } from '../../symbols/dwarf/reader';
import type { StructType } from '../../symbols';
import { arrayOf, UINT32 } from './builtin-types';
import { extract, insert, type Store } from './stores';
import type { EvalContext } from './target';
import type { Child, RegisterField, Value } from './value';

const REGISTER_TYPE = { kind: 'qualified', qualifier: 'volatile', target: UINT32 } as const;

/** The bits that a read-modify-write may write back. In the others, writing 1 has a side effect. */
function preservedBits(spec: RegisterSpec): number {
  if (!spec.written) return ~(accessMask(spec, 'w1c') | accessMask(spec, 'w1s'));
  return Object.entries(spec.written.fields)
    .filter(([name, { lsb, access }]) => spec.fields[name]?.lsb === lsb && (access ?? 'rw') === 'rw')
    .reduce((mask, [, field]) => mask | fieldMask(field), 0);
}

/** The registers of a block. Bits are read and written a whole word at a time. */
function blockStore(block: BusBlock, { target }: EvalContext): Store {
  const wordAt = (offset: number): number => 4 * Math.floor(offset / 32);
  const store: Store = {
    address: block.base,
    read(offset, size) {
      let bits = 0n;
      for (let word = wordAt(offset + size - 1); word >= wordAt(offset); word -= 4) {
        bits = (bits << 32n) | BigInt(block.peek(word));
      }
      return extract(bits, offset - 8 * wordAt(offset), size);
    },
    write(offset, size, bits) {
      const word = wordAt(offset);
      const spec = block.registerAt(word)?.spec;
      const kept = BigInt((block.peek(word) & (spec ? preservedBits(spec) : 0)) >>> 0);
      target.write((block.base + word) >>> 0, toBytes(insert(kept, offset - 8 * word, size, bits), 4));
    },
  };
  // A block with no base, such as the Ethernet PHY, is not on the bus, so it is read-only.
  return block.base === 0 ? { read: store.read } : store;
}

function blockType({ name, table }: BusBlock): StructType {
  const size = Math.max(0, ...Object.values(table).map((spec) => shownOffset(spec) + 4 * (spec.count ?? 1)));
  const empty = { members: [], bases: [], staticMembers: [], variantPart: undefined };
  return { kind: 'struct', keyword: 'struct', name, size, language: 'c', incomplete: false, ...empty };
}

export function blockValue(block: BusBlock, context: EvalContext): Value {
  const { symbols } = context.target;
  const { name, about } = block;
  const { pc } = context.frame;
  const hidden =
    symbols.findMacro(name, pc) ??
    symbols.findVariable(name, pc) ??
    symbols.findEnumerator(name, pc) ??
    symbols.findSymbol(name);
  return {
    context,
    type: blockType(block),
    store: blockStore(block, context),
    offset: 0,
    evaluateName: hidden ? `$${name}` : name,
    hardware: { kind: 'block', block, about },
  };
}

export function listFields(
  fields: FieldTable,
  isReadOnly: (field: RegisterField['spec'], name: string) => boolean,
): RegisterField[] {
  return Object.entries(fields).map(([name, spec]) => ({ name, spec, readOnly: isReadOnly(spec, name) }));
}

function fieldsOf({ fields, written, access }: RegisterSpec): RegisterField[] {
  if (!written) return listFields(fields, (field) => (field.access ?? access) === 'ro');
  const onlyWritten = listFields(written.fields, () => false).filter(({ name }) => !Object.hasOwn(fields, name));
  return [
    ...listFields(fields, (_, name) => !Object.hasOwn(written.fields, name)),
    ...onlyWritten.map((field): RegisterField => ({ ...field, spec: { ...field.spec, access: 'wo' } })),
  ];
}

type Register = Pick<Value, 'type' | 'offset' | 'hardware'> & { readonly name: string; readonly readOnly: boolean };

function describeRegister(name: string, spec: RegisterSpec): Register {
  const fields = fieldsOf(spec);
  return {
    name,
    readOnly: spec.access === 'ro' && fields.every((field) => field.readOnly),
    type: spec.count === undefined ? REGISTER_TYPE : arrayOf(REGISTER_TYPE, spec.count),
    offset: 8 * shownOffset(spec),
    hardware: { kind: 'register', fields, about: spec.about },
  };
}

const knownTables = new WeakMap<RegisterTable, readonly Register[]>();

/** A register that has another name when it is written is listed under both. */
export function registersOf(table: RegisterTable): readonly Register[] {
  const registers =
    knownTables.get(table) ??
    Object.entries(table).flatMap(([name, spec]) => [
      describeRegister(name, spec),
      ...(spec.written?.name ? [describeRegister(spec.written.name, { ...spec, fields: {} })] : []),
    ]);
  knownTables.set(table, registers);
  return registers;
}

/** The registers of a block, or the fields of a register. `prefix` starts each one's expression. */
export function hardwareMembers(owner: Value, prefix: string | undefined): Child[] {
  const { context, store, format, hardware } = owner;
  const child = ({ name, readOnly, ...rest }: Register & Pick<Value, 'width'>): Child => {
    const evaluateName = prefix && prefix + name;
    const value = { context, format, store: readOnly ? { ...store, write: undefined } : store, evaluateName, ...rest };
    return { name, value };
  };
  if (hardware?.kind === 'block') return registersOf(hardware.block.table).map(child);
  if (hardware?.kind !== 'register' || owner.type.kind === 'array') return [];
  return hardware.fields.map(({ name, spec, readOnly }) => {
    const field = { kind: 'field', spec, about: spec.about } as const;
    return child({ name, readOnly, type: UINT32, offset: owner.offset + spec.lsb, width: spec.width, hardware: field });
  });
}
