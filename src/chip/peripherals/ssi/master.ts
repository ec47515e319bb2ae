import type { Engine, GatedClock } from '../../../engine';
import { Drive, type Level, type Pin, type PinFunction } from '../../pins';
import {
  captureLevel,
  clockAt,
  clockPulses,
  dataAt,
  endStep,
  SsiFormat,
  FrameMaster,
  fssAt,
  idleClock,
  idleData,
  idleFss,
  lowBits,
  wordEnd,
  type SsiFrameShape,
} from './frame';
import type { SsiPort } from './port';

export const NO_REPLY = -1;
const BYTE_BITS = 8;

/**
 * A device on the SSI pins that shifts bytes, capturing on rising edges and launching on falling ones. It can do
 * without edges. Before anything else changes for it, it must call `stopSkipping`; only a device that gives no reply
 * may be selected or deselected without that, while `isBetweenBytes`.
 */
export interface ByteDevice {
  readonly isSelected: boolean;
  readonly isBetweenBytes: boolean;
  /** What it puts on SSIRx during this byte; `NO_REPLY` while it is not selected. */
  readonly reply: number;
  /** The master starts to skip edges. Work out the output from `launchedBit`. */
  beginSkipping(): void;
  /** The last rising edge of a byte whose edges were left out. */
  takeByte(byte: number): void;
  /** The master makes edges again. The skipped ones carried `count` bits. */
  endSkipping(bits: number, count: number): void;
}

/**
 * The SSI as a master. While nobody needs them, it leaves out the edges of SSIClk and SSITx. It still wakes at the end
 * of each word and at each change of SSIFss, so the FIFO and the devices get the word at its true moment.
 */
export class SsiMaster extends FrameMaster {
  private readonly devices: ByteDevice[] = [];
  private readonly skip = this.engine.state.add(`${this.port.name}.skip`, {
    /** SSIClk and SSITx are driven lazily. That lasts from frame to frame, until anything changes. */
    active: false,
    /** The frames are ones that a `ByteDevice` can take whole, and they reach its pins. */
    inBytes: false,
    /** SSIFss reaches its pin, so that its edges must be made. */
    showsFss: false,
    /** What a frame captures while no device replies, and what this one does. */
    silence: 0,
    input: 0,
    /** The step for which the alarm is set. */
    until: 0,
  });
  private readonly alarm = this.clock.alarm(() => this.wake());
  private readonly scheduler = this.engine.scheduler;

  constructor(
    private readonly engine: Engine,
    private readonly clock: GatedClock,
    private readonly port: SsiPort,
  ) {
    super(engine.state, `${port.name}.frame`);
  }

  get isSkipping(): boolean {
    return this.skip.active;
  }

  get clockLevel(): Level {
    return clockAt(this.frame, this.step);
  }

  get dataDrive(): Drive {
    return dataAt(this.frame, this.step);
  }

  /** Which bit of its byte a `ByteDevice` has launched, counted from the first; -1 while it holds the one before. */
  get launchedBit(): number {
    const { step } = this;
    return this.risesAt(step) - clockAt(this.frame, step);
  }

  /** It is skipping whole bytes, and no device has captured a bit of the next one. */
  get isBetweenBytes(): boolean {
    return this.skip.active && this.skip.inBytes && this.risesAt(this.step) === 0;
  }

  /** Call only while the machine is being put together. */
  attach(device: ByteDevice): void {
    this.devices.push(device);
  }

  /** Brings pins and devices up to the present, and makes every edge for the rest of the frame. */
  stopSkipping(): void {
    if (!this.skip.active) return;
    this.skipTo(this.step);
    if (this.frame.active) this.alarm.atCycle(this.cycleOf(this.nextStep));
  }

  reconsider(): void {
    if (this.skip.active && this.edgesAreNeeded()) this.stopSkipping();
  }

  /** Cuts off the frame that is under way. */
  abort(): void {
    this.stopSkipping();
    this.alarm.cancel();
    this.frame.active = false;
  }

  showIdle(): void {
    const { shape } = this.port;
    if (!this.frame.active) this.output(idleClock(shape), idleFss(shape), idleData(shape));
  }

  protected get now(): number {
    return this.clock.cycle;
  }

  protected hasWord(): boolean {
    return this.port.hasWord;
  }

  protected takeWord(joined: boolean): number {
    const { frame, port } = this;
    if (!joined) {
      ({ format: frame.format, size: frame.size, polarity: frame.polarity, phase: frame.phase } = port.shape);
      frame.stepLength = port.bitCycles / 2;
    }
    return port.takeWord();
  }

  protected input(): Level {
    if (this.skip.active) return (this.skip.input & 1) as Level;
    if (!this.port.isLoopback) return this.port.signals.rx.input;
    return (dataAt(this.frame, this.frame.step) & 1) as Level;
  }

  protected output(clock: Level, fss: Level, data: Drive): void {
    const { signals } = this.port;
    signals.clock.drive(clock);
    signals.fss.drive(fss);
    signals.tx.drive(data);
  }

  protected override showStep(): void {
    if (!this.skip.active) super.showStep();
    else if (this.skip.showsFss) this.port.signals.fss.drive(fssAt(this.frame, this.frame.step));
  }

  protected received(word: number): void {
    if (this.skip.active) for (const device of this.devices) if (device.isSelected) device.takeByte(this.frame.sent);
    this.port.receive(word);
  }

