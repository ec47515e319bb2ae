import assert from 'node:assert/strict';
import { decodeI2c, decodeSpi, decodeUart } from '../../../src/debugger/trace/decoders';
import { Track } from '../../../src/debugger/trace/track';

const STEP = 1000;
const ALL = { from: 0, to: Infinity };

/** A level for each step, drawn as digits. Spaces are for the eye. */
function wave(digits: string) {
  const track = new Track();
  [...digits.replaceAll(' ', '')].forEach((digit, index) => track.add(index * STEP, index, Number(digit)));
  return track;
}

const texts = (annotations) => annotations.map(({ text }) => text);
const stretched = (digits: string, times: number) => digits.replace(/\d/g, (digit) => digit.repeat(times));

describe('the UART decoder', () => {
  const settings = (parity = 'N', dataBits = 8) => ({ baud: 1e6, format: { dataBits, parity, stopBits: 1 } });
  const decode = (digits: string, options = settings(), range = ALL, end = Infinity) =>
    decodeUart(wave(digits), options, range, end);

  it('reads characters that follow back to back, lowest bit first', () => {
    const found = decode('11 0 00010010 1 0 01010000 1 0 11111111 1');
    assert.deepEqual(texts(found), ["'H' 0x48", "'\\n' 0x0A", '0xFF']);
    assert.deepEqual([found[1].start, found[1].end], [12 * STEP, 22 * STEP]);
  });

  it('names parity errors, framing errors and breaks', () => {
    assert.deepEqual(texts(decode('1 0 1000001 0 1 0 1000001 1 1', settings('E', 7))), [
      "'A' 0x41",
      "'A' 0x41 parity error",
    ]);
    assert.deepEqual(texts(decode('1 0 10000010 0 1 0 00000000 0000 1')), ["'A' 0x41 framing error", 'Break']);
  });

  it('keeps its framing when the range starts inside a character', () => {
    const line = `1 ${'0 10101010 1'.repeat(5)}`;
    assert.deepEqual(
      decode(line, settings(), { from: 24 * STEP, to: 35 * STEP }).map(({ start }) => start / STEP),
      [21, 31],
    );
  });

  it('leaves out a character that is not over yet', () => {
    assert.deepEqual(decode('1 0 1000', settings(), ALL, 6 * STEP), []);
  });
});

describe('the SPI decoder', () => {
  for (const [mode, clock] of [
    [0, `0 ${'01'.repeat(8)} 0`],
    [1, `0 ${'10'.repeat(8)} 0`],
    [2, `1 ${'10'.repeat(8)} 1`],
    [3, `1 ${'01'.repeat(8)} 1`],
  ] as const) {
    it(`captures on the right edge in mode ${mode}`, () => {
      const lines = { clock: wave(clock), data: wave(`0 ${stretched('10100011', 2)} 0`) };
      assert.deepEqual(texts(decodeSpi(lines, { mode, bits: 8 }, ALL)), ['0xA3']);
    });
  }

  it('ignores clocks for another device, and drops a word that is cut short', () => {
    const lines = {
      select: wave('1 11111111 0000 1 00000000 1'),
      clock: wave(' 0 01010101 0101 0 01010101 0'),
      data: wave('  0 11111111 1111 0 11000011 0'),
    };
    assert.deepEqual(texts(decodeSpi(lines, { mode: 0, bits: 4 }, ALL)), ['0x9']);
  });

  it('takes a pause for the end of a word where there is no select line', () => {
    const pause = '0'.repeat(20);
    const lines = { clock: wave(`0101 ${pause} 01010101`), data: wave(`1111 ${pause} 00111100`) };
    assert.deepEqual(texts(decodeSpi(lines, { mode: 0, bits: 4 }, ALL)), ['0x6']);
  });
});

describe('the I2C decoder', () => {
  /** S is a start, P a stop, and a digit a bit. */
  function decode(symbols: string, range = ALL) {
    const shapes = { S: ['0111', '1110'], P: ['0111', '0001'], 0: ['0110', '0000'], 1: ['0110', '1111'] };
    const line = (index) => wave('1' + symbols.replace(/\S/g, (symbol) => shapes[symbol][index]));
    return texts(decodeI2c(line(0), line(1), range));
  }
  const transfer = 'S 1010000 0 0 00010000 0 S 1010000 1 0 10111110 1 P';

  it('reads addresses, data, acknowledgements and a repeated start', () => {
    assert.equal(decode(transfer).join(), 'Start,0x50 write,ACK,0x10,ACK,Start,0x50 read,ACK,0xBE,NAK,Stop');
  });

  it('knows data from an address when the range starts late', () => {
    assert.deepEqual(decode(transfer, { from: 56 * STEP, to: 60 * STEP }), ['0x10']);
  });
});
