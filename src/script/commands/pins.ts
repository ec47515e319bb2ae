import { LED_NAMES } from '../../boards';
import type { Led } from '../../devices/led';
import { formatFrequency, InputError, MICROSECOND, SECOND, variesAfter } from '../../engine';
import type { Pin } from '../../chip/pins';
import type { ScriptContext, Command, CommandTask } from '../command';
import { expectation } from '../expectation';
import type { LineReader } from '../line-reader';
import { FREQUENCY, SHARE, VOLTAGE } from '../../formats/units';
import { isNameThen, LEVELS, PIN_NAMES, readPin } from './pin-names';

const DEFAULT_TOLERANCE = 0.01;
/** Keeps a reading that is exactly at the edge of its tolerance inside it. */
const ROUNDING = 1e-9;
const WAVEFORM_POLL = 10 * MICROSECOND;
/** A meter gives up on a signal after two periods. */
const PERIODS_UNTIL_STOPPED = 2.001;

/** Announces each pin's changes under its name, and counts the users of its frequency meter. */
class PinMonitor {
  private readonly meterUsers: Record<string, number>;

  constructor(private readonly context: ScriptContext) {
    const { chip, board, engine } = context.machine;
    this.meterUsers = engine.state.add('script.meters', {});
    for (const pin of chip.pins.all) {
      pin.watch({
        changed: () => undefined,
        voltageChanged: () => context.announce(pin.name),
        wantsEdges: () => context.isAwaited(pin.name),
        isListening: () => context.isAwaited(pin.name),
      });
      board.meter(pin.name).onPeriod.add(() => context.announce(`${pin.name} period`));
    }
  }

  useMeter(pin: string, change: 1 | -1): void {
    const meter = this.context.machine.board.meter(pin);
    const users = (this.meterUsers[pin] = (this.meterUsers[pin] ?? 0) + change);
    if (users === 0) meter.stop();
    else if (users === change) meter.start();
  }
}

const pinOf = ({ pin }: { pin: string }, { context }: CommandTask): Pin => context.machine.board.pin(pin);
const levelOf = (pin: Pin): (typeof LEVELS)[number] => (pin.floating ? 'float' : pin.level ? 'high' : 'low');
const describeLevel = (pin: Pin): string => `${pin.name} ${pin.floating ? 'floating' : levelOf(pin)}`;
const rounded = (value: number): number => Number(value.toPrecision(4));
const percent = (share: number): string => `${rounded(100 * share)}%`;

/** `within 5%` reads well, and cannot be mistaken for a time. */
function readTolerance(reader: LineReader): number {
  const ahead = reader.fork();
  const isGiven = ahead.optional('within') && ahead.atMeasure(SHARE);
  return isGiven && reader.optional('within') ? reader.measure(SHARE) : DEFAULT_TOLERANCE;
}

const signal = expectation({
  syntax: 'PIN [frequency FREQUENCY] [duty PERCENT] [within PERCENT]',
  help: 'One whole period has this frequency, to within 1 %, or this duty cycle, to within 1 point.',
  monitors: [PinMonitor],
  claims: (reader) => isNameThen(reader, ['frequency', 'duty']),
  parse(reader) {
    const pin = readPin(reader);
    const hertz = reader.optional('frequency') && reader.measure(FREQUENCY);
    const duty = reader.optional('duty') && reader.measure(SHARE);
    return { pin, hertz, duty, tolerance: readTolerance(reader) };
  },
  prepare({ pin, duty }) {
    if (duty !== 0 && duty !== 1) return;
    throw new InputError(`Such a signal has no period. Use: expect ${pin} ${duty ? 'high' : 'low'} for 10ms`);
  },
  begin: ({ pin }, { context }) => context.monitor(PinMonitor).useMeter(pin, 1),
  end: ({ pin }, { context }) => context.monitor(PinMonitor).useMeter(pin, -1),
  holds({ pin, hertz, duty, tolerance }, { context }) {
    const { reading } = context.machine.board.meter(pin);
    if (!reading) return false;
    const errors = [reading.hertz / (hertz ?? reading.hertz) - 1, reading.duty - (duty ?? reading.duty)];
    return errors.every((error) => Math.abs(error) <= tolerance + ROUNDING);
  },
  changes({ pin }, { context }) {
    const { reading } = context.machine.board.meter(pin);
    return { topic: `${pin} period`, after: reading && (PERIODS_UNTIL_STOPPED * SECOND) / reading.hertz };
  },
  wanted({ pin, hertz, duty, tolerance }) {
    const parts = [hertz && formatFrequency(hertz), duty && `a duty of ${percent(duty)}`].filter(Boolean);
    return `${parts.join(' and ')} (±${percent(tolerance)}) on ${pin}`;
  },
  seen(parsed, task) {
    const { reading } = task.context.machine.board.meter(parsed.pin);
    if (!reading) return `no whole period; ${describeLevel(pinOf(parsed, task))}`;
    return `${formatFrequency(reading.hertz)} and a duty of ${percent(reading.duty)}`;
  },
});

