import type { DecodedPng } from 'fast-png';
import { BRIGHTEST, SCREEN_HEIGHT, SCREEN_WIDTH } from '../devices/oled/ssd1329';
import { InputError } from '../engine';

const GREY_STEP = 255 / BRIGHTEST;
/** Width and height are the first fields of the first chunk. */
const SIZE_OFFSET = 16;

/** An 8-bit grey PNG of the screen's levels: 0 is black and 15 white. */
export async function encodeScreen(pixels: Uint8Array): Promise<Uint8Array> {
  const { encode } = await import('fast-png');
  const data = pixels.map((level) => level * GREY_STEP);
  return encode({ width: SCREEN_WIDTH, height: SCREEN_HEIGHT, channels: 1, depth: 8, data });
}

/** The nearest grey levels of a PNG of any colour type, since editors and optimisers change that. */
export async function decodeScreen(bytes: Uint8Array, fileName: string): Promise<Uint8Array> {
  const { decode, hasPngSignature } = await import('fast-png');
  if (!hasPngSignature(bytes) || bytes.length < SIZE_OFFSET + 8) throw new InputError(`${fileName} is not a PNG file.`);
  const header = new DataView(bytes.buffer, bytes.byteOffset + SIZE_OFFSET);
  const [width, height] = [header.getUint32(0), header.getUint32(4)];
  if (width !== SCREEN_WIDTH || height !== SCREEN_HEIGHT) {
    throw new InputError(`${fileName} is ${width}×${height}, but the screen is ${SCREEN_WIDTH}×${SCREEN_HEIGHT}.`);
  }
  try {
    const image = decode(bytes, { checkCrc: true });
    return Uint8Array.from({ length: width * height }, (_, pixel) => Math.round(greyOf(image, pixel) * BRIGHTEST));
  } catch (error) {
    throw new InputError(`${fileName} is a damaged PNG file (${(error as Error).message}).`);
  }
}

/** From 0 to 1. Transparency is ignored. */
function greyOf({ data, depth, channels, palette }: DecodedPng, pixel: number): number {
  const largest = 2 ** depth - 1;
  const sample = (index: number): number =>
    depth >= 8 ? data[index] : (data[(index * depth) >> 3] >> (8 - depth - ((index * depth) & 7))) & largest;
  const first = pixel * channels;
  if (palette && channels === 1) return luminance(palette[sample(first)]) / 255;
  return (channels < 3 ? sample(first) : luminance([0, 1, 2].map((channel) => sample(first + channel)))) / largest;
}

const luminance = ([red, green, blue]: readonly number[]): number => 0.299 * red + 0.587 * green + 0.114 * blue;
