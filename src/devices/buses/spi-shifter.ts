import type { Chip } from '../../chip/chip';
import { NO_REPLY, type ByteDevice, type SsiMaster } from '../../chip/peripherals/ssi/master';
import { Drive, type Level, type Pin, type PinDriver } from '../../chip/pins';
import type { SpiSlave } from '../device';

type SpiPins = Readonly<Record<'cs' | 'sck' | 'mosi', Pin> & { miso: Pin | undefined }>;

/**
 * The shift register of a device. It follows the pins, whether an SSI drives them or firmware does. Where they are an
 * SSI's own, that may leave out the edges and hand over whole bytes.
 */
export class SpiShifter implements ByteDevice {
  /** While edges are skipped, `held` is what it drives until the first falling edge of a byte. */
  private readonly state = { selected: false, bits: 0, count: 0, reply: NO_REPLY, held: Drive.Float as Drive };
  private readonly master: SsiMaster | undefined;
  private readonly output: PinDriver | undefined;

  constructor(
    chip: Chip,
    name: string,
    title: string,
    private readonly pins: SpiPins,
    private readonly slave: SpiSlave,
  ) {
    const { cs, sck, mosi, miso } = pins;
    chip.context.state.add(`${name}.spi`, this.state);
    this.master = chip
      .blocksOf('ssi')
      .find(
        ({ signals: { clock, tx, rx } }) => clock.pin === sck && tx.pin === mosi && (!miso || rx.pin === miso),
      )?.master;
    this.master?.attach(this);
    this.output = miso?.driver(title, Drive.Float, () => this.skippedOutput);
    cs.driver(`${title}'s pull-up`, Drive.PullUp);
    cs.watch({ changed: () => this.restart() });
    // An SSI asks each of its devices whether it can do without edges.
    sck.watch({ changed: (level) => this.clockChanged(level), wantsEdges: () => !this.master });
  }

  get isSelected(): boolean {
    return this.state.selected;
  }

  get isBetweenBytes(): boolean {
    return this.state.count === 0;
  }

  get reply(): number {
    return this.state.reply;
  }

  beginSkipping(): void {
    if (this.state.reply === NO_REPLY || !this.output) return;
    this.state.held = this.output.current;
    this.output.driveLazily();
  }

  takeByte(byte: number): void {
    const { state } = this;
    state.held = this.replyBit(7);
    state.bits = state.count = 0;
    state.reply = this.replyOf(this.slave.exchange(byte));
  }

  endSkipping(bits: number, count: number): void {
    this.state.bits = bits;
    this.state.count = count;
    if (this.state.reply !== NO_REPLY) this.output?.drive(this.skippedOutput);
  }

  /** Drops a part of a byte, and starts over as chip select says. */
  restart(): void {
    const { state } = this;
    const selected = this.pins.cs.level === 0;
    const reply = selected ? this.replyOf(this.slave.select?.()) : NO_REPLY;
    if (reply !== NO_REPLY || state.reply !== NO_REPLY || !this.master?.isBetweenBytes) this.master?.stopSkipping();
    state.selected = selected;
    state.bits = state.count = 0;
    state.reply = reply;
    this.output?.drive(this.replyBit(0));
  }

  private get skippedOutput(): Drive {
    const index = this.master?.launchedBit ?? -1;
    return index < 0 ? this.state.held : this.replyBit(index);
  }

  private replyOf(byte: number | undefined): number {
    return byte === undefined || !this.output ? NO_REPLY : byte;
  }

  private replyBit(index: number): Drive {
    const { reply } = this.state;
    return reply === NO_REPLY ? Drive.Float : (((reply >> (7 - index)) & 1) as Level);
  }

  private clockChanged(level: Level): void {
    const { state } = this;
    if (!state.selected || this.master?.isSkipping) return;
    if (level === 0) return this.output?.drive(this.replyBit(state.count));
    state.bits = (state.bits << 1) | this.pins.mosi.level;
    if (++state.count === 8) this.takeByte(state.bits);
  }
}
