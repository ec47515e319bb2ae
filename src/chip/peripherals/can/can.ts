import { Listeners, type RegisterHooks, SECOND } from '../../../engine';
import { Peripheral, type BlockDescription, type ChipContext } from '../../peripheral';
import type { CanFrame } from './frame';
import { InterfaceSet } from './interface-set';
import { frameOf, store } from './message';
import { MessageHandler, type ObjectFlag } from './message-handler';
import { Port } from './port';
import { canRegisters, type CanTable, ERROR_NAMES, type BusError } from './registers';
import { Station, type BitTiming } from './station';

/** The controller has a clock of its own, 8 MHz whatever the system clock is (erratum 9.1, and the vendor's examples). */
const CLOCK_PERIOD = SECOND / 8e6;
/** The data sheet gives three to six periods. */
const TRANSFER_TIME = 4 * CLOCK_PERIOD;
const BUSY = 0x8000;
const STATUS_INTERRUPT = 0x8000;
/** BOFF and EWARN. */
const ERROR_STATES = 0xc0;

/** The CAN controller. */
export class Can extends Peripheral<CanTable> {
  /** A frame of this controller has gone over the bus. */
  readonly onSent = new Listeners<CanFrame>();
  readonly station: Station;
  private readonly state = this.context.state.add(this.name, {
    statusInterrupt: false,
    /** For each set of interface registers. */
    busyUntil: [0, 0],
    /** In basic mode, the frame in IF1 waits to be sent. */
    basicRequest: false,
    timing: this.programmedTiming(),
  });
  private readonly handler = new MessageHandler(this.context.state, this.name);
  private readonly sets = [new InterfaceSet(this.regs, 1), new InterfaceSet(this.regs, 2)];
  private readonly port: Port;

  constructor(context: ChipContext, description: BlockDescription) {
    super(context, description, canRegisters(description.name));
    const { regs } = this;
    this.station = new Station(context, this.name, {
      timing: () => this.timing,
      drive: () => this.port.followStation(),
      nextFrame: () => this.nextFrame(),
      ignoresMissingAck: () => regs.CANTST.LBACK === 1,
      sent: (frame) => this.finishSending(frame),
      received: (frame) => this.receive(frame),
      failed: () => (this.state.basicRequest &&= !regs.CANCTL.DAR),
      report: (code) => this.report(code),
    });
    this.port = new Port(this, this.station);
    const retime = (): unknown => (this.state.timing = this.programmedTiming());
    const flags = (flag: ObjectFlag, shift: number): RegisterHooks => ({
      value: () => (this.handler.flags[flag] >>> shift) & 0xffff,
    });
    // prettier-ignore
    this.hook({
      CANCTL: { write: () => this.followControl() },
      CANSTS: { read: () => this.clearStatusInterrupt(), isSpent: () => !this.state.statusInterrupt },
      CANBIT: { accept: (written) => this.unlocks('CANBIT', written, ['INIT', 'CCE']), write: retime },
      CANBRPE: { accept: (written) => this.unlocks('CANBRPE', written, ['CCE']), write: retime },
      CANINT: { value: () => this.interruptId },
      CANTST: {
        value: () => regs.CANTST.value | (this.port.observedLevel << 7),
        accept: (written) => this.unlocks('CANTST', written & 0x7f, ['TEST']),
        write: () => this.followControl(),
      },
      CANIF1CRQ: this.commandHooks(0), CANIF2CRQ: this.commandHooks(1),
      CANTXRQ1: flags('TXRQST', 0), CANTXRQ2: flags('TXRQST', 16),
      CANNWDA1: flags('NEWDAT', 0), CANNWDA2: flags('NEWDAT', 16),
      CANMSG1INT: flags('INTPND', 0), CANMSG2INT: flags('INTPND', 16),
      CANMSG1VAL: flags('MSGVAL', 0), CANMSG2VAL: flags('MSGVAL', 16),
    });
  }

  get timing(): BitTiming {
    return this.state.timing;
  }

  summary(): string {
    const { CANCTL, CANSTS, CANTST, CANERR } = this.regs;
    if (CANSTS.BOFF) return CANCTL.INIT ? 'bus-off' : 'recovering from bus-off';
    if (CANCTL.INIT) return 'off the bus';
    return [
      `${Number((SECOND / 1e3 / this.timing.bit).toPrecision(5))} kbit/s`,
      CANTST.LBACK && 'loopback',
      CANTST.SILENT && 'silent',
      CANTST.BASIC && 'basic',
      CANSTS.EPASS && 'error passive',
      CANERR.value && `TEC ${CANERR.TEC}, REC ${CANERR.REC}`,
      CANSTS.LEC % 7 && ERROR_NAMES[CANSTS.LEC],
    ]
      .filter(Boolean)
      .join(', ');
  }

