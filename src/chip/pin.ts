import type { Engine } from '../engine/engine';
import { Listeners } from '../engine/listeners';
import type { Alarm } from '../engine/scheduler';
import { nextCrossing, valueAt, type Waveform } from '../engine/waveform';
import type { PinFunction } from './pin-function';

export type Level = 0 | 1;

/** What one party does to a pin. Low and high equal the levels, so a level can be passed as a drive. */
export const Drive = { Low: 0, High: 1, Float: 2, PullDown: 3, PullUp: 4 } as const;
export type Drive = (typeof Drive)[keyof typeof Drive];

export const SUPPLY_VOLTS = 3.3;
const LOGIC_THRESHOLD_VOLTS = 1.5;

/** One bit for each kind of `Drive` that is on a net. */
const STRONG = (1 << Drive.Low) | (1 << Drive.High);

const NOBODY = -1;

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
  /** Whether `changed` would do nothing now, so that a GPIO output can leave it out. The same call is due. */
  isDeaf?(): boolean;
}

/** Something on the board that can drive a pin. */
export interface PinDriver {
  drive(drive: Drive): void;
  /** Stops making edges until the next `drive`: whoever reads the pin gets a sample. Only while it is not `watched`. */
  driveLazily(): void;
  readonly current: Drive;
}

interface PinState {
  pad: Pad;
  /** What each board driver does. */
  drives: Drive[];
  /** The one that drives lazily. */
  lazyDriver: number;
  /** What the user drives. */
  forced: Drive;
  /** What boundary scan puts on the pad, in place of the chip's own output. */
  scanned: Drive | null;
  /** An analog source on the pin. */
  source: Waveform | null;
  /** The other pins of its net, by index. */
  wiredTo: number[];
  /** As last worked out. A pin that floats keeps its level. */
  level: Level;
}

/** A pin of the package. It resolves the pad, the alternate function, and all that the board does to its net. */
export class Pin {
  /** Anything that bears on the voltage changed, even if the level did not. */
  readonly onVoltageChange = new Listeners();
  alternateFunction: PinFunction | undefined;
  /** The GPIO block changes this, and then calls `padChanged`. */
  readonly pad: Pad;
  private readonly state: PinState;
  private readonly drivers: { readonly name: string; readonly sample?: () => Drive }[] = [];
  private readonly crossing: Alarm;
  private watcherList: readonly PinWatcher[] = [];
  /** Who hears it while it is a GPIO output that nothing else bears on; null while it is not. Worked out on demand. */
  private knownAudience: readonly PinWatcher[] | null | undefined;

  constructor(
    private readonly engine: Engine,
    /** All pins of the chip, this one among them. */
    private readonly all: readonly Pin[],
    readonly name: string,
    /** On the 100-pin package. */
    readonly number: number,
    /** The name of its alternate function. */
    readonly functionName?: string,
  ) {
    this.state = engine.state.add<PinState>(`pin.${name}`, {
      pad: { digital: false, alternate: false, openDrain: false, pull: Drive.Float, gpio: Drive.Float },
      drives: [],
      lazyDriver: NOBODY,
      forced: Drive.Float,
      scanned: null,
      source: null,
      wiredTo: [],
      level: 0,
    });
    this.pad = this.state.pad;
    this.crossing = engine.scheduler.alarm(() => this.followSource());
  }

  /** Reading it changes nothing. */
  get level(): Level {
    return this.isLazy ? this.levelOf(this.netDrives()) : this.state.level;
  }

  /** Its level may change without an edge being made. */
  get isLazy(): boolean {
    return this.state.lazyDriver !== NOBODY || this.alternateFunction?.isLazy === true;
  }

  /** A change of its GPIO output would do more than set its level. */
  get isHeard(): boolean {
    return this.audience?.length !== 0 || !this.onVoltageChange.isEmpty;
  }

  /** Nothing drives or pulls it. */
  get floating(): boolean {
    return this.netDrives() === 1 << Drive.Float;
  }

  get voltage(): number {
    const source = this.analogSource;
    if (source) return valueAt(source, this.engine.clock.time);
    return this.floating ? 0 : this.level * SUPPLY_VOLTS;
  }

