import { SsiFormat, FrameMaster, idleClock, idleFss } from '../../chip/peripherals/ssi/frame';
import type { SsiSignals } from '../../chip/peripherals/ssi/port';
import { Drive, type Level, type Pin, type PinDriver } from '../../chip/pins';
import { type Engine, InputError, isWholeIn, Listeners, SECOND } from '../../engine';
import type { Handlers, SpiTransfer } from '../stimulus';

const FORMATS = { spi: SsiFormat.Spi, ti: SsiFormat.Ti, microwire: SsiFormat.Microwire };
export const FASTEST_SPI = 25e6;

function checkTransfer({ words, hertz, mode = 0, bits = 8, format = 'spi' }: SpiTransfer): void {
  if (!(hertz >= 1 && hertz <= FASTEST_SPI)) throw new InputError(`An SPI clock is 1 Hz to 25 MHz, not ${hertz} Hz.`);
  if (!isWholeIn(mode, 0, 3)) throw new InputError(`An SPI mode is 0 to 3, not ${mode}.`);
  if (!isWholeIn(bits, 4, 16)) throw new InputError(`An SPI word has 4 to 16 bits, not ${bits}.`);
  const width = format === 'microwire' ? 8 : bits;
  const wrong = words.find((word) => !isWholeIn(word, 0, 2 ** width - 1));
  if (wrong !== undefined) throw new InputError(`${wrong} does not fit in a word of ${width} bits.`);
}

/** A master outside the chip, for the SSI as a slave. It leaves the pins alone until its first transfer. */
export class SpiHost extends FrameMaster {
  /** What came back for a word. A listener may queue the next transfer. It is emitted in replays too. */
  readonly onWord = new Listeners<number>();
  readonly handlers: Handlers = {
    spi: ({ transfer }) => {
      checkTransfer(transfer);
      return () => this.transfer(transfer);
    },
  };
  /** `taken` counts the words of the first transfer that have been begun. */
  private readonly queue = this.engine.state.add('spiHost.queue', { transfers: [] as SpiTransfer[], taken: 0 });
  private readonly alarm = this.engine.scheduler.alarm(() => this.makeStep());
  private readonly lines: Record<'clock' | 'fss' | 'data', PinDriver>;
  private readonly reply: Pin;

  constructor(
    private readonly engine: Engine,
    { clock, fss, rx, tx }: SsiSignals,
  ) {
    super(engine.state, 'spiHost.frame');
    const line = (pin: Pin): PinDriver => pin.driver('the outside SPI master');
    this.lines = { clock: line(clock.pin), fss: line(fss.pin), data: line(rx.pin) };
    this.reply = tx.pin;
  }

  /** Acts at once. Transfers wait their turn, and the slave is deselected between them. */
  transfer(transfer: SpiTransfer): void {
    checkTransfer(transfer);
    if (transfer.words.length === 0) return;
    this.queue.transfers.push(Object.freeze({ ...transfer, words: [...transfer.words] }));
    this.startIfIdle(true);
  }

  protected get now(): number {
    return this.engine.clock.time;
  }

  protected hasWord(joined: boolean): boolean {
    return joined ? this.queue.taken > 0 : this.queue.transfers.length > 0;
  }

  protected takeWord(): number {
    const { frame, queue } = this;
    const { words, hertz, mode = 0, bits = 8, format = 'spi' } = queue.transfers[0];
    frame.format = FORMATS[format];
    frame.size = bits;
    frame.polarity = (mode >> 1) as Level;
    frame.phase = (mode & 1) as Level;
    frame.stepLength = SECOND / hertz / 2;
    const word = words[queue.taken++];
    if (queue.taken === words.length) {
      queue.transfers.shift();
      queue.taken = 0;
    }
    return word;
  }

  protected input(): Level {
    return this.reply.level;
  }

  protected output(clock: Level, fss: Level, data: Drive): void {
    // Deselect before the clock goes to its idle level, so that getting there is no edge to the slave.
    if (fss === 1) this.lines.fss.drive(fss);
    this.lines.clock.drive(clock);
    this.lines.fss.drive(fss);
    this.lines.data.drive(data);
  }

  protected received(word: number): void {
    this.onWord.emit(word);
  }

  protected schedule(step: number): void {
    this.alarm.atTime(this.frame.origin + step * this.frame.stepLength);
  }

  /** It holds the lines only weakly now, because the SSI is a master again after a reset. */
  protected finished(): void {
    const weakly = (level: Level): Drive => (level ? Drive.PullUp : Drive.PullDown);
    this.lines.clock.drive(weakly(idleClock(this.frame)));
    this.lines.fss.drive(weakly(idleFss(this.frame)));
    this.lines.data.drive(Drive.Float);
  }
}
