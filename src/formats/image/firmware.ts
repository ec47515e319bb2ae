import { contains, type Extent, type MemoryArea, type MemoryMap, PERIPHERAL_BASE } from '../../cpu/memory-map';
import { hex, InputError } from '../../engine';
import { isAllocated } from './elf';
import type { Image } from './image';
import { endOf, extentOf, formatExtent, joinSegments, type Segment, wordAt } from './segments';

/** Images that fit the chip and each other. */
export interface Firmware {
  readonly map: MemoryMap;
  readonly images: readonly Image[];
  readonly flash: readonly Segment[];
  /** Of images linked to run from SRAM. */
  readonly sram: readonly Segment[];
}

export interface Start {
  /** Where to take SP and PC from, and the value for VTOR: 0, unless nothing was loaded there. */
  readonly vectorTable: number;
  readonly warnings: readonly string[];
}

const VECTOR_TABLE_ALIGNMENT = 128;

const describeMemories = ({ partName, flash, sram }: MemoryMap): string =>
  `The ${partName} has flash at ${formatExtent(flash)} and SRAM at ${formatExtent(sram)}.`;

const areaAt = ({ flash, sram }: MemoryMap, address: number): MemoryArea | undefined =>
  [flash, sram].find((area) => contains(area, address));

function checkFits(map: MemoryMap, image: Image, extent: Extent, what: string): void {
  const region = areaAt(map, extent.address);
  if (!region) {
    throw new InputError(
      `${image.name} was linked for another chip: ${what} is at ${formatExtent(extent)}. ${describeMemories(map)}`,
    );
  }
  const excess = extent.address + extent.length - (region.address + region.length);
  if (excess > 0) {
    throw new InputError(
      `${image.name} is too large for the ${map.partName}: ${what} at ${formatExtent(extent)} runs ${excess} bytes past the end of the ` +
        `${region.length >> 10} KB of ${region.name}, which is at ${formatExtent(region)}.`,
    );
  }
}

function checkImage(map: MemoryMap, image: Image): void {
  for (const segment of image.segments) checkFits(map, image, extentOf(segment), 'its content');
  for (const { name, address, size } of image.elf?.sections.filter(isAllocated) ?? []) {
    // Linker scripts lay sections over registers and bit-band aliases, to give them names.
    if (address >= PERIPHERAL_BASE || contains(map.sramBitBand, address)) continue;
    checkFits(map, image, { address, length: size }, `section ${name}`);
  }
}

/** Throws if an image lies outside the chip's memory, or on top of another. */
export function combineImages(images: readonly Image[], map: MemoryMap): Firmware {
  for (const image of images) checkImage(map, image);
  const pieces = images.flatMap(({ name, segments }) => segments.map((segment) => ({ ...segment, name })));
  const segments = joinSegments(pieces, (a, b, at) => new InputError(`${a.name} and ${b.name} overlap at ${at}.`));
  const within = (area: MemoryArea): Segment[] => segments.filter(({ address }) => contains(area, address));
  return { map, images, flash: within(map.flash), sram: within(map.sram) };
}

const covers = (segments: readonly Segment[], address: number): boolean =>
  segments.some((segment) => contains(extentOf(segment), address));

/** The first aligned place that starts with a stack pointer and the address of loaded Thumb code. */
function findVectorTable(map: MemoryMap, segments: readonly Segment[]): number | undefined {
  for (const segment of segments) {
    const first = Math.ceil(segment.address / VECTOR_TABLE_ALIGNMENT) * VECTOR_TABLE_ALIGNMENT;
    for (let address = first; address < endOf(segment); address += VECTOR_TABLE_ALIGNMENT) {
      const [sp = 0, reset = 0] = [wordAt([segment], address), wordAt([segment], address + 4)];
      if (map.isInSram(sp - 1) && reset & 1 && covers(segments, reset)) return address;
    }
  }
  return undefined;
}

function checkVectors(map: MemoryMap, image: Image, segments: readonly Segment[], table: number): string[] {
  const sp = wordAt(segments, table);
  const reset = wordAt(segments, table + 4);
  if (sp === undefined || reset === undefined) {
    throw new InputError(`${image.name} is truncated: a vector table needs 8 bytes, for SP and the reset vector.`);
  }
  if (!areaAt(map, reset)) {
    const hasStack = map.isInSram(sp - 1) || contains(map.sram, sp & 0xfff00000);
    const cause = hasStack ? 'was linked for another chip' : 'has no vector table';
    throw new InputError(
      `${image.name} ${cause}: its reset vector is ${hex(reset)} and its initial SP is ${hex(sp)}. ${describeMemories(map)}`,
    );
  }
  const warnings: string[] = [];
  if (!map.isInSram(sp - 1)) {
    warnings.push(
      `the initial SP, ${hex(sp)}, is outside SRAM (${formatExtent(map.sram)}), so the first push will fault.`,
    );
  }
  if (!(reset & 1)) {
    warnings.push(`the reset vector, ${hex(reset)}, has bit 0 clear, so the CPU will fault: it runs only Thumb code.`);
  }
  if (!covers(segments, reset & ~1)) {
    const advice =
      image.format === 'raw'
        ? ` It may be truncated. If it was linked for another address, load it as ${image.name}@ADDRESS.`
        : '';
    warnings.push(`the reset vector, ${hex(reset)}, points where nothing was loaded.${advice}`);
  }
  return warnings.map((warning) => `${image.name}: ${warning}`);
}

/**
 * Finds the vector table and checks its SP and reset vector; throws if the firmware cannot start. Only for flash that
 * holds nothing but these images: a loader or saved flash at address 0 has its own table.
 */
export function checkStart({ map, images, flash, sram }: Firmware): Start {
  const segments = [...flash, ...sram];
  const vectorTable = covers(flash, 0) ? 0 : findVectorTable(map, segments);
  if (vectorTable === undefined) {
    throw new InputError(
      `${images[0].name} has no vector table: nothing is loaded at address 0, and its content, which starts at ` +
        `${hex(images[0].segments[0].address)}, holds no initial SP and reset vector.`,
    );
  }
  const image = images.find((each) => covers(each.segments, vectorTable)) ?? images[0];
  const warnings = checkVectors(map, image, segments, vectorTable);
  if (vectorTable !== 0 && contains(map.flash, vectorTable)) {
    warnings.push(
      `${image.name}: nothing is loaded at address 0, so a real chip would need a boot loader. ` +
        `Starting from the vector table at ${hex(vectorTable)}.`,
    );
  }
  return { vectorTable, warnings };
}
