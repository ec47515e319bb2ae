import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { InputError } from '../../src/engine/input-error';
import { checkStart, combineImages } from '../../src/formats/image/firmware';
import { DEFAULT_MAP } from '../support/machine';
import { parseImage, splitImageAddress } from '../../src/formats/image/image';
import { decodeText } from '../../src/formats/text';
import { fuzz } from '../support/fuzz';
import { buildElf, words } from '../symbols/build-elf';
import { mutated } from '../symbols/mutate';
import { buildPath } from '../symbols/open';

const VECTORS = words(0x20010000, 0x9, 0xe7fe);

// objcopy wrote both from VECTORS, with four more bytes at 0x10000.
const HEX = [':0C0000000000012009000000FEE70000E5', ':020000021000EC', ':0400000001020304F2', ':00000001FF'];
const SREC = ['S0040000619A', 'S2100000000000012009000000FEE70000E0', 'S20801000001020304EC', 'S804000000FB'];
const EXPECTED = [
  [0, VECTORS],
  [0x10000, [1, 2, 3, 4]],
];

const parse = (content: string | ArrayLike<number>, name = 'app', address?: number) =>
  parseImage(typeof content === 'string' ? Buffer.from(content) : Uint8Array.from(content), name, address);
const layout = (content: string | ArrayLike<number>) =>
  parse(content).segments.map(({ address, bytes }) => [address, [...bytes]]);
const refuses = (action: () => unknown, message: RegExp) => assert.throws(action, { name: 'InputError', message });

