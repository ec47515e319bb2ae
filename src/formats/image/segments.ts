import type { Extent } from '../../cpu/memory-map';
import { hex } from '../../engine';

export interface Segment {
  readonly address: number;
  readonly bytes: Uint8Array;
}

export const extentOf = ({ address, bytes }: Segment): Extent => ({ address, length: bytes.length });

export const endOf = (segment: Segment): number => segment.address + segment.bytes.length;

export function formatExtent({ address, length }: Extent): string {
  return length === 1 ? hex(address) : `${hex(address)} to ${hex(Math.min(address + length - 1, 0xffffffff))}`;
}

/**
 * Sorts the pieces and joins those that touch. `conflict` makes the error for two that overlap; with `mayRepeat`,
 * only for two that also disagree.
 */
export function joinSegments<T extends Segment>(
  pieces: readonly T[],
  conflict: (first: T, second: T, overlap: string) => Error,
  { mayRepeat = false } = {},
): Segment[] {
  const runs: { address: number; end: number; pieces: T[] }[] = [];
  let furthest: T | undefined;
  for (const piece of pieces.filter(({ bytes }) => bytes.length > 0).sort((a, b) => a.address - b.address)) {
    if (furthest && piece.address <= endOf(furthest)) {
      const shared = furthest.bytes.subarray(piece.address - furthest.address, endOf(piece) - furthest.address);
      if (shared.some((byte, i) => !mayRepeat || byte !== piece.bytes[i])) {
        throw conflict(furthest, piece, formatExtent({ address: piece.address, length: shared.length }));
      }
    } else {
      runs.push({ address: piece.address, end: 0, pieces: [] });
    }
    if (!furthest || endOf(piece) > endOf(furthest)) furthest = piece;
    const run = runs[runs.length - 1];
    run.pieces.push(piece);
    run.end = endOf(furthest);
  }
  return runs.map(({ address, end, pieces }) => {
    const bytes = new Uint8Array(end - address);
    for (const piece of pieces) bytes.set(piece.bytes, piece.address - address);
    return { address, bytes };
  });
}

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** The little-endian word at an address, if the segments hold all of it. */
export function wordAt(segments: readonly Segment[], address: number): number | undefined {
  const segment = segments.find((each) => address >= each.address && address + 4 <= endOf(each));
  return segment && viewOf(segment.bytes).getUint32(address - segment.address, true);
}
