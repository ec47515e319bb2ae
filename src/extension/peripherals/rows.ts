import type { BlockInfo, FieldInfo, RegisterInfo } from '../../debugger/registers/register-catalogue';
import { fieldMask, fieldValue, hex } from '../../engine';
import type { BlockReading } from './readings';

/** A block, a register or a field in the tree. */
export interface ChipRow {
  /** Such as `UART0.UARTLCRH.WLEN`. */
  readonly name: string;
  readonly id: string;
  readonly block: BlockInfo;
  readonly blockIndex: number;
  readonly register?: RegisterInfo;
  readonly registerIndex: number;
  readonly field?: FieldInfo;
  readonly parent?: ChipRow;
  readonly children: ChipRow[];
}

function addChild(parent: ChipRow, name: string, part: Partial<ChipRow>): ChipRow {
  const names = { name: `${parent.name}.${name}`, id: `${parent.id}.${name}` };
  const child = { ...parent, ...names, parent, children: [], ...part };
  parent.children.push(child);
  return child;
}

function addFields(row: ChipRow): void {
  const fields = row.register?.fields ?? [];
  // A single 32-bit field needs no row of its own.
  if (fields.length === 1 && fields[0].width === 32) return;
  for (const field of fields) addChild(row, field.name, { field });
}

export function buildRows(blocks: readonly BlockInfo[]): ChipRow[] {
  const rows = blocks.map((block, blockIndex) => {
    const row: ChipRow = { name: block.name, id: block.name, block, blockIndex, registerIndex: -1, children: [] };
    block.registers.forEach((register, registerIndex) =>
      addFields(addChild(row, register.name, { register, registerIndex })),
    );
    return row;
  });
  return rows.sort((a, b) => a.name.localeCompare(b.name, 'en'));
}

/** A copy of a row, for the top of the tree. */
export function pinnedCopy(row: ChipRow): ChipRow {
  const copy = { ...row, id: `pinned ${row.name}`, parent: undefined, children: [] };
  if (!row.field) addFields(copy);
  return copy;
}

const withDescendants = (row: ChipRow): ChipRow[] => [row, ...row.children.flatMap(withDescendants)];

/** Every block, register and field. */
export const byName = (blocks: readonly ChipRow[]): Map<string, ChipRow> =>
  new Map(blocks.flatMap(withDescendants).map((row) => [row.name, row]));

export function addressOf({ block, register }: ChipRow): number | undefined {
  return block.base === undefined ? undefined : block.base + (register?.offset ?? 0);
}

const fieldsOf = ({ register, field }: ChipRow): readonly FieldInfo[] => (field ? [field] : (register?.fields ?? []));

export const isWritable = (row: ChipRow): boolean =>
  row.block.base !== undefined && fieldsOf(row).some(({ access }) => access !== 'ro');

export const isReadable = (row: ChipRow): boolean =>
  row.register !== undefined && (fieldsOf(row).length === 0 || fieldsOf(row).some(({ access }) => access !== 'wo'));

export function valueOf({ blockIndex, registerIndex, field }: ChipRow, reading: readonly BlockReading[]): number {
  const word = reading[blockIndex].values[registerIndex];
  return field ? fieldValue(field, word) : word;
}

/** The bits to show. Most registers use a byte or two, which leading zeros would push out of a narrow view. */
export function widthOf({ register, field }: ChipRow): number {
  if (field) return field.width;
  const used = (register?.fields ?? []).reduce((bits, each) => bits | fieldMask(each), register?.reset ?? 0);
  return [8, 16].find((width) => used !== 0 && used >>> width === 0) ?? 32;
}

/** Small fields are counts and choices; the others are read best as bits. */
export function formatValue(row: ChipRow, value: number): string {
  return widthOf(row) < 8 ? String(value) : hex(value, Math.ceil(widthOf(row) / 4));
}
