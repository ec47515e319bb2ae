import type { Machine } from './machine';
import type { Stimulus } from './stimulus';
import { MILLISECOND } from '../engine/clock';

/** How long a button stays down, and then up, at least: enough for firmware that debounces it. */
export const SHORTEST_PRESS = 80 * MILLISECOND;
/** Clicks on a machine that stands still do not pile up beyond this many changes. */
const MOST_WAITING = 4;

/** The user's fingers. A change that comes too soon after the last one waits for simulated time to pass. */
export class Buttons {
  private readonly fingers = new Map<string, { isDown: boolean; waiting: boolean[]; movedAt: number }>();

  constructor(private readonly machine: Machine) {
    machine.inputLog.onNewFuture.add(() => this.releaseOrphans());
  }

  /** Call `admit` to let it take effect. */
  set(button: string, held: boolean): void {
    this.machine.board.check({ kind: 'button', button, held });
    const finger = this.fingers.get(button) ?? { isDown: false, waiting: [], movedAt: -Infinity };
    this.fingers.set(button, finger);
    if (held === finger.isDown) return;
    finger.isDown = held;
    if (finger.waiting.push(held) > MOST_WAITING) finger.waiting.splice(-2);
  }

  releaseAll(): void {
    for (const button of this.fingers.keys()) this.set(button, false);
  }

  /** Passes the changes that are due through the door. Returns whether more are waiting. */
  admit(): boolean {
    const { board, clock } = this.machine;
    for (const [button, finger] of this.fingers) {
      const isTooSoon = clock.time >= finger.movedAt && clock.time < finger.movedAt + SHORTEST_PRESS;
      const held = isTooSoon ? undefined : finger.waiting.shift();
      if (held === undefined) continue;
      board.send({ kind: 'button', button, held });
      finger.movedAt = clock.time;
    }
    return [...this.fingers.values()].some(({ waiting }) => waiting.length > 0);
  }

  /** A new future that starts in the middle of a click has lost the release. */
  private releaseOrphans(): void {
    for (const [button, finger] of this.fingers) {
      const last = this.machine.inputLog.events
        .flatMap(({ channel, payload }) => (channel === 'board' ? (payload as Stimulus) : []))
        .findLast((stimulus) => stimulus.kind === 'button' && stimulus.button === button);
      if (!finger.isDown) finger.waiting = last?.kind === 'button' && last.held ? [false] : [];
    }
  }
}
