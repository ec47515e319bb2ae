const CTRL_Z = '\x1a';
const NEWLINE = 10;
const SNIFF_LENGTH = 512;
const UTF_8 = new TextDecoder();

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

/** Undefined if invalid. A fatal decoder's exceptions would make a large binary file slow to refuse. */
function decodeUtf8(bytes: Uint8Array): string | undefined {
  const text = UTF_8.decode(bytes);
  return text.includes('\ufffd') ? undefined : text;
}

/** One pasted character of another encoding must not garble the other lines. */
function decodeByLine(bytes: Uint8Array): string {
  const legacy = new TextDecoder('windows-1252');
  let text = '';
  for (let start = 0, end; start < bytes.length; start = end) {
    end = bytes.indexOf(NEWLINE, start) + 1 || bytes.length;
    const line = bytes.subarray(start, end);
    text += decodeUtf8(line) ?? legacy.decode(line);
  }
  return text;
}

function decode(bytes: Uint8Array): string {
  const utf16 = detectUtf16(bytes);
  // DOS tools append their Ctrl-Z as one byte, whatever the encoding.
  if (utf16) return new TextDecoder(utf16).decode(bytes.subarray(0, bytes.length & ~1));
  return decodeUtf8(bytes) ?? decodeByLine(bytes);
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
