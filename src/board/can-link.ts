import type { Stop } from '../cpu/probe';
import type { Machine } from './machine';

/**
 * Runs machines in one time, with their CAN buses joined, until `time` or until one of them stops.
 * Each goes as far as the next moment at which any node can change its output; then the levels pass through the doors,
 * so every machine can be replayed alone. An edge reaches the others up to an instruction late, like the delay of a cable.
 */
export function runOnOneBus(machines: readonly Machine[], time: number): { machine: Machine; stops: Stop[] } | null {
  // Gives a bare board its transceiver.
  for (const { board } of machines) board.send({ kind: 'can-level', level: board.can.outsideLevel });
  for (let reached = 0; reached < time;) {
    reached = time;
    for (const machine of machines) {
      const { can } = machine.board;
      const level = machines.some((other) => other !== machine && other.board.can.ownLevel === 0) ? 0 : 1;
      if (level !== can.outsideLevel) machine.board.send({ kind: 'can-level', level });
      reached = Math.min(reached, can.steadyUntil);
    }
    for (const machine of machines) {
      const stops = machine.run({ time: reached });
      if (stops.length > 0) return { machine, stops };
    }
  }
  return null;
}
