import { type Engine, nextCrossing, valueAt, type Waveform } from '../../engine';
import { Drive } from './drive';

const LOGIC_THRESHOLD_VOLTS = 1.5;
const NOBODY = -1;

/** Something on the board that can drive a pin. */
export interface PinDriver {
  drive(drive: Drive): void;
  /** Stops making edges until the next `drive`: whoever reads the pin gets a sample. Only while it is not `watched`. */
  driveLazily(): void;
  readonly current: Drive;
}

interface DrivenPin {
  readonly name: string;
  beforeChange(): void;
  resolve(): void;
  driverChanged(): void;
  forgetListeners(): void;
}

/** What drives a pin from outside the chip: the board's devices, and the user, who overrides them. */
export class PinOutside {
  private readonly state = this.engine.state.add(`pin.${this.pin.name}.outside`, {
    /** What each board driver does. */
    drives: [] as Drive[],
    /** The one that drives lazily. */
    lazyDriver: NOBODY,
    /** What the user drives. */
    forced: Drive.Float as Drive,
    /** An analog source on the pin. */
    source: null as Waveform | null,
  });
  private readonly drivers: { readonly name: string; readonly sample?: () => Drive }[] = [];
  private readonly crossing = this.engine.scheduler.alarm(() => this.followSource());

  constructor(
    private readonly engine: Engine,
    private readonly pin: DrivenPin,
  ) {}

  get source(): Waveform | null {
    return this.state.source;
  }

  get isLazy(): boolean {
    return this.state.lazyDriver !== NOBODY;
  }

  /** The user drives it, by a level or a voltage. */
  get overridden(): boolean {
    return this.state.source !== null || this.state.forced !== Drive.Float;
  }

  get userDrive(): Drive {
    const { source, forced } = this.state;
    if (!source) return forced;
    return valueAt(source, this.engine.clock.time) > LOGIC_THRESHOLD_VOLTS ? Drive.High : Drive.Low;
  }

  /** One bit for each `Drive` that is applied. */
  get drives(): number {
    if (this.overridden) return 1 << this.userDrive;
    const { drives, lazyDriver } = this.state;
    let all = 0;
    for (let index = 0; index < drives.length; index++) {
      all |= 1 << (index === lazyDriver ? (this.drivers[index].sample?.() ?? drives[index]) : drives[index]);
    }
    return all;
  }

  addDriver(name: string, initial: Drive, sample?: () => Drive): PinDriver {
    const { state, pin } = this;
    const { drives } = state;
    const index = drives.push(initial) - 1;
    this.drivers.push({ name, sample });
    pin.resolve();
    return {
      drive(drive) {
        if (drives[index] === drive && state.lazyDriver !== index) return;
        pin.beforeChange();
        if (state.lazyDriver === index) state.lazyDriver = NOBODY;
        drives[index] = drive;
        pin.driverChanged();
      },
      driveLazily() {
        state.lazyDriver = index;
        pin.forgetListeners();
      },
      get current() {
        return drives[index];
      },
    };
  }

  override(forced: Drive, source: Waveform | null): void {
    this.pin.beforeChange();
    this.state.forced = forced;
    this.state.source = source;
    this.followSource();
  }

  /** The names of those that apply this drive, for a warning. */
  partiesDriving(drive: Drive): string[] {
    if (this.overridden) return this.userDrive === drive ? [`the signal put on ${this.pin.name}`] : [];
    return this.drivers.flatMap(({ name }, index) => (this.state.drives[index] === drive ? name : []));
  }

  private followSource(): void {
    const { source } = this.state;
    this.crossing.atTime(source ? nextCrossing(source, LOGIC_THRESHOLD_VOLTS, this.engine.clock.time) : Infinity);
    this.pin.resolve();
  }
}
