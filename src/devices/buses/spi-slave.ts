import type { Chip } from '../../chip/chip';
import { NO_REPLY, type ByteDevice, type SsiMaster } from '../../chip/peripherals/ssi/master';
import { Drive, type Level } from '../../chip/pins/drive';
import type { Pin } from '../../chip/pins/pin';
import type { PinDriver } from '../../chip/pins/pin-outside';

/** What is behind the shift register. A reply is the byte to send next, or `NO_REPLY`. */
export interface SpiBehaviour {
  /** Gives the first reply. */
  select(): number;
  exchange(received: number): number;
}

/**
 * The serial interface of a device on PA2, PA4 and PA5, which captures on rising edges and launches on falling ones.
 * It follows the pins, so it does not care whether the SSI drives them or firmware does.
 */
export class SpiSlave implements ByteDevice {
  /** While edges are skipped, `held` is what it drives until the first falling edge of a byte. */
  private readonly state: { selected: boolean; bits: number; count: number; reply: number; held: Drive };
  private readonly master: SsiMaster;
  private readonly input: Pin;
  private readonly output: PinDriver;

  constructor(
    chip: Chip,
    name: string,
    private readonly chipSelect: Pin,
    private readonly behaviour: SpiBehaviour,
  ) {
    const { context, pins } = chip;
    const initial = { selected: false, bits: 0, count: 0, reply: NO_REPLY, held: Drive.Float as Drive };
    this.state = context.state.add(`${name}.spi`, initial);
    this.master = chip.blocksOf('ssi')[0].master;
    this.master.attach(this);
    this.input = pins.get('PA5');
    this.output = pins.get('PA4').driver(`the ${name}`, Drive.Float, () => this.skippedOutput);
    chipSelect.driver(`the ${name}'s pull-up`, Drive.PullUp);
    chipSelect.watch({ changed: () => this.restart() });
    // The SSI asks each device whether it can do without edges.
    pins.get('PA2').watch({ changed: (level) => this.clockChanged(level), wantsEdges: () => false });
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
    if (this.state.reply === NO_REPLY) return;
    this.state.held = this.output.current;
    this.output.driveLazily();
  }

  takeByte(byte: number): void {
    const { state } = this;
    state.held = this.replyBit(7);
    state.bits = state.count = 0;
    state.reply = this.behaviour.exchange(byte);
  }

  endSkipping(bits: number, count: number): void {
    this.state.bits = bits;
    this.state.count = count;
    if (this.state.reply !== NO_REPLY) this.output.drive(this.skippedOutput);
  }

  /** Drops a part of a byte, and starts over as chip select says. */
  restart(): void {
    const { state } = this;
    const selected = this.chipSelect.level === 0;
    const reply = selected ? this.behaviour.select() : NO_REPLY;
    if (reply !== NO_REPLY || state.reply !== NO_REPLY || !this.master.isBetweenBytes) this.master.stopSkipping();
    state.selected = selected;
    state.bits = state.count = 0;
    state.reply = reply;
    this.output.drive(this.replyBit(0));
  }

  private get skippedOutput(): Drive {
    const index = this.master.launchedBit;
    return index < 0 ? this.state.held : this.replyBit(index);
  }

  private replyBit(index: number): Drive {
    const { reply } = this.state;
    return reply === NO_REPLY ? Drive.Float : (((reply >> (7 - index)) & 1) as Level);
  }

  private clockChanged(level: Level): void {
    const { state } = this;
    if (!state.selected || this.master.isSkipping) return;
    if (level === 0) return this.output.drive(this.replyBit(state.count));
    state.bits = (state.bits << 1) | this.input.level;
    if (++state.count === 8) this.takeByte(state.bits);
  }
}