  /** The analog source on its net. */
  get analogSource(): Waveform | null {
    return this.state.source ?? this.wiredPins.find((pin) => pin.state.source)?.state.source ?? null;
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

  /** The user drives it, by a level or a voltage. The board's own parts then give way, as if unplugged. */
  get overridden(): boolean {
    return this.state.source !== null || this.state.forced !== Drive.Float;
  }

  /** The user or a part of the board drives it, and not just with a pull. */
  get isDrivenFromOutside(): boolean {
    return (this.outsideDrives() & STRONG) !== 0;
  }

  get isWired(): boolean {
    return this.state.wiredTo.length > 0;
  }

  get wiredPins(): Pin[] {
    return this.state.wiredTo.map((index) => this.all[index]);
  }

  get watchers(): readonly PinWatcher[] {
    return this.watcherList;
  }

  /** Someone needs every edge. */
  get watched(): boolean {
    if (this.isWired) return true;
    for (const watcher of this.watcherList) if (watcher.wantsEdges?.() ?? true) return true;
    return false;
  }

  private get gpioOutput(): Drive {
    return this.pad.digital && !this.pad.alternate ? this.pad.gpio : Drive.Float;
  }

  /** Returns a function that ends the watch. */
  watch(watcher: PinWatcher): () => void {
    this.watcherList = [...this.watcherList, watcher];
    this.interestChanged();
    return () => {
      this.watcherList = this.watcherList.filter((other) => other !== watcher);
      this.interestChanged();
    };
  }

  interestChanged(): void {
    this.knownAudience = undefined;
    this.alternateFunction?.interestChanged();
  }

  /** Call only while the machine is being put together. `name` is for warnings: "the select button". */
  driver(name: string, initial: Drive = Drive.Float, sample?: () => Drive): PinDriver {
    const { state } = this;
    const { drives } = state;
    const index = drives.push(initial) - 1;
    this.drivers.push({ name, sample });
    this.resolve();
    return {
      drive: (drive) => {
        if (drives[index] === drive && state.lazyDriver !== index) return;
        this.beforeChange();
        if (state.lazyDriver === index) state.lazyDriver = NOBODY;
        drives[index] = drive;
        this.resolve();
      },
      driveLazily: () => {
        state.lazyDriver = index;
        this.knownAudience = undefined;
      },
      get current() {
        return drives[index];
      },
    };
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
    for (const pin of net) pin.interestChanged();
    this.resolve();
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

  /** Takes the level that a lazy function has reached as the one last seen: getting there was no edge of this moment. */
  catchUp(): void {
    this.state.level = this.level;
  }

  /** Works out the level of the net again, and tells those who watch. */
  resolve(): void {
    this.knownAudience = undefined;
    this.resolveNet();
  }

  /** As `resolve`, when only `pad.gpio` has changed. Firmware that bit-bangs spends its time here. */
  followGpio(): void {
    const { audience } = this;
    if (audience === null) this.resolveNet();
    else this.settle(this.pad.gpio as Level, audience);
  }

  private get audience(): readonly PinWatcher[] | null {
    if (this.knownAudience === undefined)
      this.knownAudience = this.isPlainOutput ? this.watcherList.filter((each) => !each.isDeaf?.()) : null;
    return this.knownAudience;
  }

  private get isPlainOutput(): boolean {
    const isAlone = !this.isWired && this.state.lazyDriver === NOBODY && !this.isDrivenFromOutside;
    return isAlone && this.gpioOutput !== Drive.Float && !this.pad.openDrain && !this.alternateFunction?.routed;
  }

  private resolveNet(): void {
    const drives = this.netDrives();
    if ((drives & STRONG) === STRONG) this.warnOfContention();
    const level = this.levelOf(drives);
    if (!this.isWired) return this.settle(level, this.watcherList);
    // A watcher may drive the net in answer, so each pin takes the level as it is by then.
    for (const pin of [this, ...this.wiredPins]) pin.settle(this.levelOf(this.netDrives()), pin.watcherList);
  }

  private settle(level: Level, watchers: readonly PinWatcher[]): void {
    if (level !== this.state.level) {
      this.state.level = level;
      for (let i = 0; i < watchers.length && this.state.level === level; i++) watchers[i].changed(level);
    }
    if (!this.onVoltageChange.isEmpty) this.onVoltageChange.emit();
  }

  /** Strong beats weak, and low beats high. */
  private levelOf(drives: number): Level {
    if (drives & STRONG) return drives & (1 << Drive.Low) ? 0 : 1;
    if (drives & (1 << Drive.PullDown)) return 0;
    return drives & (1 << Drive.PullUp) ? 1 : this.state.level;
  }

  private netDrives(): number {
    let drives = this.ownDrives();
    for (const index of this.state.wiredTo) drives |= this.all[index].ownDrives();
    return drives;
  }

  private ownDrives(): number {
    return (1 << Drive.Float) | (1 << this.output) | (1 << this.pad.pull) | this.outsideDrives();
  }

  private outsideDrives(): number {
    if (this.overridden) return 1 << this.userDrive;
    const { drives, lazyDriver } = this.state;
    let all = 0;
    for (let index = 0; index < drives.length; index++) {
      all |= 1 << (index === lazyDriver ? (this.drivers[index].sample?.() ?? drives[index]) : drives[index]);
    }
    return all;
  }

  private override(forced: Drive, source: Waveform | null): void {
    this.beforeChange();
    this.state.forced = forced;
    this.state.source = source;
    this.followSource();
    this.interestChanged();
  }

  /** What the user drives, whatever the chip does. */
  get userDrive(): Drive {
    const { source, forced } = this.state;
    if (!source) return forced;
    return valueAt(source, this.engine.clock.time) > LOGIC_THRESHOLD_VOLTS ? Drive.High : Drive.Low;
  }

  private followSource(): void {
    const { source } = this.state;
    this.crossing.atTime(source ? nextCrossing(source, LOGIC_THRESHOLD_VOLTS, this.engine.clock.time) : Infinity);
    this.resolve();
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

  private partiesDriving(drive: Drive): string[] {
    const parties = this.drivers.flatMap(({ name }, i) =>
      !this.overridden && this.state.drives[i] === drive ? name : [],
    );
    if (this.userDrive === drive) parties.push(`the signal put on ${this.name}`);
    if (this.output !== drive) return parties;
    if (this.state.scanned !== null) return ['boundary scan', ...parties];
    return [this.alternateFunction?.routed ? this.alternateFunction.name : `GPIO output ${this.name}`, ...parties];
  }
}
