/** How a program divides SRAM, as far as its sections and symbols tell. */
import { type ElfFile, isAllocated, wordAt } from '../formats/image';
import { contains, LAYOUT } from '../cpu/memory-map';
import { type AddressRange, extent, firstOf } from '../engine';
import { linkedSegments } from './functions/linked-code';
import type { SymbolTable } from './names/symbol-table';

const CONVENTIONS = {
  stack: {
    section: /^[._]*(c|main_?)?stack$/i,
    bounds: [
      ['CSTACK$$Base', 'CSTACK$$Limit'],
      ['STACK$$Base', 'STACK$$Limit'],
      ['Image$$ARM_LIB_STACK$$ZI$$Base', 'Image$$ARM_LIB_STACK$$ZI$$Limit'],
      ['__StackLimit', '__StackTop'],
      ['__stack_start__', '__stack_end__'],
      ['_sstack', '_estack'],
    ],
  },
  heap: {
    section: /^[._]*(heap|sysmem)$/i,
    bounds: [
      ['HEAP$$Base', 'HEAP$$Limit'],
      ['__heap_base', '__heap_limit'],
      ['__HeapBase', '__HeapLimit'],
      ['__heap_start__', '__heap_end__'],
      ['__heap_start', '__heap_end'],
    ],
  },
};

const inSram = ({ start, end }: AddressRange): boolean =>
  start < end && contains(LAYOUT.sram, start) && contains(LAYOUT.sram, end - 1);

/** Stellaris start-up files make the stack an ordinary array, and put its end in the vector table. */
function stackArray(elf: ElfFile, table: SymbolTable): AddressRange | undefined {
  const segments = linkedSegments(elf);
  const top = wordAt(segments, segments.at(0)?.address ?? 0);
  const symbol = top === undefined ? undefined : table.at(top - 1);
  const range = symbol?.kind === 'object' ? extent(symbol) : undefined;
  return range?.end === top ? range : undefined;
}

export function reservedRange(kind: 'stack' | 'heap', elf: ElfFile, table: SymbolTable): AddressRange | undefined {
  const { section, bounds } = CONVENTIONS[kind];
  const between = firstOf(bounds, (names) => {
    const [start = 0, end = 0] = names.map((name) => table.withLinkageName(name)?.address);
    return inSram({ start, end }) ? { start, end } : undefined;
  });
  const sections = [...elf.sections, ...table.inputSections].filter(({ name }) => section.test(name)).map(extent);
  return between ?? sections.find(inSram) ?? (kind === 'stack' ? stackArray(elf, table) : undefined);
}

function subtract(ranges: readonly AddressRange[], hole: AddressRange | undefined): readonly AddressRange[] {
  if (!hole) return ranges;
  return ranges
    .flatMap(({ start, end }) => [
      { start, end: Math.min(end, hole.start) },
      { start: Math.max(start, hole.end), end },
    ])
    .filter(({ start, end }) => start < end);
}

export function staticRanges(elf: ElfFile, table: SymbolTable): readonly AddressRange[] {
  // A section that only makes the linker check for room says nothing of where the stack is, and holds no data.
  const sections = elf.sections.filter(
    (section) => isAllocated(section) && !/stack_dummy|heap_stack/.test(section.name),
  );
  const ranges = sections.map(extent).filter(inSram);
  return subtract(subtract(ranges, reservedRange('stack', elf, table)), reservedRange('heap', elf, table));
}

/** Sorts ranges, and merges those that touch or overlap. */
export function mergeRanges(ranges: readonly AddressRange[]): AddressRange[] {
  const merged: { start: number; end: number }[] = [];
  for (const { start, end } of ranges.toSorted((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else merged.push({ start, end });
  }
  return merged;
}
