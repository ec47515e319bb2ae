import type { GatedClock, StateStore } from '../engine';

/** A counter that falls to zero and then reloads, worked out from the clock whenever it is read. */
export class DownCounter {
  /** `left` is the number of cycles from `since` to the next reload. `scale` is the number of cycles in one count. */
  private readonly state = this.store.add(this.name, { left: 1, since: 0, load: 0, scale: 1, running: false });

  constructor(
    private readonly store: StateStore,
    private readonly name: string,
    private readonly clock: GatedClock,
  ) {}

  get running(): boolean {
    return this.state.running;
  }

  get count(): number {
    return Math.floor((this.left - 1) / this.state.scale);
  }

  set count(count: number) {
    this.state.left = (count + 1) * this.state.scale;
    this.state.since = this.clock.cycle;
  }

  /** The count when it was last set or configured. */
  get startCount(): number {
    return Math.floor((this.state.left - 1) / this.state.scale);
  }

  /** Whether it has reloaded since it was last set or configured. */
  get hasReloaded(): boolean {
    return this.elapsed >= this.state.left;
  }

  /** Always a later cycle than this one; Infinity while stopped. */
  get nextReload(): number {
    return this.state.running ? this.clock.cycle + this.left : Infinity;
  }

  private get elapsed(): number {
    return this.state.running ? this.clock.cycle - this.state.since : 0;
  }

  private get left(): number {
    const { left, load, scale } = this.state;
    const overshoot = this.elapsed - left;
    if (overshoot < 0) return -overshoot;
    const period = (load + 1) * scale;
    return period - (overshoot % period);
  }

  /** The count carries on from where it is; `load` is for the next reload. */
  configure(load: number, scale: number, running: boolean): void {
    const { state } = this;
    state.left = scale === state.scale ? this.left : (this.count + 1) * scale;
    state.since = this.clock.cycle;
    state.load = load;
    state.scale = scale;
    state.running = running;
  }
}
