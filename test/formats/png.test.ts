import assert from 'node:assert/strict';
import { decodeScreen, encodeScreen } from '../../src/formats/png';

const SIZE = { width: 128, height: 96 };
const levels = Uint8Array.from({ length: 128 * 96 }, (_, index) => (index * 7 + (index >> 7)) & 15);

describe('screenshots', () => {
  it('spreads the 16 levels from black to white', async () => {
    const { decode } = await import('fast-png');
    const { width, height, data } = decode(await encodeScreen(levels));
    assert.deepEqual({ width, height, data }, { ...SIZE, data: levels.map((level) => level * 17) });
  });

  it('reads the same levels from a PNG of any colour type', async () => {
    const { encode } = await import('fast-png');
    const packed = Uint8Array.from({ length: levels.length / 2 }, (_, i) => (levels[2 * i] << 4) | levels[2 * i + 1]);
    const palette = Array.from({ length: 16 }, (_, index) => Array(3).fill(255 - 17 * index));
    for (const image of [
      { channels: 4, data: Uint8Array.from([...levels].flatMap((level) => [17 * level, 17 * level, 17 * level, 255])) },
      { channels: 1, depth: 16, data: Uint16Array.from(levels, (level) => level * 0x1111) },
      { channels: 1, depth: 4, data: packed },
      { channels: 1, depth: 4, data: packed.map((byte) => ~byte), palette },
    ]) {
      assert.deepEqual(await decodeScreen(encode({ ...SIZE, ...image }), 'a.png'), levels);
    }
  });

  it('says why a file will not do', async () => {
    const { encode } = await import('fast-png');
    for (const [bytes, message] of [
      [Buffer.from('text'), /a.png is not a PNG/],
      [encode({ width: 2, height: 1, channels: 1, data: new Uint8Array(2) }), /is 2×1, but the screen is 128×96/],
      [(await encodeScreen(levels)).slice(0, 60), /damaged/],
    ]) {
      await assert.rejects(decodeScreen(bytes, 'a.png'), { name: 'InputError', message });
    }
  });
});