  protected afterReset(): void {
    const { state } = this;
    state.statusInterrupt = state.basicRequest = false;
    state.busyUntil.fill(0);
    state.timing = this.programmedTiming();
    this.handler.reset();
    this.station.protocol.errors.clear();
    this.followControl();
  }

  protected override afterGating(): void {
    this.followControl();
  }

  private get interruptId(): number {
    return this.state.statusInterrupt ? STATUS_INTERRUPT : this.handler.firstInterrupting;
  }

  private programmedTiming(): BitTiming {
    const { BRP, SJW, TSEG1, TSEG2 } = this.regs.CANBIT;
    const quantum = ((this.regs.CANBRPE.BRPE << 6) + BRP + 1) * CLOCK_PERIOD;
    const samplePoint = (TSEG1 + 2) * quantum;
    return Object.freeze({ bit: samplePoint + (TSEG2 + 1) * quantum, samplePoint, jump: (SJW + 1) * quantum });
  }

  private unlocks(
    register: 'CANBIT' | 'CANBRPE' | 'CANTST',
    written: number,
    keys: ('INIT' | 'CCE' | 'TEST')[],
  ): boolean {
    if (keys.every((key) => this.regs.CANCTL[key])) return true;
    if (written !== this.regs[register].value) {
      this.warn(
        `${register}.locked`,
        `${register} is locked, so this write does nothing. Set ${keys.join(' and ')} in CANCTL first.`,
      );
    }
    return false;
  }

  private followControl(): void {
    const { CANCTL, CANTST } = this.regs;
    if (!CANCTL.TEST) CANTST.value = 0;
    if (!CANTST.BASIC) this.state.basicRequest = false;
    const isOn = this.clock.running && !CANCTL.INIT;
    // It leaves the bus first, so that the bit under way is not sent in the new test modes.
    if (!isOn) this.station.setOn(false);
    this.port.followModes();
    this.station.setOn(isOn);
    this.followMessages();
  }

  private followMessages(): void {
    if (this.station.isOn && (this.regs.CANTST.BASIC ? this.state.basicRequest : this.handler.hasRequest)) {
      this.port.expectBus();
      this.station.wake();
    }
    this.updateInterrupt();
  }

  private commandHooks(index: number): RegisterHooks {
    const { state, context } = this;
    const set = this.sets[index];
    const isBusy = (): boolean => context.clock.time < state.busyUntil[index] || (index === 0 && state.basicRequest);
    return {
      value: () => set.regs.CRQ.value | (isBusy() ? BUSY : 0),
      write: (written) => {
        if (!this.regs.CANTST.BASIC) {
          // BUSY takes its time, but the object is moved at once.
          state.busyUntil[index] = context.clock.time + TRANSFER_TIME;
          this.handler.transfer(set);
        } else if (index === 0) {
          state.basicRequest = (written & BUSY) !== 0;
        }
        this.followMessages();
      },
    };
  }

  private nextFrame(): CanFrame | undefined {
    const { CANCTL, CANTST } = this.regs;
    if (CANTST.SILENT && !CANTST.LBACK) return undefined;
    if (!CANTST.BASIC) return this.handler.startSending(CANCTL.DAR === 1);
    return this.state.basicRequest ? frameOf(this.sets[0].message) : undefined;
  }

  private finishSending(frame: CanFrame): void {
    const { CANSTS, CANTST } = this.regs;
    CANSTS.TXOK = 1;
    if (CANTST.BASIC) this.state.basicRequest = false;
    else this.handler.finishSending();
    if (CANTST.LBACK) this.receive(frame);
    if (!CANTST.SILENT) this.onSent.emit(frame);
  }

  private receive(frame: CanFrame): void {
    this.regs.CANSTS.RXOK = 1;
    if (!this.regs.CANTST.BASIC) return this.handler.receive(frame);
    const { message } = this.sets[1];
    store(message, frame);
    this.sets[1].message = message;
  }

  private report(code?: BusError): void {
    const { CANCTL, CANSTS, CANERR } = this.regs;
    const { errors } = this.station.protocol;
    const before = CANSTS.value;
    CANERR.TEC = errors.transmit;
    CANERR.REC = errors.receive;
    CANERR.RP = Number(errors.isReceivePassive);
    CANSTS.EWARN = Number(errors.isWarning);
    CANSTS.EPASS = Number(errors.isPassive);
    CANSTS.BOFF = Number(errors.isBusOff);
    if (!this.station.isOn) CANCTL.INIT = 1;
    if (code !== undefined) CANSTS.LEC = code;
    const isStatusEvent = CANCTL.SIE && code !== undefined;
    if (isStatusEvent || (CANCTL.EIE && (before ^ CANSTS.value) & ERROR_STATES)) this.state.statusInterrupt = true;
    this.updateInterrupt();
  }

  private clearStatusInterrupt(): void {
    this.state.statusInterrupt = false;
    this.updateInterrupt();
  }

  private updateInterrupt(): void {
    this.irq.set(this.regs.CANCTL.IE === 1 && this.interruptId !== 0);
  }
}
