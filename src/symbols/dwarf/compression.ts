import { Unzlib } from 'fflate';
import { type ElfSection, SHF } from '../../formats/image';
import { DwarfError, Reader } from './reader';

const MAX_SECTION_SIZE = 256 << 20;
const ZLIB = 1;
/** Both the ELF compression header and the older "ZLIB" one. */
const COMPRESSION_HEADER_SIZE = 12;
const INFLATE_STEP = 16 << 10;

/** In steps, so that a stream that is longer than it claims is dropped before it fills memory. */
function inflate(stream: Uint8Array, size: number): Uint8Array {
  if (size > MAX_SECTION_SIZE)
    throw new DwarfError(`it unpacks to more than the limit of ${MAX_SECTION_SIZE >> 20} MB`);
  const bytes = new Uint8Array(size);
  let length = 0;
  try {
    const inflater = new Unzlib((chunk) => {
      bytes.set(chunk, length);
      length += chunk.length;
    });
    for (let i = 0; i < stream.length; i += INFLATE_STEP) {
      inflater.push(stream.subarray(i, i + INFLATE_STEP), i + INFLATE_STEP >= stream.length);
    }
  } catch {
    length = -1;
  }
  if (length !== size) throw new DwarfError('its compressed data is damaged');
  return bytes;
}

/** For a section that is compressed in either way. */
export function unpack({ flags, bytes }: ElfSection): Uint8Array {
  const header = new Reader(bytes);
  const stream = bytes.subarray(COMPRESSION_HEADER_SIZE);
  if (flags & SHF.COMPRESSED) {
    if (header.unsigned(4) === ZLIB) return inflate(stream, header.unsigned(4));
    throw new DwarfError('it is not compressed with zlib; link with --compress-debug-sections=zlib');
  }
  header.skip(4);
  const size = header.block(8).reduce((sum, byte) => sum * 256 + byte);
  return inflate(stream, size);
}
