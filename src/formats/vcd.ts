import { DEFAULT_PART } from '../chip/parts';

export interface VcdVariable {
  readonly name: string;
  /** In bits. */
  readonly width: number | 'real';
}

/** Added to the level of a pin that nothing drives or pulls. */
export const FLOATING = 2;

const FIRST_CODE = 37;
const CODES = 127 - FIRST_CODE;

/** Printable characters, but not # or $, which some readers take for a time or a keyword. */
const codeOf = (index: number): string =>
  String.fromCharCode(FIRST_CODE + (index % CODES)) + (index < CODES ? '' : codeOf(Math.floor(index / CODES) - 1));

/** `tick` is a power of ten of nanoseconds. */
export const timescaleLine = (tick: number): string =>
  `$timescale ${tick < 1000 ? `${tick} ns` : `${tick / 1000} us`} $end`;

/** Writes a value change dump (IEEE 1364) as the changes come, and keeps none of them. */
export class VcdWriter {
  private readonly codes = this.variables.map((_, index) => codeOf(index));
  private readonly written: (number | undefined)[] = [];
  private stamp = -1;

  /** `tick` is the unit of time, in nanoseconds. */
  constructor(
    private readonly variables: readonly VcdVariable[],
    private readonly tick: number,
    private readonly write: (text: string) => void,
    part = DEFAULT_PART,
  ) {
    const declarations = variables.map(({ name, width }, index) => {
      const type = width === 'real' ? 'real 64' : `wire ${width}`;
      return `$var ${type} ${this.codes[index]} ${name.replace(/[^!-~]/g, '')} $end`;
    });
    const scope = `$scope module ${part.name.toLowerCase()} $end`;
    const lines = ['$version lm3s-sim $end', timescaleLine(tick), scope, ...declarations];
    write([...lines, '$upscope $end', '$enddefinitions $end', ''].join('\n'));
  }

  /** Returns whether the value is new. NaN means unknown. */
  change(time: number, index: number, value: number): boolean {
    if (Object.is(value, this.written[index])) return false;
    this.written[index] = value;
    this.reach(time);
    const { width } = this.variables[index];
    const code = this.codes[index];
    if (width === 'real') this.write(`r${value} ${code}\n`);
    else if (Number.isNaN(value)) this.write(width === 1 ? `x${code}\n` : `bx ${code}\n`);
    else if (width === 1) this.write(`${value >= FLOATING ? 'z' : value & 1}${code}\n`);
    else this.write(`b${BigInt.asUintN(width, BigInt(value)).toString(2)} ${code}\n`);
    return true;
  }

  /** The values hold until this time at least. */
  reach(time: number): void {
    const stamp = Math.round(time / this.tick);
    if (stamp <= this.stamp) return;
    this.stamp = stamp;
    this.write(`#${stamp}\n`);
  }

  /** Call after truncating the output, so that every value is written again. */
  forget(): void {
    this.stamp = -1;
    this.written.length = 0;
  }
}

interface Track {
  readonly length: number;
  readonly times: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

/** Writes the changes of some tracks in the order of time. */
export function writeTracks(writer: VcdWriter, tracks: readonly Track[], end: number): void {
  const next = tracks.map(() => 0);
  for (;;) {
    let [earliest, time] = [-1, Infinity];
    tracks.forEach(({ times, length }, index) => {
      if (next[index] < length && times[next[index]] < time) [earliest, time] = [index, times[next[index]]];
    });
    if (earliest < 0) return writer.reach(end);
    writer.change(time, earliest, tracks[earliest].values[next[earliest]++]);
  }
}

/** Half a cycle of the fastest clock. */
export const FINEST_TICK = 10;
/** Pulse widths are then off by an eighth at most, which decoders tolerate. */
const TICKS_A_PULSE = 8;
/** Pin set-up makes a few short pulses, which must show but need not be exact. */
const MOST_GLITCHES = 4;

/** Picks the coarsest timescale that keeps the pulses, since readers such as sigrok make a sample of each tick. */
export class TickChooser {
  private readonly candidates = [1000, 100].map((tick) => ({ tick, glitches: 0 }));

  get tick(): number {
    return this.candidates.find(({ glitches }) => glitches <= MOST_GLITCHES)?.tick ?? FINEST_TICK;
  }

  notePulse(length: number): void {
    for (const candidate of this.candidates) {
      if (length <= candidate.tick) candidate.glitches = Infinity;
      else if (length < TICKS_A_PULSE * candidate.tick) candidate.glitches++;
    }
  }
}
