const CTRL_Z = '\x1a';
const SNIFF_LENGTH = 512;

/** Without a mark, UTF-16 shows in the zero bytes of its ASCII characters, all on one side. */
function detectUtf16(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const zeros = [0, 0];
  const length = Math.min(bytes.length, SNIFF_LENGTH);
  for (let i = 0; i < length; i++) if (bytes[i] === 0) zeros[i & 1]++;
  const [even, odd] = zeros;
  if (odd > length / 8 && odd > 4 * even) return 'utf-16le';
  if (even > length / 8 && even > 4 * odd) return 'utf-16be';
  return undefined;
}

function decode(bytes: Uint8Array): string {
  const utf16 = detectUtf16(bytes);
  if (utf16) {
    // DOS tools append their Ctrl-Z as one byte, whatever the encoding.
    return new TextDecoder(utf16).decode(bytes.subarray(0, bytes.length & ~1));
  }
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/**
 * Reads a text file as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
 * Every line ending becomes `\n`, and Ctrl-Z at the end is dropped.
 */
export function decodeText(bytes: Uint8Array): string {
  // Files that were joined have a mark in the middle.
  const text = decode(bytes)
    .replace(/\r\r?\n|\r/g, '\n')
    .replaceAll('\ufeff', '');
  const end = text.indexOf(CTRL_Z);
  return end >= 0 && text.slice(end).replaceAll(CTRL_Z, '').trim() === '' ? text.slice(0, end) : text;
}
