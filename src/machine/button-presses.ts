import type { Machine } from './machine';
import type { Stimulus } from './stimulus';
import { MILLISECOND } from '../engine';

/** How long a button stays down, and then up, at least: enough for firmware that debounces it. */
const SHORTEST_PRESS = 80 * MILLISECOND;
/** Clicks on a machine that stands still do not pile up beyond this many changes. */
const MOST_WAITING = 4;

/** Paces the user's presses and releases. A change that comes too soon after the last one waits for simulated time to pass. */
export class ButtonPresses {
  private readonly presses = new Map<string, { isDown: boolean; waiting: boolean[]; movedAt: number }>();

  constructor(private readonly machine: Machine) {
    machine.inputLog.onNewFuture.add(() => this.repeatLostReleases());
  }

  /** Call `admit` to let it take effect. */
  set(button: string, held: boolean): void {
    this.machine.board.check({ kind: 'button', button, held });
    const press = this.presses.get(button) ?? { isDown: false, waiting: [], movedAt: -Infinity };
    this.presses.set(button, press);
    if (held === press.isDown) return;
    press.isDown = held;
    if (press.waiting.push(held) > MOST_WAITING) press.waiting.splice(-2);
  }

  releaseAll(): void {
    for (const button of this.presses.keys()) this.set(button, false);
  }

  /** Sends the changes that are due. Returns whether more are waiting. */
  admit(): boolean {
    const { board, clock } = this.machine;
    for (const [button, press] of this.presses) {
      const isTooSoon = clock.time >= press.movedAt && clock.time < press.movedAt + SHORTEST_PRESS;
      const held = isTooSoon ? undefined : press.waiting.shift();
      if (held === undefined) continue;
      board.send({ kind: 'button', button, held });
      press.movedAt = clock.time;
    }
    return [...this.presses.values()].some(({ waiting }) => waiting.length > 0);
  }

  /** An input in the past drops what was recorded after it, which may be the release of a button that is down. */
  private repeatLostReleases(): void {
    for (const [button, press] of this.presses) {
      const last = this.machine.inputLog.events
        .flatMap(({ channel, payload }) => (channel === 'board' ? (payload as Stimulus) : []))
        .findLast((stimulus) => stimulus.kind === 'button' && stimulus.button === button);
      if (!press.isDown) press.waiting = last?.kind === 'button' && last.held ? [false] : [];
    }
  }
}
