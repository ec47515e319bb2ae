import type { Engine } from '../../engine';
import { Drive, type Level } from './drive';
import type { Pin } from './pin';

/** How a peripheral follows one of its signals. */
export interface PinFunctionHooks {
  /** What the peripheral sees while the pin is not routed to it. 0 if not given. */
  readonly idle?: Level;
  /** `input` changed, by an edge or by routing. */
  changed?(level: Level): void;
  /** Whether `changed` matters now; always, if not given. */
  wantsEdges?(): boolean;
  /** What it drives at this moment, while it drives lazily. It must change nothing. */
  sample?(): Drive;
  /** Routing, watchers or drivers may have changed: choose between edges and `driveLazily`. Must be idempotent. */
  reconsider?(): void;
  /** Its alarm for an edge in this cycle has not fired yet, though `sample` already shows that edge. */
  readonly isEdgeDue?: () => boolean;
  /** The pad, or what the board does to the pin, is about to change. */
  beforeChange?(): void;
}

/** One signal of a peripheral, such as U0Tx. It reaches its pin only while GPIOAFSEL and GPIODEN route it there. */
export class PinFunction {
  private readonly state = this.engine.state.add(`function.${this.name}`, {
    drive: Drive.Float as Drive,
    lazy: false,
    input: this.hooks.idle ?? 0,
    routedByLenience: false,
  });
  /** Copied out of the hooks, which are megamorphic, because every read of the pin needs it. */
  private readonly dueEdge = this.hooks.isEdgeDue;

  constructor(
    private readonly engine: Engine,
    private readonly lenient: boolean,
    readonly name: string,
    readonly pin: Pin,
    private readonly hooks: PinFunctionHooks,
  ) {
    if (hooks.changed) {
      pin.watch({
        changed: () => this.followInput(),
        wantsEdges: () => this.routed && (hooks.wantsEdges?.() ?? true),
        isListening: () => this.routed,
      });
    }
    pin.alternateFunction = this;
  }

  get routed(): boolean {
    const { pad } = this.pin;
    if (pad.alternate && pad.digital) return true;
    // Even a lenient chip leaves a pin alone that firmware uses as a GPIO output.
    return this.state.routedByLenience && !(pad.digital && pad.gpio !== Drive.Float);
  }

  /** The level that the peripheral sees. */
  get input(): Level {
    return this.routed ? this.pin.level : (this.hooks.idle ?? 0);
  }

  get output(): Drive {
    return this.isSampled && this.hooks.sample ? this.hooks.sample() : this.state.drive;
  }

  get isLazy(): boolean {
    return this.state.lazy;
  }

  /**
   * Its output comes from `sample`: while it is lazy, and while an edge of this cycle waits for its alarm. Other
   * alarms of that cycle then see the same level whether edges are made or skipped.
   */
  get isSampled(): boolean {
    return this.state.lazy || this.isEdgeDue;
  }

  private get isEdgeDue(): boolean {
    return (
      this.dueEdge !== undefined && this.engine.scheduler.nextCycle <= this.engine.clock.now.cycle && this.dueEdge()
    );
  }

  drive(drive: Drive): void {
    const { state } = this;
    if (state.drive === drive && !state.lazy) return;
    state.drive = drive;
    if (state.lazy) {
      this.pin.catchUp();
      state.lazy = false;
      if (this.hooks.changed) state.input = this.input;
    }
    if (this.routed) this.pin.resolve();
  }

  /** Stops making edges until the next `drive`: whoever reads the pin gets `sample`. Only while nobody needs them. */
  driveLazily(): void {
    this.state.lazy = true;
  }

  /**
   * Call when the peripheral does work that is lost unless the signal is routed: `activity` is like "UART0 is sending".
   * It warns, and a lenient chip routes the pin.
   */
  expectRouted(activity: string, pc?: number): void {
    if (this.routed || this.state.routedByLenience || this.engine.warnings.areSuspended) return;
    const { name, pad } = this.pin;
    const missing = [pad.alternate ? [] : 'GPIOAFSEL', pad.digital ? [] : 'GPIODEN'].flat();
    this.engine.warnings.warn(
      `${this.name}.unrouted`,
      `${activity}, but ${name} is not ${pad.alternate ? 'digitally enabled for' : 'routed to'} ${this.name}. ` +
        `Set bit ${name[2]} of ${missing.map((register) => `GPIO${name[1]}.${register}`).join(' and ')}.`,
      pc,
    );
    if (!this.lenient) return;
    this.pin.beforeChange();
    this.state.routedByLenience = true;
    this.pin.padChanged();
  }

  makeDueEdge(): void {
    if (!this.state.lazy && this.isEdgeDue) this.drive(this.output);
  }

  interestChanged(): void {
    this.hooks.reconsider?.();
  }

  beforeChange(): void {
    this.hooks.beforeChange?.();
  }

  routingChanged(): void {
    this.followInput();
    this.interestChanged();
  }

  private followInput(): void {
    const { input } = this;
    if (!this.hooks.changed || input === this.state.input) return;
    this.state.input = input;
    this.hooks.changed(input);
  }
}
