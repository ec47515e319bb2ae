import { Fifo, formatFrequency, type GatedAlarm } from '../../../engine';
import { Peripheral, type BlockDescription, type ChipContext } from '../../peripheral';
import { Drive, type Level, type PinFunctionHooks } from '../../pins';
import { SsiFormat, type SsiFrameShape } from './frame';
import { SsiMaster } from './master';
import type { SsiPort, SsiSignals } from './port';
import { SSI_REGISTERS } from './registers';
import { SsiSlave } from './slave';

const FIFO_DEPTH = 8;
const TIMEOUT_BITS = 32;
const SMALLEST_WORD = 4;
/** Filling the FIFO before enabling is fine, but this many polls mean that firmware is stuck. */
const HOPELESS_POLLS = 1000;

const Status = { TxEmpty: 1, TxNotFull: 2, RxNotEmpty: 4, RxFull: 8, Busy: 16 } as const;
const Interrupt = { Overrun: 1, Timeout: 2, Receive: 4, Transmit: 8 } as const;

type Role = 'off' | 'master' | 'slave';

const INITIAL_STATE = {
  role: 'off' as Role,
  overrun: false,
  timeoutAt: Infinity,
  /** Where in `recent` the next word goes. */
  oldest: 0,
  pollsWhileOff: 0,
  /** Neither the registers nor the pads have changed since `checkSetUp`. */
  isChecked: false,
  /** These follow from the registers, and are kept because every frame needs them. */
  bitCycles: 0,
  isLoopback: false,
  mask: 0,
};

/** The synchronous serial port, with the signals Clk, Fss, Rx and Tx, and one interrupt. */
export class Ssi extends Peripheral<typeof SSI_REGISTERS> implements SsiPort {
  readonly signals: SsiSignals;
  readonly shape = this.context.state.add<SsiFrameShape>(`${this.name}.shape`, {
    format: 0,
    size: 8,
    polarity: 0,
    phase: 0,
  });
  readonly master: SsiMaster;
  readonly slave: SsiSlave;
  private readonly txFifo = new Fifo(this.context.state, `${this.name}.tx`, FIFO_DEPTH);
  private readonly rxFifo = new Fifo(this.context.state, `${this.name}.rx`, FIFO_DEPTH);
  private readonly timeout: GatedAlarm;
  private readonly state = this.context.state.add(this.name, { ...INITIAL_STATE });
  /** The last eight words written, as a ring. */
  private readonly recent = this.context.state.add(`${this.name}.recent`, new Array<number>(FIFO_DEPTH).fill(0));

  constructor(context: ChipContext, description: BlockDescription) {
    super(context, description, SSI_REGISTERS);
    const { regs } = this;
    this.master = new SsiMaster(context, this.clock, this);
    this.slave = new SsiSlave(context.state, this, () => !regs.SSICR1.SOD);
    this.timeout = this.clock.alarm(() => this.updateInterrupt());
    this.signals = this.claimSignals();

    this.hook({
      SSICR0: { write: () => this.configure() },
      SSICR1: { write: () => this.configure() },
      SSICPSR: { write: () => this.setRate() },
      SSIDR: { value: () => this.rxFifo.head ?? 0, read: () => this.readData(), accept: (word) => this.send(word) },
      SSISR: { value: () => this.status, read: () => this.notePoll(), isSpent: () => !this.countsPolls },
      SSIIM: { write: () => this.maskChanged() },
      SSIRIS: { value: () => this.rawStatus },
      SSIMIS: { value: () => this.rawStatus & this.state.mask },
      SSIICR: { write: (written) => this.clearInterrupts(written) },
    });
  }

  get bitCycles(): number {
    return this.state.bitCycles;
  }

  get isLoopback(): boolean {
    return this.state.isLoopback;
  }

  get hasWord(): boolean {
    return !this.txFifo.isEmpty;
  }

  summary(): string {
    const { role } = this.state;
    if (role === 'off') return 'disabled';
    const { format, size, polarity, phase } = this.shape;
    const name = [`SPI mode ${2 * polarity + phase}`, 'TI', 'MICROWIRE'][format];
    const rate = role === 'master' ? ` at ${formatFrequency(this.context.clock.hertz / this.bitCycles)}` : '';
    const fifos = `TX ${this.txFifo.length}/${FIFO_DEPTH}, RX ${this.rxFifo.length}/${FIFO_DEPTH}`;
    return `${name} ${role}${rate}, ${size} bits${this.isLoopback ? ', loopback' : ''}, ${fifos}`;
  }

