import type { MacCore } from './core';
import { FCS_BYTES, hasRightFcs, HEADER_BYTES } from './frame';
import { FIFO_BYTES, LENGTH_BYTES, MacEvent } from './registers';

const FIFO_WORDS = FIFO_BYTES / 4;
const MOST_FRAMES = 31;

const wordsFor = (bytes: number): number => (bytes + 3) >> 2;

/** The address filter and the receive FIFO. */
export class Receiver {
  private readonly fifo = this.mac.context.state.add('MAC.receiveFifo', new Uint32Array(FIFO_WORDS));
  /** In words. `leftOfFrame` is 0 while the head is a length word. */
  private readonly state = this.mac.context.state.add('MAC.receiver', { head: 0, used: 0, leftOfFrame: 0 });

  constructor(private readonly mac: MacCore) {}

  get nextWord(): number {
    return this.state.used > 0 ? this.fifo[this.state.head] : 0;
  }

  empty(): void {
    const { state, mac } = this;
    state.head = state.used = state.leftOfFrame = mac.regs.MACNP.value = 0;
    mac.lower(MacEvent.RXINT);
  }

  dropWord(): void {
    const { state, mac } = this;
    if (state.used === 0) return;
    if (state.leftOfFrame === 0) state.leftOfFrame = wordsFor(this.nextWord & 0xffff);
    state.head = (state.head + 1) % FIFO_WORDS;
    state.used--;
    // A frame stops counting when only its FCS is left (data sheet, MACNP).
    if (--state.leftOfFrame !== 1) return;
    if (--mac.regs.MACNP.value > 0) mac.raise(MacEvent.RXINT);
    else mac.lower(MacEvent.RXINT);
  }

  receive(frame: Uint8Array): void {
    const { mac } = this;
    const { MACRCTL, MACNP } = mac.regs;
    if (!mac.clock.running || !MACRCTL.RXEN || frame.length < HEADER_BYTES + FCS_BYTES || !this.wants(frame)) return;
    if (!hasRightFcs(frame)) {
      mac.raise(MacEvent.RXER);
      if (MACRCTL.BADCRC) return;
    }
    const words = wordsFor(LENGTH_BYTES + frame.length);
    if (MACNP.value === MOST_FRAMES || this.state.used + words > FIFO_WORDS) return mac.raise(MacEvent.FOV);
    this.store(frame, words);
    MACNP.value++;
    mac.raise(MacEvent.RXINT);
  }

  private wants(frame: Uint8Array): boolean {
    const { MACRCTL, MACIA0, MACIA1 } = this.mac.regs;
    const view = new DataView(frame.buffer, frame.byteOffset);
    const [first, last] = [view.getUint32(0, true), view.getUint16(4, true)];
    if (MACRCTL.PRMS || (MACRCTL.AMUL && first & 1)) return true;
    return (first === 0xffffffff && last === 0xffff) || (first === MACIA0.value && last === MACIA1.value);
  }

  private store(frame: Uint8Array, words: number): void {
    const { state, fifo } = this;
    const entry = new Uint32Array(words);
    entry[0] = LENGTH_BYTES + frame.length;
    new Uint8Array(entry.buffer).set(frame, LENGTH_BYTES);
    for (const word of entry) fifo[(state.head + state.used++) % FIFO_WORDS] = word;
  }
}
