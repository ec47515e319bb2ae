import type { Board } from '../../machine/board';
import type { Led } from '../../devices/led';
import type { Machine } from '../../machine/machine';
import { Drive } from '../../chip/pins/drive';
import type { Pin } from '../../chip/pins/pin';
import type { PinActivity } from '../trace/pin-sampler';
import type { BoardView, PinsView, PinView } from './model';

type Activities = ReadonlyMap<string, PinActivity>;

/** Faster than this, an eye sees no flicker and an ear hears a tone. */
const FUSION_HERTZ = 25;

export const boardPins = ({ leds, speaker }: Board): Pin[] =>
  [...leds, ...(speaker ? [speaker] : [])].map(({ pin }) => pin);

function fast(activities: Activities, pin: Pin | undefined): PinActivity | undefined {
  const activity = pin && !pin.overridden ? activities.get(pin.name) : undefined;
  return activity && activity.hertz >= FUSION_HERTZ ? activity : undefined;
}

function brightness(led: Led, activities: Activities): number {
  const duty = fast(activities, led.pin)?.duty;
  if (duty === undefined) return Number(led.lit);
  return led.litBy ? duty : 1 - duty;
}

export function boardView(board: Board, activities: Activities): Omit<BoardView, 'screen'> {
  return {
    leds: Object.fromEntries(board.leds.map((led) => [led.name, brightness(led, activities)])),
    held: board.buttons.flatMap(({ name, held }) => (held ? name : [])),
    tone: fast(activities, board.speaker?.pin),
  };
}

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
    encoders: board.encoders.map(({ position }) => position),
  };
}
