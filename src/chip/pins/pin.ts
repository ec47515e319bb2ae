import { type Engine, Listeners, valueAt, type Waveform } from '../../engine';
import { Drive, levelOf, STRONG, SUPPLY_VOLTS, type Level } from './drive';
import { PinOutside, type PinDriver } from './pin-outside';

/** A wire that has changed this often in answer to itself will never settle. */
const MOST_NESTING = 16;

/** How the GPIO block has set up a pin's pad. */
export interface Pad {
  /** GPIODEN: without it the pad neither drives nor reads. */
  digital: boolean;
  /** GPIOAFSEL: the alternate function has the pad. */
  alternate: boolean;
  openDrain: boolean;
  pull: Drive;
  /** What GPIODIR and GPIODATA ask for. */
  gpio: Drive;
}

export interface PinWatcher {
  /** The level changed. */
  changed(level: Level): void;
  /**
   * Whether it needs each edge now; always, if not given. While nobody does, a peripheral may skip making them.
   * Call the pin's `interestChanged` whenever the answer may have changed.
   */
  wantsEdges?(): boolean;
  /** Like the pin's `onVoltageChange`, but it may be skipped while `isListening` is false. */
  voltageChanged?(): void;
  /** While false, a GPIO output may skip its callbacks. True if not given. Call `interestChanged` when it changes. */
  isListening?(): boolean;
}

/** What a pin needs of its `PinFunction`. */
export interface AlternateFunction {
  readonly name: string;
  readonly routed: boolean;
  readonly output: Drive;
  readonly isLazy: boolean;
  readonly isSampled: boolean;
  makeDueEdge(): void;
  interestChanged(): void;
  beforeChange(): void;
  routingChanged(): void;
}

/** A pin of the package. It resolves the pad, the alternate function, and all that the board does to its net. */
export class Pin {
  /** Anything that affects the voltage changed, even if the level did not. */
  readonly onVoltageChange = new Listeners();
  alternateFunction: AlternateFunction | undefined;
  private readonly state = this.engine.state.add(`pin.${this.name}`, {
    pad: { digital: false, alternate: false, openDrain: false, pull: Drive.Float, gpio: Drive.Float } as Pad,
    /** What boundary scan puts on the pad, in place of the chip's own output. */
    scanned: null as Drive | null,
    /** The other pins of its net, by index. */
    wiredTo: [] as number[],
    /** As last worked out. A pin that floats keeps its level. */
    level: 0 as Level,
  });
  /** The GPIO block changes this, and then calls `padChanged`. */
  readonly pad = this.state.pad;
  private readonly outside: PinOutside = new PinOutside(this.engine, this);
  private watchers: readonly PinWatcher[] = [];
  private hasVoltageWatcher = false;
  /** How many calls of `resolveNet` are under way. It is 0 between events, so it is not state. */
  private nesting = 0;
  /** Cache of the watchers that listen, while a GPIO output alone drives the pin; else null. Undefined when stale. */
  private knownListeners: readonly PinWatcher[] | null | undefined;

  constructor(
    private readonly engine: Engine,
    /** All pins of the chip, this one among them. */
    private readonly all: readonly Pin[],
    readonly name: string,
    /** On the package. */
    readonly number: number,
    /** The name of its alternate function. */
    readonly functionName?: string,
  ) {}

  /** Reading it changes nothing. */
  get level(): Level {
    const { alternateFunction } = this;
    const isSampled = this.outside.isLazy || (alternateFunction?.isSampled === true && alternateFunction.routed);
    return isSampled ? levelOf(this.netDrives(), this.state.level) : this.state.level;
  }

  /** Its level may change without an edge being made. */
  get isLazy(): boolean {
    return this.outside.isLazy || this.alternateFunction?.isLazy === true;
  }

  /** A change of its GPIO output would do more than set its level. */
  get isObserved(): boolean {
    return this.listeners?.length !== 0 || !this.onVoltageChange.isEmpty;
  }

