import type { StateStore } from '../../../engine';
import type { LineTimer } from '../../line-timer';
import type { Level } from '../../pins';
import { BusParty, type BusEvent, type Wires } from './wires';

/** SCL is low for six ticks and high for four. The times around START and STOP are guesses within the I2C rules. */
const LOW_TICKS = 6;
const HIGH_TICKS = 4;
export const TICKS_PER_BIT = LOW_TICKS + HIGH_TICKS;
const ACK_BIT = 8;

/** One step of a transfer: any of a START with an address, one byte, and a STOP. */
export interface MasterCommand {
  /** With the direction in bit 0. */
  readonly address?: number;
  readonly send?: number;
  readonly receive?: 'ack' | 'nak';
  readonly stop: boolean;
  /** A tenth of the SCL period, in the timer's units. */
  readonly tick: number;
  /** Hold the START back until another master makes one, and so contend with it. */
  readonly contend?: boolean;
}

export type MasterOutcome = 'done' | 'address-nak' | 'data-nak' | 'arbitration-lost';

export interface MasterHooks {
  received(byte: number): void;
  finished(outcome: MasterOutcome): void;
}

/** What the present clock pulse is for. */
type Part = 'restart' | 'address' | 'data' | 'stop';

type Phase =
  | 'idle'
  /** Between commands, with SCL held low. */
  | 'holding'
  | 'awaiting-bus'
  | 'before-start'
  | 'after-start'
  /** SCL is low, before and after SDA changes. */
  | 'early-low'
  | 'late-low'
  /** SCL is let go, but someone else may keep it low. */
  | 'rising'
  | 'high';

/** An I2C master at the level of edges, with clock stretching, clock synchronisation and arbitration. */
export class BusMaster extends BusParty {
  private readonly state = {
    phase: 'idle' as Phase,
    command: Object.freeze({ stop: false, tick: 1 }) as MasterCommand,
    part: 'address' as Part,
    bit: 0,
    /** The levels sampled so far, the latest in bit 0. */
    sampled: 0,
    outcome: 'done' as MasterOutcome,
  };

  /** The timer's alarm must call `wake`. */
  constructor(
    state: StateStore,
    name: string,
    wires: Wires,
    private readonly timer: LineTimer,
    private readonly hooks: MasterHooks,
  ) {
    super(state, name, wires);
    state.add(name, this.state);
  }

  get busy(): boolean {
    return this.state.phase !== 'idle' && !this.holdsBus;
  }

  /** A transfer is open, and waits for its next command. */
  get holdsBus(): boolean {
    return this.state.phase === 'holding';
  }

  /** Only while not `busy`. Unless it `holdsBus`, the command must have an address. */
  run(command: MasterCommand): void {
    const { state } = this;
    state.command = Object.freeze(command);
    state.outcome = 'done';
    if (!this.holdsBus) this.awaitBus();
    else if (command.address !== undefined) this.beginPart('restart');
    else this.afterAddress();
  }

  abort(): void {
    this.enter('idle');
    this.letGo();
  }

  wake(): void {
    switch (this.state.phase) {
      case 'before-start':
        return this.start();
      case 'early-low':
        this.enter('late-low', LOW_TICKS / 2);
        return this.put('sda', this.wantedLevel ?? 1);
      case 'late-low':
        this.enter('rising');
        return this.put('scl', 1);
      default:
        return this.endHigh();
    }
  }

  handle(event: BusEvent, sda: Level): void {
    const { phase, part, command } = this.state;
    if (phase === 'awaiting-bus') {
      if (event === 'stop') this.awaitBus();
      else if (event === 'start' && command.contend) this.start();
    } else if (phase === 'before-start') {
      // Two masters that found the bus free both go ahead, and arbitration decides.
      if (event === 'start') this.start();
    } else if (phase === 'rising') {
      if (event === 'rise') this.sample(sda);
    } else if (phase === 'after-start') {
      if (event === 'fall') this.endHigh();
    } else if (phase === 'high' && event !== 'rise') {
      const expected = part === 'restart' ? 'start' : part === 'stop' ? undefined : 'fall';
      if (event === expected) this.endHigh();
      else this.finish('arbitration-lost');
    }
  }

  /** What it puts on SDA for this clock pulse; nothing where it is the slave's turn. */
  private get wantedLevel(): Level | undefined {
    const { part, bit, command } = this.state;
    if (part === 'restart') return 1;
    if (part === 'stop') return 0;
    const byte = part === 'address' ? command.address : command.send;
    if (bit < ACK_BIT) return byte === undefined ? undefined : (((byte >> (7 - bit)) & 1) as Level);
    if (byte !== undefined) return undefined;
    return command.receive === 'ack' ? 0 : 1;
  }

  private enter(phase: Phase, ticks = Infinity): void {
    this.state.phase = phase;
    this.timer.wakeAt(this.timer.now() + ticks * this.state.command.tick);
  }

  private awaitBus(): void {
    if (this.wires.busy || this.state.command.contend) this.enter('awaiting-bus');
    else this.enter('before-start', LOW_TICKS);
  }

  private start(): void {
    this.enter('after-start', HIGH_TICKS);
    this.put('sda', 0);
  }

  private beginPart(part: Part): void {
    this.state.part = part;
    this.state.bit = this.state.sampled = 0;
    this.enter('early-low', LOW_TICKS / 2);
  }

  private sample(sda: Level): void {
    const { state } = this;
    if (sda === 0 && this.wantedLevel === 1) return this.finish('arbitration-lost');
    state.sampled = (state.sampled << 1) | sda;
    this.enter('high', state.part === 'restart' ? LOW_TICKS : HIGH_TICKS);
  }

  private endHigh(): void {
    const { state } = this;
    const afterStart = state.phase === 'after-start';
    if (!afterStart && state.part === 'restart') return this.start();
    if (!afterStart && state.part === 'stop') return this.finish(state.outcome);
    this.enter('early-low', LOW_TICKS / 2);
    this.put('scl', 0);
    if (afterStart) this.beginPart('address');
    else if (state.bit++ === ACK_BIT) this.endByte();
  }

  private endByte(): void {
    const { state } = this;
    const refused = (state.sampled & 1) === 1;
    if (state.part === 'address') {
      if (!refused) return this.afterAddress();
      state.outcome = 'address-nak';
    } else if (state.command.receive) {
      this.hooks.received(state.sampled >> 1);
    } else if (refused) {
      state.outcome = 'data-nak';
    }
    this.afterData();
  }

  private afterAddress(): void {
    const { send, receive } = this.state.command;
    if (send !== undefined || receive) this.beginPart('data');
    else this.afterData();
  }

  private afterData(): void {
    if (this.state.command.stop) return this.beginPart('stop');
    this.enter('holding');
    this.hooks.finished(this.state.outcome);
  }

  private finish(outcome: MasterOutcome): void {
    this.abort();
    this.hooks.finished(outcome);
  }
}