  protected schedule(step: number): void {
    const { frame, skip } = this;
    if (!skip.active && step === (frame.format === SsiFormat.Ti ? 2 : 1)) this.beginSkipping();
    if (skip.active) {
      skip.until = this.firstNeededStep(step);
      skip.input = this.wholeInput;
    }
    this.alarm.atCycle(this.cycleOf(skip.active ? skip.until : step));
  }

  protected finished(): void {
    if (this.skip.active) return;
    // A device that the last step deselected may have ended the skipping, and so set the alarm.
    this.alarm.cancel();
    this.showIdle();
  }

  /** The step that the frame has reached, made or not. */
  private get step(): number {
    const { frame, skip } = this;
    if (!skip.active) return frame.step;
    const early = this.scheduler.isBeforeCycle && this.clock.running ? 1 : 0;
    const reached = Math.floor((this.clock.cycle - early - frame.origin) / frame.stepLength);
    return Math.max(frame.step, Math.min(reached, skip.until - 1));
  }

  /** All that the frame will capture, if nothing changes. */
  private get wholeInput(): number {
    if (this.port.isLoopback) return this.frame.sent;
    let reply = NO_REPLY;
    for (const device of this.devices) reply &= device.reply;
    return reply !== NO_REPLY && this.port.signals.rx.routed ? reply : this.skip.silence;
  }

  private wake(): void {
    const { frame, skip } = this;
    if (skip.active && frame.format === SsiFormat.Ti) {
      // SSITx is let go after this frame, and a pin that floats must know the level that it had.
      this.skipTo(skip.until - 1);
    } else if (skip.active) {
      frame.step = skip.until - 1;
      frame.captured = this.capturedAt(frame.step);
    }
    this.makeStep();
  }

  /** The first step from this one on that does more than move SSIClk and SSITx. */
  private firstNeededStep(step: number): number {
    const { frame } = this;
    const end = wordEnd(frame);
    // SSIFss may rise along with the last bit.
    if (frame.format === SsiFormat.Ti) return end - 1;
    if (step === 0 && this.skip.showsFss) return 0;
    return step <= end ? end : endStep(frame);
  }

  private capturedAt(step: number): number {
    return this.skip.input >> Math.max(clockPulses(this.frame) - (step >> 1), 0);
  }

  /** How many bits a `ByteDevice` has captured of a byte that is not yet complete. */
  private risesAt(step: number): number {
    const stepsLeft = wordEnd(this.frame) - step;
    return stepsLeft <= 0 ? 0 : Math.max(BYTE_BITS - ((stepsLeft + 1) >> 1), 0);
  }

  private cycleOf(step: number): number {
    return this.frame.origin + step * this.frame.stepLength;
  }

  private edgesAreNeeded(): boolean {
    const { clock, tx, rx } = this.port.signals;
    if (!isUndisturbed(clock) || !isUndisturbed(tx) || rx.pin.isWired || rx.pin.overridden) return true;
    // Unless a device answers, SSIRx has no edges to miss.
    for (const device of this.devices) if (device.reply !== NO_REPLY) return rx.pin.watched || isOutput(rx.pin);
    return false;
  }

  /** It does nothing if someone needs the edges, or a device cannot take this frame whole. */
  private beginSkipping(): void {
    const { frame, port, skip, devices } = this;
    const { clock, fss, tx, rx } = port.signals;
    if (this.edgesAreNeeded() || !isSameShape(frame, port.shape)) return;
    const isByte = frame.format === SsiFormat.Spi && frame.size === BYTE_BITS && clockAt(frame, wordEnd(frame)) === 1;
    skip.inBytes = isByte && clock.routed && tx.routed;
    // In mode 2 a reply comes a bit late.
    const takesByte = (device: ByteDevice): boolean =>
      skip.inBytes && device.isBetweenBytes && (device.reply === NO_REPLY || captureLevel(frame) === 1);
    if (devices.some((device) => device.isSelected && !takesByte(device))) return;
    skip.showsFss = fss.routed;
    skip.silence = rx.input * lowBits(clockPulses(frame));
    skip.active = true;
    clock.driveLazily();
    tx.driveLazily();
    for (const device of devices) if (device.isSelected) device.beginSkipping();
  }

  private skipTo(step: number): void {
    const { frame, skip } = this;
    const { clock, fss, tx } = this.port.signals;
    const count = this.risesAt(step);
    const bits = frame.sent >> (BYTE_BITS - count);
    skip.active = false;
    frame.step = step;
    frame.captured = this.capturedAt(step);
    clock.drive(clockAt(frame, step));
    if (!skip.showsFss) fss.drive(fssAt(frame, step));
    tx.drive(dataAt(frame, step));
    for (const device of this.devices) if (device.isSelected) device.endSkipping(bits, count);
  }
}

const isSameShape = (a: SsiFrameShape, b: SsiFrameShape): boolean =>
  a.format === b.format && a.size === b.size && a.polarity === b.polarity && a.phase === b.phase;

/** The chip drives it, or will at a write to GPIODATA, so a device's edge may cause contention. */
const isOutput = ({ pad, output }: Pin): boolean =>
  output !== Drive.Float || (!pad.alternate && pad.gpio !== Drive.Float);

/** Nobody needs its edges, and its pin shows just what the SSI drives, if anything. */
function isUndisturbed(signal: PinFunction): boolean {
  if (!signal.routed) return true;
  const { pin } = signal;
  return !pin.watched && !pin.pad.openDrain && !pin.isDrivenFromOutside;
}