  /** Nothing drives or pulls it. */
  get floating(): boolean {
    return this.netDrives() === 1 << Drive.Float;
  }

  /** It is driven high and low at once. */
  get isContended(): boolean {
    return (this.netDrives() & STRONG) === STRONG;
  }

  get voltage(): number {
    const source = this.analogSource;
    if (source) return valueAt(source, this.engine.clock.time);
    return this.floating ? 0 : this.level * SUPPLY_VOLTS;
  }

  /** The analog source on its net. */
  get analogSource(): Waveform | null {
    return this.outside.source ?? this.wiredPins.find((pin) => pin.outside.source)?.outside.source ?? null;
  }

  /** What the chip's own output stage does, pulls aside. */
  get output(): Drive {
    return this.state.scanned ?? this.coreOutput;
  }

  /** What the GPIO block or the alternate function asks of it. */
  get coreOutput(): Drive {
    const { pad, alternateFunction } = this;
    const wanted = alternateFunction?.routed ? alternateFunction.output : this.gpioOutput;
    return pad.openDrain && wanted === Drive.High ? Drive.Float : wanted;
  }

  /** The user drives it, by a level or a voltage. The board's devices are then ignored, as if unplugged. */
  get overridden(): boolean {
    return this.outside.overridden;
  }

  /** What the user drives, whatever the chip does. */
  get userDrive(): Drive {
    return this.outside.userDrive;
  }

  /** The user or a device drives it, and not just with a pull. */
  get isDrivenFromOutside(): boolean {
    return (this.outside.drives & STRONG) !== 0;
  }

  get isWired(): boolean {
    return this.state.wiredTo.length > 0;
  }

  get wiredPins(): Pin[] {
    return this.state.wiredTo.map((index) => this.all[index]);
  }

  /** Someone needs every edge. */
  get watched(): boolean {
    if (this.isWired) return true;
    for (const watcher of this.watchers) if (watcher.wantsEdges?.() ?? true) return true;
    return false;
  }

  private get gpioOutput(): Drive {
    return this.pad.digital && !this.pad.alternate ? this.pad.gpio : Drive.Float;
  }

  /** Returns a function that ends the watch. */
  watch(watcher: PinWatcher): () => void {
    this.watchers = [...this.watchers, watcher];
    this.hasVoltageWatcher ||= watcher.voltageChanged !== undefined;
    this.interestChanged();
    return () => {
      this.watchers = this.watchers.filter((other) => other !== watcher);
      this.interestChanged();
    };
  }

  forgetListeners(): void {
    this.knownListeners = undefined;
  }

  interestChanged(): void {
    this.forgetListeners();
    this.alternateFunction?.interestChanged();
  }

  /** Call only while the machine is being put together. `name` is for warnings: "the select button". */
  driver(name: string, initial: Drive = Drive.Float, sample?: () => Drive): PinDriver {
    return this.outside.addDriver(name, initial, sample);
  }

  /** Puts an analog source on the pin, or takes it off. */
  setSource(source: Waveform | null): void {
    this.override(Drive.Float, source);
  }

  /** Drives the pin for the user, in place of any analog source. `Float` lets go. */
  force(drive: Drive): void {
    this.override(drive, null);
  }

  /** Boundary scan takes the pad over, or with null gives it back. */
  scan(drive: Drive | null): void {
    this.beforeChange();
    this.state.scanned = drive;
    this.resolve();
  }

  /** Joins the nets of two pins. */
  wireTo(other: Pin): void {
    const net = [...new Set([this, ...this.wiredPins, other, ...other.wiredPins])];
    for (const pin of net) pin.beforeChange();
    for (const pin of net) pin.state.wiredTo = net.filter((p) => p !== pin).map((p) => this.all.indexOf(p));
    this.resolve();
    for (const pin of net) pin.interestChanged();
  }

  /** Call before changing the pad. */
  beforeChange(): void {
    this.alternateFunction?.beforeChange();
    this.catchUp();
  }

  padChanged(): void {
    this.resolve();
    this.alternateFunction?.routingChanged();
  }

