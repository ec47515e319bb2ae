import { type ElfFile, isAllocated } from '../../formats/image';
import { contains, type Extent } from '../../cpu/memory-map';

const STACK_SHARE = 4;
const MOST_STACK = 0x2000;

/**
 * The answer to SYS_HEAPINFO: heap base, heap limit, stack base and stack limit, in the largest stretch of SRAM that
 * no section uses. Without sections only the stack is known, and 0 tells a C library to use its own symbols.
 */
export function heapInfo(sram: Extent, elfFiles: readonly ElfFile[], initialSp: number): number[] {
  const top = sram.address + sram.length;
  if (elfFiles.every(({ sections }) => sections.length === 0)) return [0, 0, initialSp, 0];
  const used = elfFiles
    .flatMap(({ sections }) => sections.filter((section) => isAllocated(section) && contains(sram, section.address)))
    .sort((a, b) => a.address - b.address);
  let free = { start: top, end: top };
  let start = sram.address;
  for (const { address, size } of [...used, { address: top, size: 0 }]) {
    if (address - start > free.end - free.start) free = { start: (start + 7) & ~7, end: address & ~7 };
    start = Math.max(start, address + size);
  }
  const stackBase = initialSp > free.start && initialSp <= free.end ? initialSp : free.end;
  const boundary = (stackBase - Math.min(MOST_STACK, (stackBase - free.start) / STACK_SHARE)) & ~7;
  return [free.start, boundary, stackBase, boundary];
}
