import { formatDuration, MILLISECOND } from '../engine';
import type { MachineStatus } from '../session/session';

const rounded = (value: number): number => Number(value.toPrecision(3));

export function formatStats(status: MachineStatus, hostMilliseconds: number): string {
  const hostTime = Math.max(hostMilliseconds, 1e-3) * MILLISECOND;
  return [
    `cycles:          ${status.cycle}`,
    `instructions:    ${status.instructions}`,
    `simulated time:  ${formatDuration(status.time)}`,
    `host time:       ${formatDuration(rounded(hostTime))}`,
    `speed:           ${rounded((1e3 * status.instructions) / hostTime)} MIPS, ${rounded(status.time / hostTime)} times real time`,
    `peak stack use:  ${status.peakStackUse} bytes`,
  ].join('\n');
}
