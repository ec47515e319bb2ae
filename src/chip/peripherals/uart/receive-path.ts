import { Fifo, type GatedAlarm, Listeners } from '../../../engine';
import { cycleTimer } from '../../line-timer';
import type { Level, PinFunction } from '../../pins';
import type { UartCore } from './core';
import { FrameError } from './frame';
import { LineReceiver } from './line-receiver';
import { Interrupt } from './registers';

const TIMEOUT_BITS = 32;
const CHARACTER_ERRORS = FrameError.Framing | FrameError.Parity | FrameError.Break;
/** How far the error bits of UARTDR lie above those of UARTRSR, and above those of UARTRIS. */
const STATUS_SHIFT = 8;
const INTERRUPT_SHIFT = 1;
const STATUS_OVERRUN = FrameError.Overrun >> STATUS_SHIFT;

/** The Rx pin, the shift register and the receive FIFO of a UART. */
export class ReceivePath {
  readonly fifo: Fifo;
  readonly signal: PinFunction;
  /** A character is complete, whether or not there was room for it. */
  readonly onReceived = new Listeners<number>();
  /** Its enable, its settings or the room in its FIFO may have changed. */
  readonly onChange = new Listeners();
  private readonly line: LineReceiver;
  private readonly timeout: GatedAlarm;
  private readonly state = { overrun: false, lastRead: 0, polled: false };

  constructor(private readonly core: UartCore) {
    const { context, name, clock, settings } = core;
    context.state.add(`${name}.rx`, this.state);
    this.fifo = new Fifo(context.state, `${name}.rx.fifo`, () => settings.depth);
    const timer = cycleTimer(clock, () => this.line.wake());
    this.line = new LineReceiver(context.state, `${name}.rx.line`, timer, {
      startBit: () => this.startBit(),
      received: (character) => this.store(character),
    });
    this.timeout = clock.alarm(() => this.timedOut());
    this.signal = core.claim('rx', {
      idle: 1,
      changed: (level) => {
        if (!settings.loopback) this.line.input(level);
      },
      reconsider: () => this.onChange.emit(),
    });
  }

  /** It would take a character from its pin, if that is routed. A lenient chip does once firmware has polled. */
  get listening(): boolean {
    const { clock, settings } = this.core;
    return this.runs && clock.running && !settings.loopback;
  }

  /** An empty FIFO gives the last character again, which is a guess. */
  get data(): number {
    return this.fifo.head ?? this.state.lastRead;
  }

  private get enabled(): boolean {
    const { UARTCTL } = this.core.regs;
    return UARTCTL.UARTEN === 1 && UARTCTL.RXE === 1;
  }

  private get runs(): boolean {
    if (this.enabled) return true;
    const { context, regs } = this.core;
    return context.lenient && (this.state.polled || (regs.UARTIM.value & (Interrupt.RX | Interrupt.RT)) !== 0);
  }

  get wasPolled(): boolean {
    return this.state.polled;
  }

  /** Firmware read UARTFR or UARTDR. */
  notePoll(): void {
    if (this.state.polled) return;
    this.state.polled = true;
    this.onChange.emit();
  }

  read(): void {
    const { core, fifo } = this;
    this.notePoll();
    const character = fifo.pop();
    if (character === undefined) return;
    this.state.lastRead = character & 0xff;
    const { UARTRSR } = core.regs;
    UARTRSR.value = (UARTRSR.value & STATUS_OVERRUN) | ((character & CHARACTER_ERRORS) >> STATUS_SHIFT);
    if (fifo.length < core.settings.receiveLevel) core.lower(Interrupt.RX);
    if (fifo.isEmpty) {
      core.lower(Interrupt.RT);
      this.timeout.cancel();
    }
    this.onChange.emit();
  }

  loopBack(level: Level): void {
    if (this.core.settings.loopback) this.line.input(level);
  }

  /** UARTCTL or UARTLCRH was written. A character that has begun is completed. */
  settingsChanged(): void {
    this.state.polled = false;
    if (!this.core.settings.loopback) this.line.input(this.signal.input);
    this.onChange.emit();
  }

  /** Forgets the character that is arriving, for a sender that will repeat it. */
  abandonFrame(): void {
    this.line.abort();
  }

  /** That the time-out comes again when it is cleared with data still waiting is a guess. */
  restartTimeout(): void {
    if (!this.fifo.isEmpty) this.timeout.afterCycles(Math.round(TIMEOUT_BITS * this.core.settings.bitLength));
  }

  reset(): void {
    this.fifo.clear();
    this.line.abort();
    this.state.overrun = false;
    this.state.lastRead = 0;
    this.settingsChanged();
  }

  private startBit(): void {
    const { core } = this;
    if (!this.runs || !core.clock.running) return;
    if (!this.enabled) {
      core.warn(
        'rx-disabled',
        `${core.name} is sent data while its receiver is disabled, so a real chip receives nothing. ` +
          `Set the baud rate and UARTLCRH, and then UARTEN and RXE in ${core.name}.UARTCTL.`,
      );
    }
    this.line.begin(core.settings.format, core.settings.bitLength, core.settings.infrared);
  }

  private store(character: number): void {
    const { core, fifo, state } = this;
    if (fifo.push(character | (state.overrun ? FrameError.Overrun : 0))) {
      state.overrun = false;
      const reachedLevel = fifo.length === core.settings.receiveLevel ? Interrupt.RX : 0;
      core.raise(((character & CHARACTER_ERRORS) >> INTERRUPT_SHIFT) | reachedLevel);
    } else {
      this.overrun();
    }
    this.restartTimeout();
    this.onReceived.emit(character & 0xff);
  }

  private overrun(): void {
    const { core } = this;
    this.state.overrun = true;
    core.regs.UARTRSR.value |= STATUS_OVERRUN;
    core.raise(Interrupt.OE);
    const fix = core.regs.UARTLCRH.FEN ? 'use the receive interrupt' : 'set UARTLCRH.FEN for a FIFO of 16';
    core.warn(
      'overrun',
      `${core.name} lost a received byte, because its receive FIFO was full. Read UARTDR sooner, or ${fix}.`,
    );
  }

  private timedOut(): void {
    const { core } = this;
    // QEMU interrupts for each character, so firmware for it may not enable the time-out.
    const waitsInVain = (core.regs.UARTIM.value & (Interrupt.RX | Interrupt.RT)) === Interrupt.RX;
    core.raise(core.context.lenient && waitsInVain ? Interrupt.RT | Interrupt.RX : Interrupt.RT);
  }
}
