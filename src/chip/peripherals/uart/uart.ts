import { Peripheral, type BlockDescription, type ChipContext } from '../../peripheral';
import type { UartCore } from './core';
import { formatName } from './frame';
import { ReceivePath } from './receive-path';
import { Interrupt, UART_REGISTERS } from './registers';
import { UartSettings } from './settings';
import { TransmitPath } from './transmit-path';

const Flag = { BUSY: 0x08, RXFE: 0x10, TXFF: 0x20, RXFF: 0x40, TXFE: 0x80 };
const FEN = 0x10;

/** One UART: a PL011 without modem lines or DMA. It has the pins UnRx and UnTx, and one interrupt. */
export class Uart extends Peripheral<typeof UART_REGISTERS> implements UartCore {
  readonly settings = new UartSettings(this.context, this.name, this.regs);
  readonly rx: ReceivePath;
  readonly tx: TransmitPath;

  constructor(context: ChipContext, description: BlockDescription) {
    super(context, description, UART_REGISTERS);
    const { regs } = this;
    this.rx = new ReceivePath(this);
    this.tx = new TransmitPath(this, (level) => this.rx.loopBack(level));

    this.hook({
      UARTDR: {
        value: () => this.rx.data,
        read: () => this.rx.read(),
        write: (written) => this.tx.write(written & 0xff),
      },
      UARTRSR: { write: () => (regs.UARTRSR.value = 0) },
      // The vendor's library writes 0 here whenever it sets a UART up, which deserves no warning.
      UARTFR: {
        value: () => this.flags,
        read: () => this.rx.notePoll(),
        isSpent: () => this.rx.wasPolled,
        accept: (written) => written !== 0,
      },
      UARTLCRH: { write: (written, previous) => this.lineControlWritten(written, previous) },
      UARTCTL: { write: () => this.settingsChanged() },
      UARTIM: { write: () => this.maskChanged() },
      UARTMIS: { value: () => this.maskedStatus },
      UARTICR: { write: (written) => this.clearInterrupts(written & Interrupt.ALL) },
    });
  }

  summary(): string {
    const { settings, rx, tx } = this;
    if (!this.regs.UARTCTL.UARTEN) return 'disabled';
    const modes = `${settings.infrared ? ' IrDA' : ''}${settings.loopback ? ' loopback' : ''}`;
    const fifos = `RX ${rx.fifo.length}/${settings.depth}, TX ${tx.fifo.length}/${settings.depth}`;
    return `${Math.round(settings.baud)} ${formatName(settings.format)}${modes}, ${fifos}`;
  }

  raise(interrupts: number): void {
    this.regs.UARTRIS.value |= interrupts;
    this.irq.set(this.maskedStatus !== 0);
  }

  lower(interrupts: number): void {
    this.regs.UARTRIS.value &= ~interrupts;
    this.irq.set(this.maskedStatus !== 0);
  }

  override reset(): void {
    if (this.context.lenient) this.tx.takeShortcut();
    super.reset();
  }

  protected afterReset(): void {
    this.settings.latch();
    this.tx.reset();
    this.rx.reset();
    this.irq.set(false);
  }

  protected override afterGating(): void {
    this.rx.onChange.emit();
  }

  private get flags(): number {
    const { rx, tx } = this;
    const receive = (rx.fifo.isEmpty ? Flag.RXFE : 0) | (rx.fifo.isFull ? Flag.RXFF : 0);
    return receive | (tx.busy ? Flag.BUSY : 0) | (tx.fifo.isEmpty ? Flag.TXFE : 0) | (tx.fifo.isFull ? Flag.TXFF : 0);
  }

  private get maskedStatus(): number {
    return this.regs.UARTRIS.value & this.regs.UARTIM.value;
  }

  private lineControlWritten(written: number, previous: number): void {
    this.settings.latch();
    if (previous & ~written & FEN) this.tx.fifoDisabled();
    this.settingsChanged();
  }

  private settingsChanged(): void {
    this.tx.settingsChanged();
    this.rx.settingsChanged();
  }

  private maskChanged(): void {
    this.irq.set(this.maskedStatus !== 0);
    this.rx.onChange.emit();
  }

  private clearInterrupts(interrupts: number): void {
    if (this.regs.UARTRIS.value & interrupts & Interrupt.RT) this.rx.restartTimeout();
    this.lower(interrupts);
  }
}
