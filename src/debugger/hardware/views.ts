import type { DevicePin } from '../../devices/device';
import type { Led } from '../../devices/led';
import type { Display } from '../../machine/device-context';
import type { Machine } from '../../machine/machine';
import { Drive, type Pin } from '../../chip/pins';
import type { PinActivity } from '../trace/pin-sampler';

export interface BoardView {
  /** Names the picture. Send it back as `screen`, and `pixels` is left out until the picture changes. */
  readonly screen: string;
  /** A grey level from 0 to 15 in each byte, row by row, as base64. */
  readonly pixels?: string;
  /** From 0 to 1. */
  readonly leds: Partial<Record<string, number>>;
  readonly held: readonly string[];
  readonly tone?: PinActivity;
}

export interface PinView {
  readonly name: string;
  /** Left out while nothing drives or pulls it. */
  readonly level?: 0 | 1;
  readonly direction: 'in' | 'out' | 'open drain' | 'analog' | 'off';
  /** "GPIO", the name of the alternate function, or nothing. */
  readonly function: string;
  readonly pull?: 'up' | 'down';
  readonly volts: number;
  readonly drive: 'high' | 'low' | 'float' | 'voltage';
  /** Says who fights over it, if anyone does. */
  readonly conflict?: string;
  readonly activity?: PinActivity;
}

export interface PinsView {
  readonly pins: readonly PinView[];
  readonly celsius: number;
  /** The position of each, in edges. */
  readonly encoders: readonly number[];
}

type Activities = ReadonlyMap<string, PinActivity>;

/** Faster than this, an eye sees no flicker and an ear hears a tone. */
const FUSION_HERTZ = 25;

/** The pins whose activity `boardView` needs. */
export const boardPins = ({ board }: Machine): Pin[] =>
  [...board.devices.ofType('led'), ...board.devices.ofType('speaker')].map(({ pin }) => board.pin(pin.wiredTo));

/** A board without a display has no view. */
export function boardView(
  { board }: Machine,
  measure: () => Activities,
): { name: string; display?: Display; view?: Omit<BoardView, 'screen'> } {
  const { name, devices } = board;
  const { display } = devices;
  if (!display) return { name };
  const activities = measure();

  function fast({ wiredTo }: DevicePin): PinActivity | undefined {
    const activity = board.pin(wiredTo).overridden ? undefined : activities.get(wiredTo);
    return activity && activity.hertz >= FUSION_HERTZ ? activity : undefined;
  }

  function brightness(led: Led): number {
    const duty = fast(led.pin)?.duty;
    if (duty === undefined) return Number(led.lit);
    return led.litBy ? duty : 1 - duty;
  }

  const view = {
    leds: Object.fromEntries(devices.ofType('led').map((led) => [led.name, brightness(led)])),
    held: devices.ofType('button').flatMap((button) => (button.held ? button.name : [])),
    tone: devices.ofType('speaker').map(({ pin }) => fast(pin))[0],
  };
  return { name, display, view };
}

export const chipPins = ({ chip }: Machine): readonly Pin[] => chip.pins.all;

const DEDICATED: Partial<Record<string, PinView['direction']>> = { RST: 'in', WAKE: 'in', HIB: 'out' };
/** They drive nothing while they are idle. */
const OUTPUT_FUNCTIONS = /Tx$|^PWM|^LED|^C0o$|^TDO$/;

function roleOf(pin: Pin): Pick<PinView, 'direction' | 'function'> {
  const { pad, name, functionName } = pin;
  if (!name.startsWith('P')) return { direction: DEDICATED[name] ?? 'analog', function: '' };
  const isAlternate = pin.alternateFunction?.routed ?? (pad.alternate && pad.digital);
  if (!pad.digital && !isAlternate) return { direction: 'off', function: '' };
  const role = isAlternate ? (functionName ?? '') : 'GPIO';
  const drives = isAlternate ? pin.output !== Drive.Float || OUTPUT_FUNCTIONS.test(role) : pad.gpio !== Drive.Float;
  if (pad.openDrain && (drives || isAlternate)) return { direction: 'open drain', function: role };
  return { direction: drives ? 'out' : 'in', function: role };
}

function driveOf(pin: Pin): PinView['drive'] {
  if (!pin.overridden) return 'float';
  return pin.analogSource ? 'voltage' : pin.userDrive === Drive.High ? 'high' : 'low';
}

/** A signal agrees with a steady level for part of each period, and its conflict must not come and go with that. */
function conflictOf(pin: Pin, activity: PinActivity | undefined): string | undefined {
  const { output, overridden, alternateFunction, analogSource, userDrive } = pin;
  const level = (drive: Drive): string => (drive === Drive.High ? 'high' : 'low');
  if (overridden && output !== Drive.Float) {
    const user = analogSource ? 'set its voltage' : `drive it ${level(userDrive)}`;
    const isSignal = !pin.pad.openDrain && (alternateFunction?.routed === true || activity !== undefined);
    if (isSignal) return `The chip drives a signal on ${pin.name} while you ${user}.`;
    if (analogSource || output !== userDrive) return `The chip drives ${pin.name} ${level(output)} while you ${user}.`;
  }
  return pin.isContended ? `${pin.name} is driven high and low at once.` : undefined;
}

export function pinsView({ chip, board }: Machine, activities: Activities): PinsView {
  return {
    pins: chip.pins.all.map((pin) => ({
      name: pin.name,
      level: pin.floating ? undefined : pin.level,
      ...roleOf(pin),
      pull: pin.pad.pull === Drive.PullUp ? 'up' : pin.pad.pull === Drive.PullDown ? 'down' : undefined,
      volts: pin.voltage,
      drive: driveOf(pin),
      conflict: conflictOf(pin, activities.get(pin.name)),
      activity: activities.get(pin.name),
    })),
    celsius: chip.context.temperature.value,
    encoders: board.devices.ofType('encoder').map(({ position }) => position),
  };
}
