/** The most bytes between `$` and `#`. GDB is told so, and a longer packet is refused. */
export const PACKET_LIMIT = 0x4000;

const INTERRUPT = '\x03';

/** Text here is binary: one character a byte. */
export type Received =
  | { readonly kind: 'packet'; readonly text: string }
  /** `resend` is a negative acknowledgement, and `damaged` a packet with a wrong checksum. */
  | { readonly kind: 'interrupt' | 'resend' | 'damaged' | 'oversized' };

export const toHex = (data: Uint8Array | string): string => Buffer.from(data).toString('hex');

function checksum(text: string): string {
  let sum = 0;
  for (let i = 0; i < text.length; i++) sum += text.charCodeAt(i);
  return toHex(Uint8Array.of(sum));
}

const flip = (character: string): string => String.fromCharCode(character.charCodeAt(0) ^ 0x20);

export function frame(text: string): string {
  const escaped = text.replace(/[$#}*]/g, (character) => `}${flip(character)}`);
  return `$${escaped}#${checksum(escaped)}`;
}

export function fromBinary(text: string): Uint8Array {
  const unescaped = text.replace(/\}(.)/gs, (_, character: string) => flip(character));
  return Buffer.from(unescaped, 'latin1');
}

/** Finds packets in a stream that may be cut anywhere and hold anything. A `$` always starts afresh. */
export class PacketReader {
  private body: string | undefined;
  private sum: string | undefined;

  *read(chunk: string): Generator<Received, void> {
    for (const character of chunk) {
      if (character === '$') {
        [this.body, this.sum] = ['', undefined];
      } else if (this.body === undefined) {
        if (character === INTERRUPT) yield { kind: 'interrupt' };
        if (character === '-') yield { kind: 'resend' };
      } else if (this.sum === undefined) {
        if (character === '#') this.sum = '';
        else if (this.body.length <= PACKET_LIMIT) this.body += character;
      } else if ((this.sum += character).length === 2) {
        const text = this.body;
        this.body = undefined;
        if (text.length > PACKET_LIMIT) yield { kind: 'oversized' };
        else yield this.sum.toLowerCase() === checksum(text) ? { kind: 'packet', text } : { kind: 'damaged' };
      }
    }
  }
}