const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const SPELLINGS: Record<string, (text: string) => string | Uint8Array> = {
  'no last newline': (text) => text,
  'a UTF-8 mark': (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'lower case': (text) => text.toLowerCase(),
  'blank lines and indentation': (text) => `\n \n${text.replaceAll('\n', ' \n\n\t')}\n\n`,
  'Ctrl-Z': (text) => `${text}\r\n\x1a\x1a`,
  'UTF-16 with a mark': (text) => utf16(`\ufeff${text}`),
  'UTF-16 without a mark': (text) => utf16(text),
  'big-endian UTF-16 with a mark': (text) => utf16(`\ufeff${text}`).swap16(),
  'big-endian UTF-16 without a mark': (text) => utf16(text).swap16(),
};

describe('Intel HEX and S-record', () => {
  for (const [spelling, rewrite] of Object.entries(SPELLINGS)) {
    it(`read the same with ${spelling}`, () => {
      for (const lines of [HEX, SREC]) assert.deepEqual(layout(rewrite(lines.join('\n'))), EXPECTED);
    });
  }

  it('take a linear base, and start again from 0 in a second file joined to the first', () => {
    const first = [':020000042000DA', ':0100040055A6', ':00000001FF'];
    assert.deepEqual(layout([...first, ...HEX].join('\n')), [...EXPECTED, [0x20000004, [0x55]]]);
  });

  it('may repeat a record', () => assert.deepEqual(layout([HEX[0], ...HEX].join('\n')), EXPECTED));

  const FAULTS: [string, string[], RegExp][] = [
    ['a bad checksum', HEX.with(2, ':0400000001020304F3'), /^app, line 3: bad checksum: it is 0xF3 and should be 0xF2/],
    ['a bad S-record checksum', SREC.with(2, 'S20801000001020304ED'), /^app, line 3: bad checksum.*should be 0xEC/],
    ['a cut record', HEX.with(2, ':04000000010203'), /line 3: the record is truncated/],
    ['a stray letter', HEX.with(2, ':04000000O1020304F2'), /line 3: "O" is not a hexadecimal digit/],
    ['a missing end', HEX.slice(0, -1), /line 3: the file is truncated/],
    ['a missing S-record end', SREC.slice(0, -1), /line 3: the file is truncated/],
    ['a wrong count', SREC.with(3, 'S5030003F9'), /line 4: .*should have 3 data records, and it has 2/],
    ['two values for one address', HEX.with(1, ''), /line 3: .*0x00000000 to 0x00000003 overlaps other data on line 1/],
    ['no data', [':00000001FF'], /app is empty/],
  ];
  for (const [fault, lines, message] of FAULTS)
    it(`name the place of ${fault}`, () => refuses(() => parse(lines.join('\n')), message));
});

describe('text decoding', () => {
  it('reads a micro sign in UTF-8, UTF-16 and Windows-1252', () => {
    for (const encoding of ['utf8', 'utf16le', 'latin1'] as const) {
      assert.equal(decodeText(Buffer.from('wait 10µs\r\n', encoding)), 'wait 10µs\n');
    }
  });

  it('does not let a stray byte change how the other lines read', () => {
    const bytes = Buffer.concat([Buffer.from('# café\n', 'latin1'), Buffer.from('wait 10µs')]);
    assert.equal(decodeText(bytes), '# café\nwait 10µs');
  });

  it('keeps what follows a Ctrl-Z that is not at the end', () => {
    assert.equal(decodeText(Buffer.from('a\x1ab')), 'a\x1ab');
  });
});

describe('ELF images', () => {
  const code = { name: '.text', address: 0, bytes: VECTORS };

  it('load data at its physical address, and not the size in memory that Keil gives', () => {
    const data = { name: 'RW', address: 0x20000000, bytes: [1, 2, 3, 4] };
    const elf = buildElf([code, data], [{ section: '.text', address: 0, size: 16, memorySize: 0x400 }]);
    assert.deepEqual(layout(elf), [[0, [...VECTORS, 1, 2, 3, 4]]]);
  });

  it('leave out an ELF header that lies in a segment, with section headers or without', () => {
    const padding = { name: '.padding', bytes: Array(0x100 - 84).fill(0) };
    const elf = buildElf([padding, { ...code, address: 0x100 }], [{ address: 0, size: 0x10c }]);
    assert.deepEqual(layout(elf), [[0x100, VECTORS]]);
    assert.deepEqual(layout(elf.fill(0, 48, 50)), [[0x100, VECTORS]]);
  });

  it('name another architecture', () =>
    refuses(() => parse(buildElf([code], [], 243)), /another architecture, RISC-V/));

  it('are refused when cut short, or not linked', () => {
    const elf = buildElf([code]);
    for (const length of [10, elf.length - 1]) refuses(() => parse(elf.subarray(0, length)), /app is truncated/);
    refuses(() => parse(elf.with(16, 1)), /object file/);
  });

  it('take no address', () => refuses(() => parse(buildElf([code]), 'app', 0x800), /has its own addresses/));
});

describe('raw images', () => {
  it('take an address after the last @', () => {
    assert.deepEqual(splitImageAddress('me@home/app.bin@0X800'), { path: 'me@home/app.bin', address: 0x800 });
    assert.deepEqual(splitImageAddress('app@2.bin'), { path: 'app@2.bin' });
  });

  it('are not empty files, text, archives or misnamed files', () => {
    refuses(() => parse(''), /app is empty/);
    refuses(() => parse('int main(void) {}\n'), /app is a text file/);
    refuses(() => parse('PK\x03\x04\0\0\0\0'), /ZIP archive/);
    refuses(() => parse(VECTORS, 'app.elf'), /not an ELF file/);
    refuses(() => parse('hello\n', 'app.hex'), /line 1: .*colon/);
  });

  it('may be text when they are given an address', () => {
    assert.equal(parse('some text to store', 'notes', 0x30000).segments[0].address, 0x30000);
  });
});

describe('firmware', () => {
  const raw = (name: string, address: number, ...content: number[]) => parse(words(...content), name, address);
  const start = (...images: ReturnType<typeof raw>[]) => checkStart(combineImages(images, DEFAULT_MAP));

  it('joins a loader and an application, and starts from address 0', () => {
    const firmware = combineImages(
      [raw('app', 0x800, 0x20001000, 0x809, 0), raw('boot', 0, 0x20010000, 9, 0)],
      DEFAULT_MAP,
    );
    assert.deepEqual(
      firmware.flash.map(({ address }) => address),
      [0, 0x800],
    );
    assert.deepEqual(checkStart(firmware), { vectorTable: 0, warnings: [] });
  });

  it('finds the vector table of an image in SRAM', () => {
    assert.deepEqual(start(raw('ram', 0x20000400, 0x20010000, 0x20000409, 0)), {
      vectorTable: 0x20000400,
      warnings: [],
    });
  });

  it('says that an application by itself would need a boot loader', () => {
    const { vectorTable, warnings } = start(raw('app', 0x1000, 0x20010000, 0x1009, 0));
    assert.equal(vectorTable, 0x1000);
    assert.match(warnings.join(), /boot loader/);
  });

  it('fills flash to the last byte, and no further', () => {
    assert.equal(combineImages([raw('fits', 0x3fffc, 1)], DEFAULT_MAP).flash.length, 1);
    refuses(
      () => combineImages([raw('big', 0x3fffd, 1)], DEFAULT_MAP),
      /big is too large.*0x0003FFFD to 0x00040000.*256 KB of flash/,
    );
  });

  it('gives the addresses of an overlap', () => {
    refuses(() => start(raw('a', 0, 1, 2), raw('same', 0, 1, 2)), /a and same overlap/);
    refuses(() => start(raw('a', 0, 1, 2, 3), raw('b', 8, 4, 5)), /a and b overlap at 0x00000008 to 0x0000000B/);
  });

  it('gives the addresses of an image for another chip', () => {
    refuses(() => start(raw('stm', 0x08000000, 1, 2)), /stm was linked for another chip.*0x08000000 to 0x08000007/);
    refuses(() => start(raw('stm', 0, 0x20005000, 0x08000101)), /another chip: its reset vector is 0x08000101/);
    const bss = { name: '.bss', address: 0x10000000, type: 8, bytes: [0, 0] };
    refuses(
      () => start(parse(buildElf([{ name: '.text', address: 0, bytes: VECTORS }, bss]))),
      /\.bss is at 0x10000000/,
    );
  });

  it('refuses an image without vectors', () => {
    refuses(() => start(raw('blank', 0, -1, -1)), /has no vector table/);
    refuses(() => start(raw('short', 0, 0x20010000)), /truncated/);
    refuses(() => start(raw('data', 0x800, 1, 2)), /nothing is loaded at address 0/);
  });

  it('warns of a stack outside SRAM, an ARM reset vector, and one that leads nowhere', () => {
    const warning = (sp: number, reset: number) => start(raw('app', 0, sp, reset, 0)).warnings.join();
    assert.match(warning(0x20018000, 9), /SP, 0x20018000, is outside SRAM/);
    assert.match(warning(0x20010000, 8), /bit 0 clear/);
    assert.match(warning(0x20010000, 0x1009), /nothing was loaded.*app@ADDRESS/);
  });

  it('is loaded or refused with a message, however the file is damaged', () => {
    const samples = [
      readFileSync(buildPath('gcc-lto')),
      buildElf([{ name: 't', address: 0, bytes: VECTORS }], [{ section: 't', address: 0, size: 12 }]),
    ];
    samples.push(Buffer.from(HEX.join('\n')), Buffer.from(SREC.join('\n')));
    const damaged = fc.oneof(...samples.map((sample) => mutated(sample)));
    const loadsOrRefuses = (bytes: Uint8Array, length: number) => {
      try {
        start(parseImage(bytes.subarray(0, length), 'app'));
      } catch (error) {
        assert.ok(error instanceof InputError && error.message.startsWith('app'), error as Error);
      }
    };
    fc.assert(fc.property(damaged, fc.oneof(fc.nat(200), fc.constant(Infinity)), loadsOrRefuses), fuzz(1, 1000));
  });
});
