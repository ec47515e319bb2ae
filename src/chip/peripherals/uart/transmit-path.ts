import { type Alarm, Fifo, type GatedAlarm, Listeners, MILLISECOND } from '../../../engine';
import { cycleTimer } from '../../line-timer';
import type { Level } from '../../pins';
import type { UartCore } from './core';
import { dataOf, encodeFrame, frameBits, inverse } from './frame';
import { LineTransmitter, NO_PULSES } from './line-transmitter';
import { Interrupt } from './registers';

const NOTHING = -1;
/** Firmware may fill the FIFO first and enable the UART afterwards. */
const ENABLE_GRACE = MILLISECOND;

/** The transmit FIFO, the shift register and the Tx pin of a UART. */
export class TransmitPath {
  readonly fifo: Fifo;
  readonly signal = this.core.claim('tx');
  /** The last stop bit of a character has left the pin. */
  readonly onSent = new Listeners<number>();
  readonly onBreak = new Listeners();
  /** A lenient chip will not send `pending` on the pin, so the host may take those characters at once. */
  readonly onShortcut = new Listeners();
  private readonly line: LineTransmitter;
  private readonly starting: GatedAlarm;
  private readonly stuck: Alarm;
  private readonly state = { shifting: NOTHING, level: 1 as Level, breaking: false, writtenAt: 0 };

  constructor(
    private readonly core: UartCore,
    /** Gets the level of the line before any IrDA inversion, for loopback. */
    private readonly tap: (level: Level) => void,
  ) {
    const { context, name, clock, settings } = core;
    context.state.add(`${name}.tx`, this.state);
    this.fifo = new Fifo(context.state, `${name}.tx.fifo`, () => settings.depth);
    const timer = cycleTimer(clock, () => this.line.wake());
    this.line = new LineTransmitter(context.state, `${name}.tx.line`, timer, {
      output: (level) => this.output(level),
      done: () => this.frameDone(),
    });
    this.starting = clock.alarm(() => this.startNext());
    this.stuck = context.scheduler.alarm(() => this.warnIfDisabled());
  }

  get busy(): boolean {
    return this.isShifting || !this.fifo.isEmpty;
  }

  get isShifting(): boolean {
    return this.state.shifting !== NOTHING;
  }

  /** The characters that will leave the pin if firmware does no more, the one in the shift register first. */
  get pending(): number[] {
    const { state, core } = this;
    if (!this.signal.routed) return [];
    const waiting = this.runs && !core.regs.UARTLCRH.BRK ? this.fifo.contents : [];
    const characters = waiting.map((byte) => dataOf(core.settings.format, byte));
    return this.isShifting ? [state.shifting, ...characters] : characters;
  }

  private get enabled(): boolean {
    const { UARTCTL } = this.core.regs;
    return UARTCTL.UARTEN === 1 && UARTCTL.TXE === 1;
  }

  private get runs(): boolean {
    return this.enabled || this.core.context.lenient;
  }

  write(byte: number): void {
    const { core, fifo } = this;
    const { lenient, warnings } = core.context;
    this.state.writtenAt = warnings.currentPc();
    if (!this.enabled) this.noteDisabledWrite();
    if (lenient) this.checkSetUp();
    if (fifo.isFull) this.overflow();
    fifo.push(byte);
    if (fifo.length > core.settings.transmitLevel) core.lower(Interrupt.TX);
    this.startSoon();
  }

  /** UARTCTL or UARTLCRH was written. A character that has begun is completed. */
  settingsChanged(): void {
    const { state, core } = this;
    if (this.enabled) this.stuck.cancel();
    if (state.breaking && !core.regs.UARTLCRH.BRK) {
      // A receiver needs to see the line high before the next start bit.
      state.breaking = false;
      this.line.send(1, 1, core.settings.bitLength, NO_PULSES);
    }
    this.output(state.level);
    this.startSoon();
  }

