import manifest from '../../package.json';
import type { Chip } from '../chip/chip';
import { type Access, type BusBlock, type FieldSpec, hex, type RegisterSpec, shownOffset } from '../engine';
import { element, type Markup, xmlDocument } from './xml';
import type { Machine } from '../machine/machine';

const ACCESS = { rw: 'read-write', ro: 'read-only', wo: 'write-only', w1c: 'read-write', w1s: 'read-write' };
const WRITE_EFFECTS: Partial<Record<Access, string>> = { w1c: 'oneToClear', w1s: 'oneToSet' };

/** The schema fixes the order of elements, which is that of the keys here. */
const leaves = (values: Record<string, string | number | boolean | undefined>): Markup[] =>
  Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : element(name, String(value))));

const identifier = (name: string): string => name.replace(/^(?=\d|$)/, '_');

/** SVD wants identifiers, each used once, where our names are phrases. */
function enumeration(values: Readonly<Record<number, string>>): Markup {
  const used = new Set<string>();
  const entries = Object.entries(values).map(([value, description]) => {
    const words = description.toUpperCase().match(/[A-Z0-9]+/g) ?? [];
    let name = identifier(words.join('_'));
    while (used.has(name)) name += `_${value}`;
    used.add(name);
    return element('enumeratedValue', leaves({ name, description, value }));
  });
  return element('enumeratedValues', entries);
}

function field(name: string, spec: FieldSpec, inherited: Access): Markup {
  const access = spec.access ?? inherited;
  const { about: description, lsb: bitOffset, width: bitWidth } = spec;
  return element('field', [
    ...leaves({ name: identifier(name), description, bitOffset, bitWidth, access: ACCESS[access] }),
    ...leaves({ modifiedWriteValues: WRITE_EFFECTS[access] }),
    spec.values && enumeration(spec.values),
  ]);
}

function register(name: string, spec: RegisterSpec, reset: number, alternateRegister?: string): Markup {
  const { count, access = 'rw' } = spec;
  const fields = Object.entries(spec.fields).map(([fieldName, each]) => field(fieldName, each, access));
  return element('register', [
    ...leaves(count ? { dim: count, dimIncrement: 4, name: `${name}[%s]` } : { name }),
    ...leaves({ description: spec.about, alternateRegister, addressOffset: hex(shownOffset(spec), 3) }),
    ...leaves({
      access: ACCESS[access],
      resetValue: hex(reset),
      readAction: spec.readSensitive ? 'modify' : undefined,
    }),
    fields.length > 0 && element('fields', fields),
  ]);
}

/** A register that has another name when it is written is two in SVD. */
function registersOf(block: BusBlock): Markup[] {
  return Object.entries(block.table).flatMap(([name, spec]) => {
    const { written } = spec;
    if (!written?.name) return register(name, spec, block.resetValue(name));
    const writing = { ...spec, access: 'wo', fields: written.fields, readSensitive: false } as const;
    return [
      register(name, { ...spec, access: 'ro' }, block.resetValue(name)),
      register(written.name, writing, 0, name),
    ];
  });
}

/** One address block for each run of registers, since the core's blocks interleave. */
function addressBlocks({ table }: BusBlock): Markup[] {
  const stretches: { offset: number; end: number }[] = [];
  for (const spec of Object.values(table).sort((a, b) => shownOffset(a) - shownOffset(b))) {
    const offset = shownOffset(spec);
    if (stretches.at(-1)?.end !== offset) stretches.push({ offset, end: offset });
    stretches[stretches.length - 1].end += 4 * (spec.count ?? 1);
  }
  return stretches.map(({ offset, end }) =>
    element('addressBlock', leaves({ offset: hex(offset, 3), size: hex(end - offset, 3), usage: 'registers' })),
  );
}

function peripheral(chip: Chip, block: BusBlock): Markup {
  const interrupts = chip.peripherals.find((each) => each === block)?.description.interrupts ?? {};
  return element('peripheral', [
    ...leaves({ name: block.name, description: block.about, baseAddress: hex(block.base) }),
    ...addressBlocks(block),
    ...Object.entries(interrupts).map(([name, value]) => element('interrupt', leaves({ name, value }))),
    element('registers', registersOf(block)),
  ]);
}

export function svdOf({ chip }: Machine): string {
  const { name } = chip.part;
  const peripherals = chip.mappedBlocks.map((block) => peripheral(chip, block));
  const content = [
    ...leaves({ name, version: manifest.version, description: `Stellaris ${name}, as lm3s-sim models it` }),
    element('cpu', [
      ...leaves({ name: 'CM3', revision: 'r1p1', endian: 'little', mpuPresent: true, fpuPresent: false }),
      ...leaves({ nvicPrioBits: 3, vendorSystickConfig: false }),
    ]),
    ...leaves({ addressUnitBits: 8, width: 32, size: 32, resetMask: hex(-1) }),
    element('peripherals', peripherals),
  ];
  return xmlDocument(
    element('device', content, {
      schemaVersion: '1.3',
      'xmlns:xs': 'http://www.w3.org/2001/XMLSchema-instance',
      'xs:noNamespaceSchemaLocation': 'CMSIS-SVD.xsd',
    }),
  );
}
