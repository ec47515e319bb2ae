import { steady, type Waveform } from '../../engine';

/** No pin has this many volts. */
const FIRST_CODE = 1e9;
/** The most JSON text of waveforms to keep. */
const MOST_CHARACTERS = 1 << 23;
const UNKNOWN = steady(NaN);

/** Numbers that stand for waveforms in a track of voltages, so that a sine is one entry and exact at any zoom. */
export class WaveformCodes {
  private readonly codes = new Map<string, number>();
  private readonly waveforms: Map<number, Waveform>;
  private latest: { readonly waveform: Waveform; readonly code: number } | undefined;
  private nextCode = FIRST_CODE;
  private characters = 0;

  constructor(entries: Iterable<[number, Waveform]> = []) {
    this.waveforms = new Map(entries);
  }

  get entries(): [number, Waveform][] {
    return [...this.waveforms];
  }

  /** Equal waveforms get the same code, as in a replay. A steady one's code is its voltage. */
  codeOf(waveform: Waveform): number {
    if (waveform.kind === 'points' && waveform.values.length === 1) return waveform.values[0];
    if (this.latest?.waveform === waveform) return this.latest.code;
    const text = JSON.stringify(waveform);
    this.latest = { waveform, code: this.codes.get(text) ?? this.add(text, waveform) };
    return this.latest.code;
  }

  /** Undefined for a plain voltage. */
  waveformOf(value: number): Waveform | undefined {
    return value < FIRST_CODE ? undefined : (this.waveforms.get(value) ?? UNKNOWN);
  }

  private add(text: string, waveform: Waveform): number {
    for (const [old, code] of this.codes) {
      if (this.characters <= MOST_CHARACTERS) break;
      this.characters -= old.length;
      this.codes.delete(old);
      this.waveforms.delete(code);
    }
    this.characters += text.length;
    this.codes.set(text, this.nextCode);
    this.waveforms.set(this.nextCode, waveform);
    return this.nextCode++;
  }
}
