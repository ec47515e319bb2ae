import type { BusTraffic } from '../../machine/links/can-bus';
import type { Topic } from '../adapter';

const KEPT = 10_000;
const SHOWN = 200;

/** The frames on the CAN bus, which are noted from the launch on. After a step back, later ones are not shown. */
export const canTraffic: Topic = (adapter) => {
  let log: (BusTraffic & { readonly number: number })[] = [];
  const until = (now: number): typeof log => log.filter(({ time }) => time <= now);

  adapter.onLaunch.add(({ session }) => {
    const { board, clock, inputLog } = session.machine;
    log = [];
    board.can.onFrame.add(
      inputLog.output((traffic) => {
        if (log.push({ ...traffic, number: (log.at(-1)?.number ?? 0) + 1 }) > 2 * KEPT) log.splice(0, KEPT);
      }),
    );
    inputLog.onNewFuture.add(() => (log = until(clock.time)));
  });

  return {
    'lm3s/panel/can'() {
      const { board, chip, clock } = adapter.settled.debugger.machine;
      const { station, waiting } = board.can.testNode;
      return {
        controller: chip.blocksOf('can')[0].summary(),
        isTesterOn: station.isOn,
        waiting: waiting.length,
        frames: until(clock.time).slice(-SHOWN).reverse(),
      };
    },
  };
};
