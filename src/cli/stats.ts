import type { Machine } from '../machine/machine';
import { MILLISECOND } from '../engine/clock';
import { formatDuration } from '../engine/format';

const rounded = (value: number): number => Number(value.toPrecision(3));

export function formatStats({ clock, cpu }: Machine, hostMilliseconds: number): string {
  const hostTime = Math.max(hostMilliseconds, 1e-3) * MILLISECOND;
  return [
    `cycles:          ${clock.cycle}`,
    `instructions:    ${cpu.instructions}`,
    `simulated time:  ${formatDuration(clock.time)}`,
    `host time:       ${formatDuration(rounded(hostTime))}`,
    `speed:           ${rounded((1e3 * cpu.instructions) / hostTime)} MIPS, ${rounded(clock.time / hostTime)} times real time`,
    `peak stack use:  ${cpu.registers.peakStackUse} bytes`,
  ].join('\n');
}
