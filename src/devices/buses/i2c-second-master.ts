import { nanosecondTimer } from '../../chip/line-timer';
import { BusMaster, TICKS_PER_BIT, type MasterOutcome } from '../../chip/peripherals/i2c/bus-master';
import type { Wires } from '../../chip/peripherals/i2c/wires';
import { type Engine, SECOND } from '../../engine';

const STANDARD_HERTZ = 100e3;

/** Bytes to write, then after a repeated START bytes to read. With neither it only tries the address. */
export interface I2cTransfer {
  readonly address: number;
  readonly write?: readonly number[];
  readonly read?: number;
  /** 100 kHz if not given. */
  readonly hertz?: number;
  /** Begin at the very moment of the chip's next START, so that arbitration must decide. */
  readonly contend?: boolean;
}

export interface I2cTransferResult {
  readonly address: number;
  readonly outcome: Exclude<MasterOutcome, 'arbitration-lost'>;
  readonly read: readonly number[];
  /** It tries again each time, once the bus is free. */
  readonly arbitrationsLost: number;
}

/** A master on the board, which carries out whole transfers one after another. */
export class SecondMaster {
  private readonly line: BusMaster;
  private readonly state = {
    transfers: [] as I2cTransfer[],
    /** Bytes begun so far, written and read. */
    position: 0,
    read: [] as number[],
    outcome: 'done' as I2cTransferResult['outcome'],
    arbitrationsLost: 0,
  };

  constructor(
    engine: Engine,
    name: string,
    wires: Wires,
    private readonly report: (result: I2cTransferResult) => void,
  ) {
    engine.state.add(name, this.state);
    const timer = nanosecondTimer(engine, () => this.line.wake());
    this.line = new BusMaster(engine.state, `${name}.line`, wires, timer, {
      received: (byte) => this.state.read.push(byte),
      finished: (outcome) => this.stepFinished(outcome),
    });
  }

  get busy(): boolean {
    return this.state.transfers.length > 0;
  }

  add(transfer: I2cTransfer): void {
    if (this.state.transfers.push(Object.freeze({ ...transfer, write: transfer.write?.slice() })) === 1) this.begin();
  }

  private begin(): void {
    this.state.position = 0;
    this.state.read = [];
    this.state.outcome = 'done';
    this.step();
  }

  private step(): void {
    const { state, line } = this;
    const { address, write = [], read = 0, hertz = STANDARD_HERTZ, contend } = state.transfers[0];
    const tick = SECOND / hertz / TICKS_PER_BIT;
    if (state.outcome !== 'done') return line.run({ stop: true, tick });
    const position = state.position++;
    const stop = state.position >= write.length + read;
    const common = { stop, tick, contend: contend && state.arbitrationsLost === 0 };
    if (position < write.length || read === 0) {
      line.run({ ...common, address: position === 0 ? address << 1 : undefined, send: write.at(position) });
    } else {
      const readAddress = position === write.length ? (address << 1) | 1 : undefined;
      line.run({ ...common, address: readAddress, receive: stop ? 'nak' : 'ack' });
    }
  }

  private stepFinished(outcome: MasterOutcome): void {
    const { state } = this;
    if (outcome === 'arbitration-lost') {
      state.arbitrationsLost++;
      return this.begin();
    }
    if (outcome !== 'done') state.outcome = outcome;
    if (this.line.holdsBus) return this.step();
    const [{ address }] = state.transfers.splice(0, 1);
    const result = { address, outcome: state.outcome, read: [...state.read], arbitrationsLost: state.arbitrationsLost };
    state.arbitrationsLost = 0;
    if (this.busy) this.begin();
    this.report(result);
  }
}
