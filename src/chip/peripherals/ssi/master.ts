import type { Clock } from '../../../engine/clock';
import type { Engine } from '../../../engine/engine';
import type { GatedAlarm, GatedClock } from '../../../engine/gated-clock';
import type { Drive, Level } from '../../pin';
import type { PinFunction } from '../../pin-function';
import {
  captureLevel,
  clockAt,
  clockPulses,
  dataAt,
  Format,
  FrameMaster,
  idleClock,
  idleData,
  idleFss,
  lastCapture,
  lowBits,
} from './frame';
import type { SsiPort } from './port';

export const NO_REPLY = -1;

/**
 * A device on the SSI pins that shifts bytes, capturing on rising edges and launching on falling ones. It can do
 * without the edges inside a byte. Before anything else changes for it, it must call `stopSkipping`.
 */
export interface ByteDevice {
  readonly isSelected: boolean;
  readonly isBetweenBytes: boolean;
  /** What it puts on SSIRx during this byte; `NO_REPLY` while it is not selected. */
  readonly reply: number;
  /** Edges stop coming. `launchedBit` tells what its output would be. */
  beginSkipping(): void;
  /** Edges go on. Those that were left out brought `count` bits. */
  endSkipping(bits: number, count: number): void;
}

/**
 * The SSI as a master. While nobody needs them, it leaves out the edges between the start of a frame and its last
 * capture. That last edge, and every change of SSIFss, is always made, so a device gets each byte at its true moment.
 */
export class SsiMaster extends FrameMaster {
  private readonly devices: ByteDevice[] = [];
  private readonly skip: { active: boolean; input: number };
  private readonly alarm: GatedAlarm;
  private readonly systemClock: Clock;

  constructor(
    engine: Engine,
    private readonly clock: GatedClock,
    private readonly port: SsiPort,
  ) {
    super(engine.state, 'SSI0.frame');
    this.systemClock = engine.clock;
    this.skip = engine.state.add('SSI0.skip', { active: false, input: 0 });
    this.alarm = clock.alarm(() => {
      if (this.skip.active) this.skipTo(this.lastSkippedStep);
      this.makeStep();
    });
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

  /** Which bit of the frame is on the data lines, counted from the first; -1 before that. */
  get launchedBit(): number {
    return (this.step - 1) >> 1;
  }

  /** Call only while the machine is being put together. */
  attach(device: ByteDevice): void {
    this.devices.push(device);
  }

  /** Brings pins and devices up to the present, and makes every edge for the rest of the frame. */
  stopSkipping(): void {
    if (!this.skip.active) return;
    this.skipTo(this.step);
    this.alarm.atCycle(this.cycleOf(this.nextStep));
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
    if (!this.port.isLoopback) return this.port.signals.rx.input;
    return (dataAt(this.frame, this.frame.step) & 1) as Level;
  }

  protected output(clock: Level, fss: Level, data: Drive): void {
    const { signals } = this.port;
    signals.clock.drive(clock);
    signals.fss.drive(fss);
    signals.tx.drive(data);
  }

  protected received(word: number): void {
    this.port.receive(word);
  }

  protected schedule(step: number): void {
    const firstSkipped = this.frame.format === Format.Ti ? 2 : 1;
    const skips = step === firstSkipped && !this.edgesAreNeeded() && this.beginSkipping();
    this.alarm.atCycle(this.cycleOf(skips ? this.lastSkippedStep + 1 : step));
  }

  protected finished(): void {
    this.showIdle();
  }

  /** The step that the frame has reached, made or not. */
  private get step(): number {
    const { frame } = this;
    if (!this.skip.active) return frame.step;
    // A timed event comes before the edges of its cycle.
    const early = this.systemClock.now.eventTime >= 0 && this.clock.running ? 1 : 0;
    const reached = Math.floor((this.clock.cycle - early - frame.origin) / frame.stepLength);
    return Math.max(frame.step, Math.min(reached, this.lastSkippedStep));
  }

  /** In the TI format SSIFss may rise along with the last bit. */
  private get lastSkippedStep(): number {
    return lastCapture(this.frame) - (this.frame.format === Format.Ti ? 2 : 1);
  }

  private cycleOf(step: number): number {
    return this.frame.origin + step * this.frame.stepLength;
  }

  private edgesAreNeeded(): boolean {
    const { clock, tx, rx } = this.port.signals;
    if (!isUndisturbed(clock) || !isUndisturbed(tx) || rx.pin.isWired || rx.pin.overridden) return true;
    // Unless a device answers, SSIRx has no edges to miss.
    for (const device of this.devices) if (device.reply !== NO_REPLY) return rx.pin.watched;
    return false;
  }

  /** Returns false if a device cannot take this frame whole. */
  private beginSkipping(): boolean {
    const { frame, port, skip } = this;
    const { clock, tx, rx } = port.signals;
    const isByte = frame.format === Format.Spi && frame.size === 8 && captureLevel(frame) === 1;
    let reply = NO_REPLY;
    for (const device of this.devices) {
      if (!device.isSelected) continue;
      if (!isByte || !device.isBetweenBytes || !clock.routed || !tx.routed) return false;
      reply &= device.reply;
    }
    if (port.isLoopback) skip.input = frame.sent;
    else if (reply !== NO_REPLY && rx.routed) skip.input = reply;
    else skip.input = rx.input * lowBits(clockPulses(frame));
    skip.active = true;
    clock.driveLazily();
    tx.driveLazily();
    for (const device of this.devices) if (device.isSelected) device.beginSkipping();
    return true;
  }

  private skipTo(step: number): void {
    const { frame, skip } = this;
    const { clock, tx } = this.port.signals;
    const captures = step >> 1;
    const uncaptured = clockPulses(frame) - captures;
    skip.active = false;
    frame.step = step;
    frame.captured = skip.input >> uncaptured;
    clock.drive(clockAt(frame, step));
    tx.drive(dataAt(frame, step));
    for (const device of this.devices) if (device.isSelected) device.endSkipping(frame.sent >> uncaptured, captures);
  }
}

/** Nobody needs its edges, and its pin shows just what the SSI drives, if anything. */
function isUndisturbed(signal: PinFunction): boolean {
  if (!signal.routed) return true;
  const { pin } = signal;
  return !pin.watched && !pin.pad.openDrain && !pin.isDrivenFromOutside;
}
