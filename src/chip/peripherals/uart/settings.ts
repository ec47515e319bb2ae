import type { RegisterViews } from '../../../engine';
import type { ChipContext } from '../../context';
import { DEFAULT_BAUD, FORMAT_8N1, type FrameFormat } from './frame';
import { NO_PULSES, PULSE_WIDTH } from './line-transmitter';
import type { UART_REGISTERS } from './registers';

export type UartRegisters = RegisterViews<typeof UART_REGISTERS>;

const FIFO_DEPTH = 16;
/** By UARTIFLS code. The reserved codes act as one half, which is a guess. */
const FIFO_LEVELS = [2, 4, 8, 12, 14, 8, 8, 8];
const MAX_DIVINT = 0xffff;

/** The settings that follow from a UART's control registers. */
export class UartSettings {
  /** The divisor is in 64ths, and 0 while there is none. */
  private readonly latched = this.context.state.add(`${this.name}.latched`, { divisor: 0, format: FORMAT_8N1 });

  constructor(
    private readonly context: ChipContext,
    private readonly name: string,
    private readonly regs: UartRegisters,
  ) {}

  get divisor(): number {
    return this.latched.divisor;
  }

  get format(): FrameFormat {
    return this.latched.format;
  }

  /** In cycles, not always whole. With no divisor the ratio is 1, but a lenient chip takes the usual rate. */
  get bitLength(): number {
    if (this.divisor > 0) return this.divisor / 4;
    return this.context.lenient ? Math.max(16, this.context.clock.hertz / DEFAULT_BAUD) : 16;
  }

  get baud(): number {
    return this.context.clock.hertz / this.bitLength;
  }

  get infrared(): boolean {
    return this.regs.UARTCTL.SIREN === 1;
  }

  /** The width of an IrDA pulse, in cycles. */
  get pulse(): number {
    if (!this.infrared) return NO_PULSES;
    return this.regs.UARTCTL.SIRLP ? 3 * this.regs.UARTILPR.ILPDVSR : PULSE_WIDTH * this.bitLength;
  }

  get loopback(): boolean {
    return this.regs.UARTCTL.LBE === 1;
  }

  get depth(): number {
    return this.regs.UARTLCRH.FEN ? FIFO_DEPTH : 1;
  }

  get transmitLevel(): number {
    return this.regs.UARTLCRH.FEN ? FIFO_LEVELS[this.regs.UARTIFLS.TXIFLSEL] : 0;
  }

  get receiveLevel(): number {
    return this.regs.UARTLCRH.FEN ? FIFO_LEVELS[this.regs.UARTIFLS.RXIFLSEL] : 1;
  }

  /** A write to UARTLCRH is the strobe for the divisor too. */
  latch(): void {
    const { UARTIBRD, UARTFBRD, UARTLCRH } = this.regs;
    const hasFraction = UARTIBRD.DIVINT > 0 && UARTIBRD.DIVINT < MAX_DIVINT;
    const divisor = 64 * UARTIBRD.DIVINT + (hasFraction ? UARTFBRD.DIVFRAC : 0);
    const neverSetUp = this.context.lenient && divisor === 0 && UARTLCRH.WLEN === 0;
    const parities = UARTLCRH.SPS ? (['M', 'S'] as const) : (['O', 'E'] as const);
    this.latched.divisor = divisor;
    this.latched.format = Object.freeze({
      dataBits: neverSetUp ? 8 : 5 + UARTLCRH.WLEN,
      parity: UARTLCRH.PEN ? parities[UARTLCRH.EPS] : 'N',
      stopBits: 1 + UARTLCRH.STP2,
    });
  }
}