const voltage = expectation({
  syntax: 'PIN voltage|above|below VOLTS [within PERCENT]',
  help: 'The pin is at this voltage, to within 1 %, or above or below it.',
  monitors: [PinMonitor],
  claims: (reader) =>
    isNameThen(reader, ['voltage', 'above', 'below']) || (!!reader.optional(...PIN_NAMES) && reader.atMeasure(VOLTAGE)),
  parse(reader) {
    const pin = readPin(reader);
    reader.optional('voltage');
    const side = reader.optional('above', 'below');
    return { pin, side, volts: reader.measure(VOLTAGE), tolerance: side ? 0 : readTolerance(reader) };
  },
  holds(parsed, task) {
    const { side, volts, tolerance } = parsed;
    const excess = pinOf(parsed, task).voltage - volts;
    if (side) return side === 'above' ? excess > 0 : excess < 0;
    return Math.abs(excess) <= Math.abs(volts) * tolerance + ROUNDING;
  },
  changes(parsed, task) {
    const source = pinOf(parsed, task).analogSource;
    return { topic: parsed.pin, after: source && variesAfter(source, task.now) ? WAVEFORM_POLL : undefined };
  },
  wanted: ({ pin, side, volts }) => `${pin} ${side ?? 'at'} ${volts} V`,
  seen: (parsed, task) => `${rounded(pinOf(parsed, task).voltage)} V`,
});

function ledOf({ name }: { name: string }, { machine: { board } }: ScriptContext): Led {
  const leds = board.devices.ofType('led');
  const found = leds.find((each) => each.name === name);
  if (!found) throw new InputError(`The ${board.name} board has no ${leds.length > 0 ? `${name} LED` : 'LEDs'}.`);
  return found;
}

const led = expectation({
  syntax: `led [${LED_NAMES.join('|')}] on|off`,
  help: 'An LED of the board is lit or dark; the status LED, unless another is named.',
  monitors: [PinMonitor],
  subject: 'led',
  claims: (reader) => /^[a-z]/.test(reader.peek()) && !reader.optional('within', 'for'),
  parse: (reader) => ({ name: reader.optional(...LED_NAMES) ?? 'status', lit: reader.oneOf(['on', 'off']) === 'on' }),
  prepare: (parsed, context) => void ledOf(parsed, context),
  holds: (parsed, task) => ledOf(parsed, task.context).lit === parsed.lit,
  changes: (parsed, { context }) => ({ topic: ledOf(parsed, context).pin.wiredTo }),
  wanted: ({ name, lit }) => `the ${name} LED ${lit ? 'on' : 'off'}`,
  seen: (parsed, task) => `the ${parsed.name} LED ${ledOf(parsed, task.context).lit ? 'on' : 'off'}`,
});

const level = expectation({
  syntax: 'PIN high|low|float',
  help: 'The pin is driven or pulled to this level, or floats.',
  monitors: [PinMonitor],
  claims: (reader) =>
    isNameThen(reader, LEVELS) ||
    (!!reader.optional(...PIN_NAMES) && /^\w/.test(reader.peek()) && !reader.optional('within', 'for')),
  parse(reader) {
    const pin = readPin(reader);
    reader.offer('frequency', 'duty', 'voltage', 'above', 'below');
    return { pin, level: reader.oneOf(LEVELS) };
  },
  holds: (parsed, task) => levelOf(pinOf(parsed, task)) === parsed.level,
  changes: ({ pin }) => ({ topic: pin }),
  wanted: ({ pin, level }) => `${pin} ${level === 'float' ? 'floating' : level}`,
  seen: (parsed, task) => describeLevel(pinOf(parsed, task)),
});

export const PIN_COMMANDS: readonly Command[] = [signal, voltage, led, level];
