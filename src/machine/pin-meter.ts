import type { Level, Pin } from '../chip/pins';
import { type Engine, Listeners, SECOND } from '../engine';

interface MeterReading {
  readonly hertz: number;
  /** The share of the period spent high, from 0 to 1. */
  readonly duty: number;
}

const NEVER = -1;
/** A signal that has missed this many periods has stopped. */
const PERIODS_UNTIL_STALE = 2;

/** Measures the last whole period of a pin, from one rising edge to the next. It costs nothing while it is off. */
export class PinMeter {
  /** A period has ended, so there is a new `reading`. */
  readonly onPeriod = new Listeners();
  private readonly state = { started: false, rose: NEVER, fell: 0, period: 0, high: 0 };

  constructor(
    private readonly engine: Engine,
    readonly pin: Pin,
  ) {
    engine.state.add(`meter.${pin.name}`, this.state);
    const isOn = (): boolean => this.state.started;
    pin.watch({ changed: (level) => this.edge(level), wantsEdges: isOn, isListening: isOn });
  }

  /** Undefined until a whole period has passed, and once the signal has stopped. */
  get reading(): MeterReading | undefined {
    const { rose, period, high } = this.state;
    if (period === 0 || this.engine.clock.time - rose > PERIODS_UNTIL_STALE * period) return undefined;
    return { hertz: SECOND / period, duty: high / period };
  }

  /** Measures afresh. Call it from inside the machine, as a script does: being started is part of the state. */
  start(): void {
    this.pin.catchUp();
    Object.assign(this.state, { started: true, rose: NEVER, period: 0 });
    this.pin.interestChanged();
  }

  stop(): void {
    this.state.started = false;
    this.pin.interestChanged();
  }

  private edge(level: Level): void {
    if (!this.state.started) return;
    const { state } = this;
    const { time } = this.engine.clock;
    if (level === 0) {
      state.fell = time;
      return;
    }
    const began = state.rose;
    state.rose = time;
    if (began === NEVER || began === time) return;
    state.period = time - began;
    state.high = state.fell - began;
    this.onPeriod.emit();
  }
}
