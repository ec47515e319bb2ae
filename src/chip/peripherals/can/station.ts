import type { Engine } from '../../../engine';
import type { Level } from '../../pins';
import { DOMINANT, RECESSIVE } from './frame';
import { Protocol, type ProtocolHost } from './protocol';

/** In nanoseconds: a bit, how far into it the sample point is, and how far an edge may move it. */
export interface BitTiming {
  readonly bit: number;
  readonly samplePoint: number;
  readonly jump: number;
}

export interface StationHost extends ProtocolHost {
  timing(): BitTiming;
  /** The output has changed. */
  drive(level: Level): void;
}

/**
 * One node's end of the bus: the bit timing logic, around the protocol. Nodes meet only through levels, so arbitration,
 * acknowledgement and a wrong bit rate come about as on a wire. It runs only at an edge, or when its output or
 * status may change, and then works out the bits in between.
 */
export class Station {
  readonly protocol = new Protocol(this.engine.state, this.name, this.host);
  private readonly state = this.engine.state.add(`${this.name}.station`, {
    input: RECESSIVE as Level,
    output: RECESSIVE as Level,
    /** Bits are being timed. That stops while more bits would change nothing. */
    running: false,
    /** When the alarm is: always at the end of a bit. */
    due: 0,
    bitStart: 0,
    /** How far an edge has moved the end of this bit; and its sample point too, if that had not passed. */
    shift: 0,
    sampled: false,
    /** Only one edge between two sample points may move the bit, and only after a recessive sample. */
    maySync: false,
  });
  private clock = this.engine.clock;
  private alarm = this.engine.scheduler.alarm(() => this.beginBit());

  constructor(
    private readonly engine: Engine,
    private readonly name: string,
    private readonly host: StationHost,
  ) {}

  get isOn(): boolean {
    return this.protocol.phase !== 'off';
  }

  get output(): Level {
    return this.state.output;
  }

  /** Stations on one bus share one event queue, so that each sees an edge as it is made. Call before anything runs. */
  keepTimeWith({ clock, scheduler }: Engine): void {
    this.clock = clock;
    this.alarm = scheduler.alarm(() => this.beginBit());
  }

  setOn(on: boolean): void {
    if (on === this.isOn) return;
    if (on) {
      this.protocol.join();
      this.restart();
    } else {
      this.protocol.leave();
      this.rest();
    }
    this.drive(RECESSIVE);
  }

  /** There may be a frame to send. On an idle bus it starts a bit time from now. */
  wake(): void {
    if (!this.state.running && this.protocol.phase === 'idle') this.restart();
  }

  setInput(level: Level): void {
    const { state } = this;
    if (level === state.input) return;
    if (!state.running) {
      state.input = level;
      if (this.isOn) this.restart();
      return;
    }
    const now = this.clock.time;
    const timing = this.host.timing();
    this.sampleUntil(now, timing);
    state.input = level;
    if (level === DOMINANT) {
      if (this.protocol.awaitsStart) return this.restart();
      if (state.maySync) this.resynchronise(now - state.bitStart, timing);
    }
    this.schedule(timing);
  }

  private resynchronise(intoBit: number, { bit, jump }: BitTiming): void {
    const { state } = this;
    state.maySync = false;
    if (state.sampled) state.shift -= Math.min(bit + state.shift - intoBit, jump);
    else if (state.output === RECESSIVE) state.shift += Math.min(intoBit, jump);
  }

  /** Gives the protocol every sample before `time`, which is no later than the alarm. */
  private sampleUntil(time: number, { bit, samplePoint }: BitTiming): void {
    const { state } = this;
    for (;;) {
      if (!state.sampled) {
        if (time < state.bitStart + state.shift + samplePoint) return;
        state.sampled = true;
        state.maySync = state.input === RECESSIVE;
        this.protocol.sample(state.input);
      }
      const end = state.bitStart + state.shift + bit;
      // Half a bit of margin, against rounding: the bit that ends at the alarm is left for the alarm to end.
      if (time < end || end > this.state.due - bit / 2) return;
      this.startBitAt(end);
    }
  }

  private beginBit(): void {
    const { state, protocol } = this;
    const now = this.state.due;
    this.sampleUntil(now, this.host.timing());
    this.startBitAt(now);
    this.drive(protocol.beginBit() as Level);
    if (protocol.restsAt(state.input)) this.rest();
    else this.schedule(this.host.timing());
  }

  private restart(): void {
    this.state.running = true;
    this.state.maySync = false;
    this.startBitAt(this.clock.time);
    this.schedule(this.host.timing());
  }

  private startBitAt(time: number): void {
    const { state } = this;
    state.bitStart = time;
    state.shift = 0;
    state.sampled = false;
  }

  private schedule({ bit }: BitTiming): void {
    const { state } = this;
    const bits = state.sampled ? 1 : this.protocol.steadyBits(state.input);
    const time = state.bitStart + state.shift + bits * bit;
    if (time === this.state.due && this.alarm.isSet) return;
    this.state.due = time;
    this.alarm.atTime(time);
  }

  private rest(): void {
    this.state.running = false;
    this.alarm.cancel();
  }

  private drive(level: Level): void {
    if (level === this.state.output) return;
    this.state.output = level;
    this.host.drive(level);
  }
}
