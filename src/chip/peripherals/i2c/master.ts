import { cycleTimer } from '../../line-timer';
import { BusMaster, TICKS_PER_BIT, type MasterOutcome } from './bus-master';
import type { I2cCore } from './core';

const Command = { RUN: 1, START: 2, STOP: 4, ACK: 8, NONE: 0 };
const Status = { BUSY: 0x01, ERROR: 0x02, ADRACK: 0x04, DATACK: 0x08, ARBLST: 0x10, IDLE: 0x20, BUSBSY: 0x40 };

const ERRORS: Record<MasterOutcome, number> = {
  done: 0,
  'address-nak': Status.ERROR | Status.ADRACK,
  'data-nak': Status.ERROR | Status.DATACK,
  'arbitration-lost': Status.ERROR | Status.ARBLST,
};

/** The master of the I2C block: it turns writes to I2CMCS into steps of a transfer. */
export class Master {
  private readonly line: BusMaster;
  private readonly state = { errors: 0, receiving: false, waiting: Command.NONE };

  constructor(private readonly core: I2cCore) {
    const { context, name, clock, wires, regs } = core;
    context.state.add(`${name}.master`, this.state);
    const timer = cycleTimer(clock, () => this.line.wake());
    this.line = new BusMaster(context.state, `${name}.master.line`, wires, timer, {
      received: (byte) => (regs.I2CMDR.DATA = byte),
      finished: (outcome) => this.finished(outcome),
    });
  }

  /** I2CMCS. The data sheet has it read 0 after reset, so IDLE is taken to need MFE. */
  get status(): number {
    const { line, core } = this;
    const busy = core.wires.busy ? Status.BUSBSY : 0;
    if (line.busy) return Status.BUSY | busy;
    return this.state.errors | busy | (core.regs.I2CMCR.MFE && !line.holdsBus ? Status.IDLE : 0);
  }

  get hertz(): number {
    return this.core.context.clock.hertz / (TICKS_PER_BIT * this.tick);
  }

  get inTransfer(): boolean {
    return this.line.busy || this.line.holdsBus;
  }

  private get tick(): number {
    return 2 * (1 + this.core.regs.I2CMTPR.TPR);
  }

  command(written: number): void {
    const { core } = this;
    if (!core.regs.I2CMCR.MFE && written & Command.RUN) {
      core.warn(
        'master-disabled',
        `${core.name}.I2CMCS is given a command while the master is disabled, so a real chip does nothing. ` +
          `Set MFE in ${core.name}.I2CMCR.`,
      );
      if (!core.context.lenient) return;
    }
    // That a command waits for the one before is a guess; loopback code in the vendor's manner counts on it.
    if (this.line.busy) this.state.waiting = written;
    else this.carryOut(written);
  }

  reset(): void {
    this.state.errors = 0;
    this.state.waiting = Command.NONE;
    this.line.abort();
  }

  /** Table 14-5 of the data sheet. What it does not list does nothing. */
  private carryOut(written: number): void {
    const { core, line, state, tick } = this;
    const { I2CMSA, I2CMDR } = core.regs;
    const [run, start, stop, ack] = [Command.RUN, Command.START, Command.STOP, Command.ACK].map(
      (bit) => (written & bit) !== 0,
    );
    if (!run) {
      if (stop && !start && line.holdsBus) line.run({ stop, tick });
      return;
    }
    if (!start && !line.holdsBus) return;
    const receiving = start ? I2CMSA.RS === 1 : state.receiving;
    if (receiving && ack && stop) return this.warnOfAckWithStop();
    core.checkPins();
    state.receiving = receiving;
    state.errors = 0;
    const address = start ? I2CMSA.value : undefined;
    if (receiving) line.run({ address, receive: ack ? 'ack' : 'nak', stop, tick });
    else line.run({ address, send: I2CMDR.DATA, stop, tick });
  }

  private finished(outcome: MasterOutcome): void {
    const { core, state } = this;
    const { waiting } = state;
    state.errors |= ERRORS[outcome];
    state.waiting = Command.NONE;
    core.regs.I2CMRIS.RIS = 1;
    core.updateInterrupt();
    this.carryOut(waiting);
  }

  private warnOfAckWithStop(): void {
    this.core.warn(
      'illegal-command',
      `${this.core.name}.I2CMCS is told to acknowledge a received byte and then stop, which is illegal and does nothing. ` +
        'Leave ACK clear for the last byte.',
    );
  }
}
