/** Writes small ELF files by hand, for what the compilers that build our test firmware never emit. */
import { Form } from '../../src/symbols/dwarf/constants';

export type Bytes = number[];

export const u16 = (value: number): Bytes => [value & 0xff, (value >> 8) & 0xff];
export const u32 = (value: number): Bytes => [...u16(value), ...u16(value >>> 16)];
export const words = (...values: number[]): Bytes => values.flatMap(u32);
export const thumb = (...halfwords: number[]): Bytes => halfwords.flatMap(u16);
export const text = (value: string): Bytes => [...Buffer.from(value), 0];
export const uleb = (value: number): Bytes => (value < 128 ? [value] : [(value & 127) | 128, ...uleb(value >>> 7)]);
export const record = (...body: Bytes[]): Bytes => [...u32(body.flat().length), ...body.flat()];

export interface SectionSpec {
  name: string;
  bytes: Bytes;
  /** Makes it allocated. */
  address?: number;
  type?: number;
  flags?: number;
}

export interface LoadSpec {
  /** The section that it starts with; without one it starts with the ELF header. */
  section?: string;
  address: number;
  size: number;
  memorySize?: number;
}

export function buildElf(sections: SectionSpec[], loads: LoadSpec[] = [], machine = 40): Uint8Array {
  const all = [
    { name: '', bytes: [], type: 0 },
    ...sections,
    { name: '.shstrtab', bytes: [], type: 3 },
  ] as SectionSpec[];
  all[all.length - 1].bytes = all.flatMap(({ name }) => text(name));
  const offsets = [52 + 32 * loads.length];
  for (const { bytes } of all) offsets.push(offsets[offsets.length - 1] + bytes.length);
  const header = [0x7f, ...Buffer.from('ELF'), 1, 1, 1, ...Array(9).fill(0), ...thumb(2, machine)];
  header.push(
    ...words(1, 0, 52, offsets[all.length], 0),
    ...thumb(52, 32, loads.length, 40, all.length, all.length - 1),
  );
  const programHeaders = loads.flatMap(({ section, address, size, memorySize = size }) => {
    const offset = section ? offsets[all.findIndex(({ name }) => name === section)] : 0;
    return words(1, offset, address, address, size, memorySize, 7, 4);
  });
  const sectionHeaders = all.flatMap(({ bytes, address, type = 1, flags = address === undefined ? 0 : 6 }, i) => {
    const nameOffset = all.slice(0, i).flatMap(({ name }) => text(name)).length;
    return words(nameOffset, type, flags, address ?? 0, offsets[i], bytes.length, 0, 0, 1, 0);
  });
  return Uint8Array.from([header, programHeaders, ...all.map(({ bytes }) => bytes), sectionHeaders].flat());
}

/** A number is `data4`, a string is inline, bytes are a block, and the rest give their form. */
export type ValueSpec = number | string | Bytes | { form: Form; bytes: Bytes } | { form: Form; label: string };

export interface EntrySpec {
  tag: number;
  attributes: Record<number, ValueSpec>;
  children: EntrySpec[];
  label?: string;
}

export const entry = (
  tag: number,
  attributes: EntrySpec['attributes'],
  children: EntrySpec[] = [],
  label?: string,
) => ({
  tag,
  attributes,
  children,
  label,
});

export const address = (value: number): ValueSpec => ({ form: Form.Addr, bytes: u32(value) });
export const ref = (label: string, form = Form.RefUdata): ValueSpec => ({ form, label });

/** DWARF 3 units in Keil's manner: every form is indirect. */
export function debugInfo(roots: EntrySpec[]): SectionSpec[] {
  const labels = new Map<string, number>();
  let abbreviations: Bytes = [];
  let info: Bytes = [];
  const encode = (value: ValueSpec, unit: number): Bytes => {
    if (typeof value === 'number') return [Form.Data4, ...u32(value)];
    if (typeof value === 'string') return [Form.String, ...text(value)];
    if (Array.isArray(value)) return [Form.Block1, value.length, ...value];
    if ('bytes' in value) return [value.form, ...value.bytes];
    const target = labels.get(value.label) ?? unit;
    const near = target - unit;
    return [value.form, ...(value.form === Form.RefAddr ? u32(target) : [(near & 127) | 128, near >> 7])];
  };
  // The first pass finds the labels.
  for (let pass = 0, code = 0; pass < 2; pass++, code = 0) {
    [abbreviations, info] = [[], []];
    for (const root of roots) {
      const unit = info.length;
      const body = [...u16(3), ...u32(0), 4];
      const write = ({ tag, attributes, children, label }: EntrySpec) => {
        if (label) labels.set(label, unit + 4 + body.length);
        const names = Object.keys(attributes).flatMap((name) => [...uleb(Number(name)), Form.Indirect]);
        abbreviations.push(...uleb(++code), ...uleb(tag), Number(children.length > 0), ...names, 0, 0);
        body.push(...uleb(code), ...Object.values(attributes).flatMap((value) => encode(value, unit)));
        children.forEach(write);
        if (children.length > 0) body.push(0);
      };
      write(root);
      info.push(...record(body));
    }
  }
  return [
    { name: '.debug_abbrev', bytes: [...abbreviations, 0] },
    { name: '.debug_info', bytes: info },
  ];
}
