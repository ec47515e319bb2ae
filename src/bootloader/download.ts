import { FLASH_PAGE_SIZE } from '../chip/peripherals/flash/flash';
import type { Segment } from '../formats/image';
import { be32 } from '../network/packets';
import { COMMANDS } from './protocol';

/** What the data sheet advises. */
export const DEFAULT_DATA_SIZE = 8;
const ERASED = 0xff;

export const downloadCommand = (address: number, size: number): number[] => [
  COMMANDS.DOWNLOAD,
  ...be32(address),
  ...be32(size),
];

/**
 * Groups ascending blocks into DOWNLOADs. Each erases whole pages, so blocks in the same or neighbouring pages share
 * one, padded with 0xFF. All are whole words, as some loaders require.
 */
export function transfersOf(blocks: readonly Segment[]): Segment[] {
  const pageOf = (address: number): number => Math.floor(address / FLASH_PAGE_SIZE);
  const groups: { start: number; end: number; members: Segment[] }[] = [];
  for (const block of blocks) {
    const last = groups.at(-1);
    const joins = last && pageOf(block.address) <= pageOf(last.end - 1) + 1;
    if (!joins) groups.push({ start: block.address & ~3, end: 0, members: [] });
    const group = groups[groups.length - 1];
    group.end = (block.address + block.bytes.length + 3) & ~3;
    group.members.push(block);
  }
  return groups.map(({ start, end, members }) => {
    const bytes = new Uint8Array(end - start).fill(ERASED);
    for (const member of members) bytes.set(member.bytes, member.address - start);
    return { address: start, bytes };
  });
}

/** The nth command of a download, with its flash address. Undefined after the last. */
export function commandAt(
  transfers: readonly Segment[],
  dataSize: number,
  number: number,
): { data: number[]; address: number } | undefined {
  let index = number;
  for (const { address, bytes } of transfers) {
    if (index === 0) return { data: downloadCommand(address, bytes.length), address };
    const start = (index - 1) * dataSize;
    if (start < bytes.length) {
      return { data: [COMMANDS.SEND_DATA, ...bytes.subarray(start, start + dataSize)], address: address + start };
    }
    index -= 1 + Math.ceil(bytes.length / dataSize);
  }
  return undefined;
}
