import type { StateStore } from '../../../engine';
import type { Level } from '../../pins';
import { BusParty, type BusEvent, type Wires } from './wires';

const BYTE_BITS = 8;

/** What a slave does with whole bytes. */
export interface SlaveHooks {
  /** Every address on the bus comes here. Return true to acknowledge it. */
  addressed(address: number, reading: boolean): boolean;
  /** Return true to acknowledge. */
  received(byte: number): boolean;
  /** The next byte for the master. With none, the clock is held low until `supply` and `releaseClock`. */
  requested(): number | undefined;
  /** Asked after a received byte's acknowledge. True holds the clock low until `releaseClock`. */
  needsTime?(): boolean;
  /** A START or STOP, whoever was addressed. */
  framed?(event: 'start' | 'stop'): void;
}

/** An I2C slave at the level of edges. */
export class BusSlave extends BusParty {
  private readonly state = {
    phase: 'idle' as 'idle' | 'address' | 'receiving' | 'sending',
    /** Clock pulses so far in this byte, and the levels that they found. */
    pulses: 0,
    sampled: 0,
    reading: false,
    byte: 0,
  };

  constructor(
    state: StateStore,
    name: string,
    wires: Wires,
    private readonly hooks: SlaveHooks,
  ) {
    super(state, name, wires);
    state.add(name, this.state);
  }

  supply(byte: number): void {
    this.state.byte = byte;
    this.putNextBit();
  }

  releaseClock(): void {
    this.put('scl', 1);
  }

  abort(): void {
    this.state.phase = 'idle';
    this.letGo();
  }

  handle(event: BusEvent, sda: Level): void {
    const { state } = this;
    if (event === 'start' || event === 'stop') {
      state.phase = event === 'start' ? 'address' : 'idle';
      state.pulses = state.sampled = 0;
      this.hooks.framed?.(event);
    } else if (state.phase !== 'idle' && event === 'rise') {
      state.pulses++;
      state.sampled = (state.sampled << 1) | sda;
    } else if (state.phase !== 'idle') {
      this.clockFell();
    }
  }

  private clockFell(): void {
    const { phase, pulses } = this.state;
    if (pulses > BYTE_BITS) this.beginByte();
    else if (phase === 'sending') this.putNextBit();
    else if (pulses === BYTE_BITS) this.acknowledge();
  }

  private putNextBit(): void {
    const { byte, pulses } = this.state;
    this.put('sda', pulses < BYTE_BITS ? (((byte >> (7 - pulses)) & 1) as Level) : 1);
  }

  private acknowledge(): void {
    const { state, hooks } = this;
    const isAddress = state.phase === 'address';
    if (isAddress) state.reading = (state.sampled & 1) === 1;
    if (isAddress ? hooks.addressed(state.sampled >> 1, state.reading) : hooks.received(state.sampled))
      this.put('sda', 0);
    else state.phase = 'idle';
  }

  private beginByte(): void {
    const { state, hooks } = this;
    if (state.phase === 'sending' && state.sampled & 1) return this.abort();
    state.phase = state.reading ? 'sending' : 'receiving';
    state.pulses = state.sampled = 0;
    const byte = state.reading ? hooks.requested() : undefined;
    if (byte !== undefined) return this.supply(byte);
    if (state.reading || hooks.needsTime?.()) this.put('scl', 0);
    this.put('sda', 1);
  }
}
