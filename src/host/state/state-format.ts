import { createHash } from 'node:crypto';
import * as z from 'zod/mini';
import { FLASH_PAGE_SIZE } from '../../chip/peripherals/flash/flash';
import type { NonVolatile } from '../../chip/system';
import { hex, InputError } from '../../engine';
import { attempt } from '../files';

const FORMAT = 'lm3s-sim state';
const VERSION = 1;
const ERASED = 0xff;

const word = z.pipe(z.string().check(z.regex(/^0x[0-9A-F]{8}$/)), z.transform(Number));
const page = z.pipe(
  z.base64(),
  z.transform((text) => Buffer.from(text, 'base64')),
);

/**
 * Released, so never to be changed: it spells out its names and sizes, and takes none from the chip. To store more,
 * add a version 2 that is written from then on, and keep reading this one.
 */
// prettier-ignore
const CONTENT_1 = z.strictObject({
  flash: z.array(z.strictObject({
    address: word.check(z.refine((address) => address < 0x40000 && address % 1024 === 0)),
    base64: page.check(z.refine((bytes) => bytes.length === 1024)),
  })),
  committed: z.record(z.enum([
    'FMPRE0', 'FMPRE1', 'FMPRE2', 'FMPRE3', 'FMPPE0', 'FMPPE1', 'FMPPE2', 'FMPPE3', 'USER_DBG', 'USER_REG0', 'USER_REG1',
  ]), word),
  hibernation: z.strictObject({
    data: z.array(word).check(z.length(64)),
    registers: z.record(z.enum(['HIBRTCM0', 'HIBRTCM1', 'HIBRTCLD', 'HIBCTL', 'HIBIM', 'HIBRIS', 'HIBRTCT']), word),
    rtc: z.strictObject({ seconds: z.uint32(), ticks: z.int().check(z.gte(0), z.lte(0xffff)) }),
  }),
});

/** The same in every version, so that any release can tell a newer file from a damaged one. */
const ENVELOPE = z.object({
  format: z.literal(FORMAT),
  version: z.int().check(z.gte(1)),
  sha256: z.optional(z.unknown()),
  content: z.optional(z.unknown()),
});

/** Of the content without white space, so that a change of line ends does no harm. */
const checksum = (content: unknown): string =>
  createHash('sha256')
    .update(JSON.stringify(content ?? null))
    .digest('hex');

const inHex = <Name extends string>(words: Readonly<Record<Name, number>>): Record<Name, string> =>
  Object.fromEntries(Object.entries<number>(words).map(([name, value]) => [name, hex(value)])) as Record<Name, string>;

export function encodeState({ flash, committed, hibernation }: NonVolatile): string {
  const content: z.input<typeof CONTENT_1> = {
    flash: [],
    committed: inHex(committed),
    hibernation: {
      data: hibernation.data.map((value) => hex(value)),
      registers: inHex(hibernation.registers),
      rtc: hibernation.rtc,
    },
  };
  for (let address = 0; address < flash.length; address += FLASH_PAGE_SIZE) {
    const bytes = flash.subarray(address, address + FLASH_PAGE_SIZE);
    if (bytes.every((byte) => byte === ERASED)) continue;
    content.flash.push({ address: hex(address), base64: Buffer.from(bytes).toString('base64') });
  }
  return `${JSON.stringify({ format: FORMAT, version: VERSION, sha256: checksum(content), content }, null, 2)}\n`;
}

/** `name` is what messages call the file. */
export function decodeState(text: string, name: string): NonVolatile {
  const refuse = (reason: string, advice = 'Restore or delete it, or name another file.'): InputError =>
    new InputError(`${name} ${reason}, so it is left as it is. ${advice}`);
  if (text.trim() === '') throw refuse('is empty, which no state file is');
  const envelope = ENVELOPE.safeParse(attempt(() => JSON.parse(text))).data;
  if (!envelope) {
    if (text.includes(FORMAT)) throw refuse('is damaged: it is cut short or garbled');
    throw refuse('is not a state file of lm3s-sim, or is damaged');
  }
  if (envelope.version > VERSION) {
    throw refuse(
      `has format version ${envelope.version}, which is newer than the version ${VERSION} that this release reads`,
      'Update lm3s-sim, or name another file.',
    );
  }
  const { data: content, error } = CONTENT_1.safeParse(envelope.content);
  // The shape first, so that only content of a known depth is summed.
  if (!content) throw refuse(`is damaged at ${['content', ...error.issues[0].path.map(String)].join('.')}`);
  if (envelope.sha256 !== checksum(envelope.content)) throw refuse('is damaged: its checksum does not match');
  const flash = new Uint8Array(0x40000).fill(ERASED);
  for (const { address, base64 } of content.flash) flash.set(base64, address);
  return { ...content, flash };
}