  /** Stores the level that a lazy function has reached, without reporting it as an edge. */
  catchUp(): void {
    this.alternateFunction?.makeDueEdge();
    this.state.level = this.level;
  }

  /** A device has changed what it drives. */
  driverChanged(): void {
    this.resolve();
    if (this.alternateFunction?.isLazy) this.alternateFunction.interestChanged();
  }

  /** Works out the level of the net again, and tells those who watch. */
  resolve(): void {
    this.forgetListeners();
    this.resolveNet();
  }

  /** As `resolve`, when only `pad.gpio` has changed. Firmware that bit-bangs spends its time here. */
  followGpio(): void {
    const { listeners } = this;
    if (listeners === null) this.resolveNet();
    else this.settle(this.pad.gpio as Level, listeners);
  }

  private get listeners(): readonly PinWatcher[] | null {
    if (this.knownListeners === undefined)
      this.knownListeners = this.isPlainOutput ? this.watchers.filter((each) => each.isListening?.() ?? true) : null;
    return this.knownListeners;
  }

  private get isPlainOutput(): boolean {
    const isAlone = !this.isWired && !this.outside.isLazy && !this.isDrivenFromOutside;
    return isAlone && this.gpioOutput !== Drive.Float && !this.pad.openDrain && !this.alternateFunction?.routed;
  }

  private resolveNet(): void {
    const drives = this.netDrives();
    if ((drives & STRONG) === STRONG) this.warnOfContention();
    const level = levelOf(drives, this.state.level);
    if (!this.isWired) return this.settle(level, this.watchers);
    if (this.nesting === MOST_NESTING) return this.warnOfLoop();
    this.nesting++;
    // A watcher may drive the net in answer, so each pin takes the level as it is by then.
    for (const pin of [this, ...this.wiredPins]) pin.settle(levelOf(this.netDrives(), this.state.level), pin.watchers);
    this.nesting--;
  }

  private settle(level: Level, watchers: readonly PinWatcher[]): void {
    if (level !== this.state.level) {
      this.state.level = level;
      for (let i = 0; i < watchers.length && this.state.level === level; i++) watchers[i].changed(level);
    }
    if (!this.onVoltageChange.isEmpty) this.onVoltageChange.emit();
    if (this.hasVoltageWatcher) for (const watcher of watchers) watcher.voltageChanged?.();
  }

  private netDrives(): number {
    let drives = this.ownDrives();
    for (const index of this.state.wiredTo) drives |= this.all[index].ownDrives();
    return drives;
  }

  private ownDrives(): number {
    return (1 << Drive.Float) | (1 << this.output) | (1 << this.pad.pull) | this.outside.drives;
  }

  private override(forced: Drive, source: Waveform | null): void {
    this.outside.override(forced, source);
    this.interestChanged();
  }

  private warnOfContention(): void {
    const net = [this, ...this.wiredPins].sort((a, b) => a.number - b.number);
    const who = (drive: Drive): string => net.flatMap((pin) => pin.partiesDriving(drive)).join(' and ');
    this.engine.warnings.warn(
      `${net[0].name}.contention`,
      `Two drivers fight over ${this.name}: ${who(Drive.High)} drives it high while ${who(Drive.Low)} drives it low. ` +
        'Make one of them an input or open drain.',
    );
  }

  private warnOfLoop(): void {
    const names = [this, ...this.wiredPins].map(({ name }) => name).sort();
    this.engine.warnings.warn(
      `${names[0]}.loop`,
      `The wire between ${names.join(' and ')} oscillates: each change of its level makes a device change it back. ` +
        'Do not wire the output of a device to its own input.',
    );
  }

  private partiesDriving(drive: Drive): string[] {
    const parties = this.outside.partiesDriving(drive);
    if (this.output !== drive) return parties;
    if (this.state.scanned !== null) return ['boundary scan', ...parties];
    return [this.alternateFunction?.routed ? this.alternateFunction.name : `GPIO output ${this.name}`, ...parties];
  }
}