  /** The data sheet's way to empty the FIFO: disable the UART, then clear FEN. */
  fifoDisabled(): void {
    if (this.runs) return;
    this.fifo.clear();
    this.stuck.cancel();
  }

  reset(): void {
    this.discard();
    this.stuck.cancel();
    this.state.breaking = false;
    this.output(1);
  }

  /** Under QEMU a character is out as soon as it is written, so firmware for it never waits. */
  takeShortcut(): void {
    this.onShortcut.emit();
    this.discard();
    if (!this.state.breaking) this.output(1);
  }

  private discard(): void {
    this.fifo.clear();
    this.line.abort();
    this.state.shifting = NOTHING;
  }

  private overflow(): void {
    const { core } = this;
    if (!this.runs) return this.warnIfDisabled();
    core.warn(
      'tx-full',
      `${core.name}.UARTDR is written while the transmit FIFO is full, so a real chip loses the byte. ` +
        'Wait until UARTFR.TXFF is clear before each write.',
    );
    if (core.context.lenient) this.takeShortcut();
  }

  /** An idle transmitter starts on a tick of the 16-times baud clock, here always a whole tick away. */
  private startSoon(): void {
    if (this.line.busy || this.starting.isSet || (this.fifo.isEmpty && !this.core.regs.UARTLCRH.BRK)) return;
    this.starting.afterCycles(Math.ceil(this.core.settings.bitLength / 16));
  }

  private startNext(): void {
    const { core, state, fifo } = this;
    const { settings } = core;
    if (this.line.busy || state.breaking || !this.runs) return;
    if (core.regs.UARTLCRH.BRK) return this.startBreak();
    const byte = fifo.pop();
    if (byte === undefined) return;
    this.checkSetUp();
    // The interrupt marks a passage through the level. Firmware for QEMU counts on one after any write.
    const drainedLeniently = core.context.lenient && fifo.isEmpty && core.regs.UARTIM.value & Interrupt.TX;
    if (fifo.length === settings.transmitLevel || drainedLeniently) core.raise(Interrupt.TX);
    state.shifting = dataOf(settings.format, byte);
    this.line.send(encodeFrame(settings.format, byte), frameBits(settings.format), settings.bitLength, settings.pulse);
  }

  private startBreak(): void {
    this.state.breaking = true;
    if (this.core.settings.infrared) return;
    this.output(0);
    if (this.signal.routed) this.onBreak.emit();
  }

  private frameDone(): void {
    const { shifting } = this.state;
    this.state.shifting = NOTHING;
    if (shifting !== NOTHING && this.signal.routed) this.onSent.emit(shifting);
    this.startNext();
  }

  private output(level: Level): void {
    this.state.level = level;
    this.signal.drive(this.core.settings.infrared ? inverse(level) : level);
    this.tap(level);
  }

  private checkSetUp(): void {
    const { name, settings, regs } = this.core;
    if (!this.signal.routed && !settings.loopback) this.signal.expectRouted(`${name} is sending`);
    if (settings.divisor > 0 || !this.enabled) return;
    const fix = regs.UARTIBRD.value
      ? 'UARTIBRD and UARTFBRD take effect only when UARTLCRH is written, so write that after them.'
      : 'Write UARTIBRD and UARTFBRD, and then UARTLCRH.';
    this.core.warn('no-divisor', `${name} is sending with no baud-rate divisor. ${fix}`, this.state.writtenAt);
  }

  private noteDisabledWrite(): void {
    if (this.core.context.lenient || this.core.settings.divisor === 0) this.warnIfDisabled();
    else if (!this.stuck.isSet) this.stuck.afterTime(ENABLE_GRACE);
  }

  private warnIfDisabled(): void {
    const { core } = this;
    core.warn(
      'tx-disabled',
      `${core.name}.UARTDR is written while the transmitter is disabled, so a real chip sends nothing. ` +
        `Set the baud rate and UARTLCRH, and then UARTEN and TXE in ${core.name}.UARTCTL.`,
      this.state.writtenAt,
    );
  }
}
