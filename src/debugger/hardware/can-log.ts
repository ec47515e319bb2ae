import type { BusTraffic } from '../../machine/links/can-bus';
import type { Machine } from '../../machine/machine';

const KEPT = 10_000;
const SHOWN = 200;

export interface CanView {
  /** The state of the chip's CAN controller, in words. */
  readonly controller: string;
  readonly isTesterOn: boolean;
  /** How many frames the tester has yet to send. */
  readonly waiting: number;
  /** The latest, with the newest first. */
  readonly frames: readonly (BusTraffic & { readonly number: number })[];
}

/** Notes the frames on the CAN bus from now on, and returns their view. After a step back, it hides later ones. */
export function logCanFrames({ board: { can }, clock, inputLog }: Machine): () => CanView {
  let log: CanView['frames'][number][] = [];
  const untilNow = (): typeof log => log.filter(({ time }) => time <= clock.time);
  can?.onFrame.add(
    inputLog.output((traffic) => {
      if (log.push({ ...traffic, number: (log.at(-1)?.number ?? 0) + 1 }) > 2 * KEPT) log.splice(0, KEPT);
    }),
  );
  inputLog.onNewFuture.add(() => (log = untilNow()));

  return () => ({
    controller: can?.controller.summary() ?? 'none on this chip',
    isTesterOn: can?.testNode.station.isOn ?? false,
    waiting: can?.testNode.waiting.length ?? 0,
    frames: untilNow().slice(-SHOWN).reverse(),
  });
}
