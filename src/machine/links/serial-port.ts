import type { Chip } from '../../chip/chip';
import { nanosecondTimer } from '../../chip/line-timer';
import { FORMAT_8N1, FrameError, inverse } from '../../chip/peripherals/uart/frame';
import { LineReceiver } from '../../chip/peripherals/uart/line-receiver';
import type { Uart } from '../../chip/peripherals/uart/uart';
import { InputError, Listeners, SECOND } from '../../engine';
import type { Action, Handlers } from '../stimulus';
import { BREAK } from './serial-queue';
import { SerialSender } from './serial-sender';

export const MAX_BAUD = 50e6;
/** How far two rates may differ before the stop bit of an 8N1 frame is missed. */
const RATE_TOLERANCE = 0.05;

export function serialHandlers(ports: readonly SerialPort[]): Handlers {
  function on(uart: number, action: (port: SerialPort) => void): Action {
    if (!(uart in ports)) throw new InputError(`The chip has no UART${uart}.`);
    return () => action(ports[uart]);
  }
  return {
    uart: ({ uart, bytes }) => on(uart, (port) => port.send(bytes)),
    break: ({ uart }) => on(uart, (port) => port.sender.send([BREAK])),
  };
}

/**
 * The host's end of a UART. By default it follows the UART's rate and format, and loses nothing. With a fixed baud
 * rate it still takes the format, but is a real line that goes by the edges on the pins. Its methods act at once.
 */
export class SerialPort {
  /** A byte from the chip has arrived. A replay brings it again. */
  readonly onByte = new Listeners<number>();
  /** A wrong stop or parity bit is `framing`, and the byte still arrives, as it was sampled. A break brings none. */
  readonly onLineError = new Listeners<'framing' | 'break'>();
  readonly sender: SerialSender;
  private readonly receiver: LineReceiver;
  private readonly state = { baud: undefined as number | undefined, gotShiftingByte: false, borrowed: false };

  /** A `permanent` port pulls the Rx pin up from the start. Any other does once the pin is routed or sent to. */
  constructor(
    chip: Chip,
    private readonly uart: Uart,
    permanent: boolean,
  ) {
    const { state } = chip.context;
    const { name, tx } = uart;
    state.add(`${name}.port`, this.state);
    this.sender = new SerialSender(chip, this.uart, permanent, () => this.baud);
    const timer = nanosecondTimer(chip.context, () => this.receiver.wake());
    this.receiver = new LineReceiver(state, `${name}.port.receiver`, timer, {
      startBit: () => this.startBit(),
      received: (character) => this.sampled(character),
    });
    tx.signal.pin.watch({
      changed: (level) => this.receiver.input(this.uart.settings.infrared ? inverse(level) : level),
      wantsEdges: () => this.baud !== undefined,
    });
    tx.onSent.add((byte) => {
      this.state.gotShiftingByte = false;
      if (this.baud === undefined) this.onByte.emit(byte);
    });
    tx.onBreak.add(() => this.baud === undefined && this.onLineError.emit('break'));
    tx.onShortcut.add(() => {
      for (const byte of this.unsent()) this.onByte.emit(byte);
      this.state.gotShiftingByte = false;
      this.receiver.abort();
    });
  }

  /** The fixed rate, if there is one. */
  get baud(): number | undefined {
    return this.state.baud;
  }

  /** The simulated boot loader host is using it, so its bytes do not go to the terminal. */
  get isBorrowed(): boolean {
    return this.state.borrowed;
  }

  set isBorrowed(borrowed: boolean) {
    this.state.borrowed = borrowed;
  }

  /** How many bytes wait to go to the chip. */
  get queued(): number {
    return this.sender.queue.length;
  }

  /** What would still arrive from the UART if the run went on and firmware did no more. It changes nothing. */
  unsent(): Uint8Array {
    const { baud, uart } = this;
    if (baud !== undefined && Math.abs(uart.settings.baud / baud - 1) > RATE_TOLERANCE) return new Uint8Array();
    return Uint8Array.from(uart.tx.pending.slice(this.state.gotShiftingByte && uart.tx.isShifting ? 1 : 0));
  }

  /** The bytes wait until firmware listens. */
  send(bytes: Uint8Array): void {
    this.sender.send(bytes);
  }

  /** Fixes the rate from the next frame on; `undefined` follows the UART again. */
  setBaud(baud: number | undefined): void {
    if (baud !== undefined && !(baud >= 1 && baud <= MAX_BAUD)) {
      throw new InputError(`A baud rate must be from 1 to ${MAX_BAUD}, not ${baud}.`);
    }
    this.state.baud = baud;
    if (baud === undefined) this.receiver.abort();
    this.sender.reconsider();
  }

  /** Firmware that makes its frames through GPIO is taken to use 8N1. */
  private startBit(): void {
    const { settings, tx } = this.uart;
    if (this.baud === undefined) return;
    this.receiver.begin(tx.signal.routed ? settings.format : FORMAT_8N1, SECOND / this.baud, settings.infrared);
  }

  private sampled(character: number): void {
    this.state.gotShiftingByte = this.uart.tx.isShifting;
    if (character & FrameError.Break) return this.onLineError.emit('break');
    if (character & (FrameError.Framing | FrameError.Parity)) this.onLineError.emit('framing');
    this.onByte.emit(character & 0xff);
  }
}
