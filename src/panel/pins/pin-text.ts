import type { PinView } from '../../debugger/hardware/views';
import { SUPPLY_VOLTS } from '../../chip/pins';
import { formatFrequency } from '../../engine';

export type Look = 'high' | 'low' | 'floating' | 'switching' | 'analog' | 'conflict';

export function lookOf({ activity, level, direction, drive, conflict }: PinView): Look {
  if (conflict) return 'conflict';
  if (activity && activity.hertz >= 5) return 'switching';
  if (drive === 'voltage' || (direction === 'analog' && drive === 'float')) return 'analog';
  return level === undefined ? 'floating' : level ? 'high' : 'low';
}

export const LEVELS: Record<Look, string> = {
  high: 'High',
  low: 'Low',
  floating: 'Floating',
  switching: 'Active',
  analog: 'Analog',
  conflict: 'Conflict',
};

/** "High", or "1 kHz, 25 %". */
export function levelText(pin: PinView): string {
  const { activity } = pin;
  if (!activity?.isRegular || pin.conflict) return LEVELS[lookOf(pin)];
  return `${formatFrequency(Number(activity.hertz.toPrecision(4)))}, ${Number((100 * activity.duty).toFixed(1))} %`;
}

export const voltsText = (volts: number): string => `${volts.toFixed(2)} V`;

/** For a fast signal, its mean, as a meter would show it. */
export function voltageText(pin: PinView): string {
  if (lookOf(pin) === 'floating' || pin.conflict) return '';
  const isFast = lookOf(pin) === 'switching' && pin.drive !== 'voltage';
  return voltsText(pin.activity && isFast ? SUPPLY_VOLTS * pin.activity.duty : pin.volts);
}
