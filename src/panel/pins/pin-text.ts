import type { PinView } from '../../adapter/panel/protocol';
import { formatFrequency } from '../../engine/format';

export type Look = 'high' | 'low' | 'floating' | 'switching' | 'analog';

export function lookOf({ activity, level, direction, drive }: PinView): Look {
  if (activity && activity.hertz >= 5) return 'switching';
  if (drive === 'voltage' || (direction === 'analog' && drive === 'float')) return 'analog';
  return level === undefined ? 'floating' : level ? 'high' : 'low';
}

const LEVELS: Record<Look, string> = {
  high: 'High',
  low: 'Low',
  floating: 'Floating',
  switching: 'Active',
  analog: 'Analog',
};

/** "High", or "1 kHz, 25 %". */
export function levelText(pin: PinView): string {
  const { activity } = pin;
  if (!activity?.isRegular) return LEVELS[lookOf(pin)];
  return `${formatFrequency(Number(activity.hertz.toPrecision(4)))}, ${Number((100 * activity.duty).toFixed(1))} %`;
}

export const voltsText = (volts: number): string => `${volts.toFixed(2)} V`;
