import type { StateStore } from '../../../engine';
import { decode, encodedLength, nextCrc, RECESSIVE, type CanFrame } from './frame';

/** After this many equal bits comes a stuff bit. */
const LONGEST_RUN = 5;
const MOST_BITS = 118;

/** Follows the stuffed part of a frame on the bus, from its start bit to the end of its CRC. */
export class FrameShifter {
  private readonly bits: Uint8Array;
  private readonly state: { position: number; length: number; last: number; run: number; crc: number };

  constructor(state: StateStore, name: string) {
    this.bits = state.add(`${name}.bits`, new Uint8Array(MOST_BITS));
    this.state = state.add(`${name}.shifter`, { position: 0, length: Infinity, last: RECESSIVE, run: 0, crc: 0 });
  }

  /** The index of the next bit, not counting stuff bits. */
  get position(): number {
    return this.state.position;
  }

  get expectsStuffBit(): boolean {
    return this.state.run === LONGEST_RUN;
  }

  get isComplete(): boolean {
    return this.state.position === this.state.length && !this.expectsStuffBit;
  }

  get hasRightCrc(): boolean {
    return this.state.crc === 0;
  }

  get frame(): CanFrame {
    return decode(this.bits);
  }

  start(): void {
    const { state } = this;
    state.position = state.run = state.crc = 0;
    state.length = Infinity;
  }

  /** What a sender of `encoded` puts on the bus next. */
  nextOf(encoded: readonly number[]): number {
    return this.expectsStuffBit ? this.state.last ^ 1 : encoded[this.state.position];
  }

  /** How many equal bits a sender of `encoded` puts on the bus next. */
  runOf(encoded: readonly number[]): number {
    const { position, last, run } = this.state;
    const level = this.nextOf(encoded);
    const most = LONGEST_RUN - (level === last ? run : 0);
    const stuffed = Number(this.expectsStuffBit);
    let count = stuffed;
    while (count < most && encoded[position + count - stuffed] === level) count++;
    return count;
  }

  /** Returns false if the bit breaks the stuffing rule. */
  take(level: number): boolean {
    const { state, bits } = this;
    if (!this.expectsStuffBit) {
      bits[state.position++] = level;
      state.crc = nextCrc(state.crc, level);
      if (state.length === Infinity) state.length = encodedLength(bits, state.position);
    } else if (level === state.last) {
      return false;
    }
    state.run = level === state.last ? state.run + 1 : 1;
    state.last = level;
    return true;
  }
}
