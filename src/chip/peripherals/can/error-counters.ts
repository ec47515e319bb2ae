import type { StateStore } from '../../../engine';

const WARNING_LIMIT = 96;
const PASSIVE_LIMIT = 128;
const BUS_OFF_LIMIT = 256;
/** CAN 2.0 allows 119 to 127. */
const RECEIVE_COUNT_AFTER_PASSIVE = 119;

/** Fault confinement, by part B section 8 of CAN 2.0. */
export class ErrorCounters {
  private readonly counts: { transmit: number; receive: number };

  constructor(state: StateStore, name: string) {
    this.counts = state.add(`${name}.errors`, { transmit: 0, receive: 0 });
  }

  get transmit(): number {
    return Math.min(this.counts.transmit, BUS_OFF_LIMIT - 1);
  }

  get receive(): number {
    return Math.min(this.counts.receive, PASSIVE_LIMIT - 1);
  }

  get isReceivePassive(): boolean {
    return this.counts.receive >= PASSIVE_LIMIT;
  }

  get isWarning(): boolean {
    return this.counts.transmit >= WARNING_LIMIT || this.counts.receive >= WARNING_LIMIT;
  }

  get isPassive(): boolean {
    return this.counts.transmit >= PASSIVE_LIMIT || this.isReceivePassive;
  }

  get isBusOff(): boolean {
    return this.counts.transmit >= BUS_OFF_LIMIT;
  }

  clear(): void {
    this.counts.transmit = this.counts.receive = 0;
  }

  countError(asTransmitter: boolean, weight: number): void {
    const { counts } = this;
    if (asTransmitter) counts.transmit += weight;
    else counts.receive = Math.min(counts.receive + weight, PASSIVE_LIMIT);
  }

  countSuccess(asTransmitter: boolean): void {
    const { counts } = this;
    if (asTransmitter) counts.transmit = Math.max(counts.transmit - 1, 0);
    else counts.receive = this.isReceivePassive ? RECEIVE_COUNT_AFTER_PASSIVE : Math.max(counts.receive - 1, 0);
  }
}
