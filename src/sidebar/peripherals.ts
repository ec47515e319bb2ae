import { ACCESS_NAMES, describeBits, fieldMask, fieldValue, hex } from '../engine';
import type { BlockReading } from '../extension/peripherals/readings';
import {
  addressOf,
  buildRows,
  byName,
  type ChipRow,
  formatValue,
  pinnedCopy,
  isReadable,
  isWritable,
  valueOf,
  widthOf,
} from '../extension/peripherals/rows';
import type { Models } from '../extension/views/messages';
import type { Action, Item, RowLook } from './item';

type Model = Models['peripherals'];
type Face = Omit<RowLook, 'details'>;

const EDIT: Action = { command: 'edit', title: 'Set Value', icon: 'edit' };
const PIN: Action = { command: 'pin', title: 'Pin', icon: 'pin' };
const UNPIN: Action = { command: 'unpin', title: 'Unpin', icon: 'pinned' };

const CORE_BASE = 0xe0000000;
/** These have a clock from reset on, so it is no sign that they are used. */
const ALWAYS_ON = ['FLASH', 'HIB'];

const isCore = ({ block }: ChipRow): boolean => (block.base ?? 0) >= CORE_BASE;

/** What the firmware uses comes first: the clock, the blocks in use, the core, the rest. */
function rank(row: ChipRow, { reading }: Model): number {
  if (row.name === 'SYSCTL') return 0;
  if (isCore(row)) return 3;
  if (!reading[row.blockIndex].wasClocked) return 4;
  return ALWAYS_ON.includes(row.name) ? 2 : 1;
}

function blockFace(row: ChipRow, { reading }: Model): Face {
  const { isClocked, summary, changed } = reading[row.blockIndex];
  return {
    label: row.name,
    description: isClocked ? summary : 'not clocked',
    icon: isClocked ? ['chip', isCore(row) ? 'core' : 'peripheral'] : ['circle-slash', 'disabled'],
    isDimmed: !isClocked,
    hasChanged: isClocked && changed.some((bits) => bits !== 0),
    actions: [],
    traits: [addressOf(row) !== undefined && 'addressed'],
  };
}

function valueFace(row: ChipRow, { reading, pinned, watched }: Model): Face {
  const { name, field, register, parent } = row;
  const value = valueOf(row, reading);
  const meaning = field?.values?.[value];
  const changed = reading[row.blockIndex].changed[row.registerIndex] & (field ? fieldMask(field) : -1);
  const [isPinned, breakpoint] = [pinned.includes(name), watched[name.toUpperCase()]];
  const plainIcon = parent ? undefined : (['pinned'] as const);
  return {
    label: parent ? name.slice(parent.name.length + 1) : name,
    value: isReadable(row) ? formatValue(row, value) + (meaning ? ` (${meaning})` : '') : undefined,
    description: (isReadable(row) ? '' : 'write-only · ') + (field ?? register)?.about,
    icon: breakpoint ? ['debug-breakpoint-data', breakpoint === 'enabled' ? 'breakpoint' : 'disabled'] : plainIcon,
    hasChanged: isReadable(row) && changed !== 0,
    actions: [...(isWritable(row) ? [EDIT] : []), isPinned ? UNPIN : PIN],
    traits: [
      addressOf(row) !== undefined && 'addressed',
      isWritable(row) && 'editable',
      isPinned ? 'pinned' : 'unpinned',
      isReadable(row) && (breakpoint ? 'watched' : 'unwatched'),
    ],
  };
}

function binary(value: number, width: number): string {
  const digits = value.toString(2).padStart(width, '0');
  return digits.replace(/\B(?=(\d{4})+$)/g, ' ');
}

function detailsOf(row: ChipRow, reading: readonly BlockReading[]): string {
  const { block, register, field } = row;
  const { isClocked, summary } = reading[row.blockIndex];
  const address = addressOf(row);
  const place = field ? describeBits(field) : address !== undefined && hex(address);
  const lines = [
    [row.name, place, field && ACCESS_NAMES[field.access]].filter(Boolean).join(' · '),
    (field ?? register ?? block).about,
  ];
  if (!isClocked) lines.push(`${block.name} has no clock${block.gate ? `. Set ${block.gate} before using it` : ''}.`);
  else if (!register) lines.push(summary);
  if (register && isReadable(row)) {
    const value = valueOf(row, reading);
    if (field?.width !== 1) lines.push(`Decimal: ${value}`, `Binary: ${binary(value, widthOf(row))}`);
    lines.push(`Reset: ${formatValue(row, field ? fieldValue(field, register.reset) : register.reset)}`);
  }
  for (const [value, name] of Object.entries(field?.values ?? {})) lines.push(`${formatValue(row, +value)} = ${name}`);
  return lines.join('\n');
}

function itemOf(row: ChipRow, model: Model): Item {
  return {
    id: row.id,
    name: row.name,
    children: row.children.length > 0 ? () => row.children.map((child) => itemOf(child, model)) : undefined,
    look: () => ({ ...(row.register ? valueFace : blockFace)(row, model), details: detailsOf(row, model.reading) }),
  };
}

const built = new WeakMap<Model['blocks'], { blocks: ChipRow[]; all: Map<string, ChipRow> }>();

export function peripheralItems(model: Model): Item[] {
  const blocks = built.get(model.blocks)?.blocks ?? buildRows(model.blocks);
  const all = built.get(model.blocks)?.all ?? byName(blocks);
  built.set(model.blocks, { blocks, all });
  const pins = model.pinned.flatMap((name) => all.get(name) ?? []).map(pinnedCopy);
  return [...pins, ...blocks.toSorted((a, b) => rank(a, model) - rank(b, model))].map((row) => itemOf(row, model));
}
