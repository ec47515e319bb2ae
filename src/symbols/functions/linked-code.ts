import { type ElfFile, endOf, isAllocated, type Segment } from '../../formats/image';
import type { Peekable } from '../types/types';

/** The program at the addresses where it runs, which are not always those where it is loaded. Ascending. */
export const linkedSegments = (elf: ElfFile): Segment[] =>
  elf.sections
    .filter((section) => isAllocated(section) && section.bytes.length > 0)
    .sort((a, b) => a.address - b.address);

export function linkedMemory(elf: ElfFile): Peekable {
  const segments = linkedSegments(elf);
  return {
    read(address, length) {
      const segment = segments.find((each) => address >= each.address && address + length <= endOf(each));
      return segment?.bytes.subarray(address - segment.address, address - segment.address + length);
    },
  };
}
