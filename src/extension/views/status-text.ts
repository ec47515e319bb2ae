import type { Status } from '../../adapter/views/protocol';
import { formatFrequency, MILLISECOND, SECOND } from '../../engine';

/** With a fixed number of decimals, so that the item does not jitter. At a stop, a step of a microsecond shows. */
function formatTime(time: number, isRunning: boolean): string {
  if (isRunning) return `${(time / SECOND).toFixed(1)} s`;
  return time < SECOND ? `${(time / MILLISECOND).toFixed(3)} ms` : `${(time / SECOND).toFixed(6)} s`;
}

function formatSpeed({ speed, realtime }: Status, isRunning: boolean): string {
  if (!isRunning || speed === 0) return realtime ? 'real time' : 'full speed';
  if (realtime && speed > 0.95) return 'real time';
  return `${speed >= 10 ? Math.round(speed).toLocaleString('en') : speed.toPrecision(2)}×`;
}

export function statusText(status: Status, isRunning: boolean): string {
  return `${formatTime(status.time, isRunning)} · ${formatFrequency(status.hertz)} · ${formatSpeed(status, isRunning)}`;
}

/** A tooltip that changed while it is open would flicker, so the counts are only for a stop. */
export function statusTooltip({ clock, cycle, instructions, realtime }: Status, isRunning: boolean): string {
  const counts = [`Cycles: ${cycle.toLocaleString('en')}`, `Instructions: ${instructions.toLocaleString('en')}`];
  const hint = realtime ? 'Click to run as fast as possible' : 'Click to keep to real time';
  return ['Simulated time, system clock and speed', `Clock: ${clock}`, ...(isRunning ? [] : counts), hint].join('\n');
}