  /** A slave with an empty FIFO sends the eighth most recent word, which is still in the FIFO's memory. */
  takeWord(): number {
    const { state } = this;
    const word = this.txFifo.pop() ?? this.recent[state.oldest];
    if (state.timeoutAt !== Infinity && state.timeoutAt > this.clock.cycle) this.restartTimeout();
    this.updateInterrupt();
    return word;
  }

  receive(word: number): void {
    if (!this.rxFifo.push(word)) this.state.overrun = true;
    this.restartTimeout();
    this.updateInterrupt();
  }

  protected afterReset(): void {
    this.master.abort();
    Object.assign(this.state, INITIAL_STATE);
    this.recent.fill(0);
    this.txFifo.clear();
    this.rxFifo.clear();
    this.slave.abort();
    this.configure();
    this.maskChanged();
  }

  protected override afterGating(): void {
    this.signals.clock.pin.interestChanged();
  }

  /** It is a slave, and takes what a master sends. */
  get isListening(): boolean {
    return this.state.role === 'slave' && this.clock.running;
  }

  private get status(): number {
    const { txFifo, rxFifo } = this;
    return (
      (txFifo.isEmpty ? Status.TxEmpty : 0) |
      (txFifo.isFull ? 0 : Status.TxNotFull) |
      (rxFifo.isEmpty ? 0 : Status.RxNotEmpty) |
      (rxFifo.isFull ? Status.RxFull : 0) |
      (!txFifo.isEmpty || this.master.isActive || this.slave.isActive ? Status.Busy : 0)
    );
  }

  private get rawStatus(): number {
    return (
      (this.state.overrun ? Interrupt.Overrun : 0) |
      (this.state.timeoutAt <= this.clock.cycle ? Interrupt.Timeout : 0) |
      (this.rxFifo.length >= FIFO_DEPTH / 2 ? Interrupt.Receive : 0) |
      (this.txFifo.length <= FIFO_DEPTH / 2 ? Interrupt.Transmit : 0)
    );
  }

  private claimSignals(): SsiSignals {
    const { master, slave } = this;
    const skippable: PinFunctionHooks = {
      reconsider: () => master.reconsider(),
      beforeChange: () => {
        master.stopSkipping();
        this.state.isChecked = false;
      },
    };
    const forSlave = (changed: (level: Level) => void): PinFunctionHooks => ({
      changed: (level) => this.isListening && changed(level),
      wantsEdges: () => this.isListening,
    });
    return {
      clock: this.claim('clock', {
        ...skippable,
        ...forSlave((level) => slave.clockChanged(level)),
        sample: () => master.clockLevel,
      }),
      fss: this.claim(
        'fss',
        forSlave((level) => slave.fssChanged(level)),
      ),
      rx: this.claim('rx', skippable),
      tx: this.claim('tx', { ...skippable, sample: () => master.dataDrive }),
    };
  }

  /** A frame that is under way keeps the shape with which it began. */
  private configure(): void {
    const { shape, state, master, slave, signals } = this;
    const { SSICR0, SSICR1 } = this.regs;
    master.stopSkipping();
    shape.format = SSICR0.FRF > SsiFormat.Microwire ? SsiFormat.Spi : (SSICR0.FRF as SsiFormat);
    shape.size = Math.max(SSICR0.DSS + 1, SMALLEST_WORD);
    shape.polarity = SSICR0.SPO as Level;
    shape.phase = SSICR0.SPH as Level;
    state.isLoopback = SSICR1.LBM === 1;
    this.setRate();

    const before = state.role;
    const role = SSICR1.SSE ? (SSICR1.MS ? 'slave' : 'master') : 'off';
    if (role !== before) {
      state.role = 'off';
      state.pollsWhileOff = 0;
      if (before === 'slave') slave.abort();
      master.abort();
    }
    if (!SSICR1.MS) {
      master.showIdle();
    } else if (state.role !== 'slave') {
      for (const signal of [signals.clock, signals.fss, signals.tx]) signal.drive(Drive.Float);
    }
    state.role = role;
    signals.clock.pin.interestChanged();
    if (role === 'slave' && before !== 'slave' && signals.fss.input === 0) slave.fssChanged(0);
    if (role === 'master') this.startSending();
  }

  /** That a prescaler of 0 wraps round to 256 is a guess. */
  private setRate(): void {
    const { SSICR0, SSICPSR } = this.regs;
    SSICPSR.value &= ~1;
    this.state.bitCycles = (SSICPSR.value || (this.context.lenient ? 2 : 256)) * (1 + SSICR0.SCR);
    this.state.isChecked = false;
  }

  private send(word: number): false {
    const { state } = this;
    if (!this.txFifo.push(word & 0xffff)) {
      this.warn('full', `${this.name}'s transmit FIFO is full, so this word is lost. Wait for SSISR.TNF first.`);
      return false;
    }
    this.recent[state.oldest] = word & 0xffff;
    state.oldest = (state.oldest + 1) % FIFO_DEPTH;
    if (state.role === 'off' && this.context.lenient && !this.regs.SSICR1.MS) {
      this.warnOfDisabled();
      state.role = 'master';
    }
    if (state.role === 'master') this.startSending();
    this.updateInterrupt();
    return false;
  }

  private startSending(): void {
    if (this.master.isActive || this.txFifo.isEmpty) return;
    if (!this.state.isChecked) this.checkSetUp();
    this.master.startIfIdle();
  }

  /** Only the clock must be routed: firmware may well receive only, send only, or select by GPIO. */
  private checkSetUp(): void {
    const { clock, fss, rx, tx } = this.signals;
    const { SSICR0, SSICPSR } = this.regs;
    this.state.isChecked = true;
    if (SSICPSR.value === 0) {
      this.warn('prescaler', `${this.name} is sending while SSICPSR is 0. Set it to an even number from 2 to 254.`);
    }
    if (SSICR0.DSS + 1 < SMALLEST_WORD || SSICR0.FRF > SsiFormat.Microwire) {
      this.warn('format', `${this.name}.SSICR0 has a reserved value. Set DSS to 3 or more, and FRF to 0, 1 or 2.`);
    }
    if (this.isLoopback) return;
    const routesAll = this.context.lenient && !clock.routed;
    const activity = `${this.name} is sending`;
    clock.expectRouted(activity);
    if (routesAll || tx.pin.pad.alternate) tx.expectRouted(activity);
    if (routesAll || rx.pin.pad.alternate) rx.expectRouted(activity);
    if (routesAll || fss.pin.pad.alternate) fss.expectRouted(activity);
  }

  private get countsPolls(): boolean {
    return this.state.role === 'off' && this.hasWord && this.state.pollsWhileOff < HOPELESS_POLLS;
  }

  private notePoll(): void {
    if (this.countsPolls && ++this.state.pollsWhileOff === HOPELESS_POLLS) this.warnOfDisabled();
  }

  private warnOfDisabled(): void {
    this.warn('disabled', `${this.name} has words to send, but it is disabled. Set SSICR1.SSE.`);
  }

  private readData(): void {
    this.rxFifo.pop();
    if (this.rxFifo.isEmpty) this.state.timeoutAt = Infinity;
    this.updateInterrupt();
  }

  /** That words left in the FIFO time out again is a guess. */
  private clearInterrupts(written: number): void {
    if (written & Interrupt.Overrun) this.state.overrun = false;
    if (written & this.rawStatus & Interrupt.Timeout) this.restartTimeout();
    this.updateInterrupt();
  }

  private restartTimeout(): void {
    this.state.timeoutAt = this.clock.cycle + TIMEOUT_BITS * this.bitCycles;
  }

  private maskChanged(): void {
    this.state.mask = this.regs.SSIIM.value;
    this.timeout.cancel();
    this.irq.set((this.rawStatus & this.state.mask) !== 0);
    this.updateInterrupt();
  }

  private updateInterrupt(): void {
    const { mask, timeoutAt } = this.state;
    if (mask === 0) return;
    const due = mask & Interrupt.Timeout && timeoutAt > this.clock.cycle ? timeoutAt : Infinity;
    if (due !== this.timeout.dueCycle) this.timeout.atCycle(due);
    this.irq.set((this.rawStatus & mask) !== 0);
  }
}
