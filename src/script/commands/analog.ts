import { QUANTITY_NAMES, type QuantityName } from '../../machine/stimulus';
import { SECOND, sine, steady, throughPoints, type Waveform } from '../../engine';
import { decodeText } from '../../formats/text';
import type { ScriptContext, Command, Form, ScriptFiles } from '../command';
import type { LineReader } from '../line-reader';
import { type Dimension, FREQUENCY, TEMPERATURE, TIME, VOLTAGE } from '../../formats/units';
import { LEVELS, PIN_NAMES, readPin } from './pin-names';

interface Shape<Parsed, Ready = Parsed> extends Pick<Form, 'syntax' | 'help'> {
  /** The reader is past the input's name. */
  claims(reader: LineReader): boolean;
  parse(reader: LineReader, dimension: Dimension): Parsed;
  load?(parsed: Parsed, files: ScriptFiles, dimension: Dimension): Promise<Ready>;
  /** `present` is the value that the input has now. */
  waveform(ready: Ready, now: number, present: number): Waveform;
}

const isQuantity = (input: string): input is QuantityName => QUANTITY_NAMES.some((name) => name === input);
const dimensionOf = (input: string): Dimension => (input === 'temperature' ? TEMPERATURE : VOLTAGE);

/** `input` is a pin's name, or a quantity's. */
function apply({ machine }: ScriptContext, input: string, make: (present: number) => Waveform): void {
  const { board, chip } = machine;
  if (!isQuantity(input)) return board.apply({ kind: 'voltage', pin: input, waveform: make(board.pin(input).voltage) });
  const { temperature, vdd, vbat } = chip.context;
  const waveform = make({ temperature, VDD: vdd, VBAT: vbat }[input].value);
  board.apply({ kind: 'quantity', quantity: input, waveform });
}

/** `temperature 40C` is short for `set temperature 40C`. The script does not wait for the waveform. */
function setAnalog<Parsed, Ready = Parsed>(
  shape: Shape<Parsed, Ready>,
): Command<{ input: string; shape: Parsed }, { input: string; shape: Ready }> {
  return {
    keywords: ['set', ...QUANTITY_NAMES],
    syntax: `set INPUT ${shape.syntax}`,
    help: shape.help,
    claims: (reader, keyword) =>
      (keyword !== 'set' || reader.optional(...QUANTITY_NAMES, ...PIN_NAMES) !== undefined) && shape.claims(reader),
    parse(reader, keyword) {
      const input = keyword === 'set' ? (reader.optional(...QUANTITY_NAMES) ?? readPin(reader)) : keyword;
      return { input, shape: shape.parse(reader, dimensionOf(input)) };
    },
    prepare: async ({ input, shape: parsed }, _context, files) => ({
      input,
      shape: ((await shape.load?.(parsed, files, dimensionOf(input))) ?? parsed) as Ready,
    }),
    step({ input, shape: ready }, { context, now }) {
      apply(context, input, (present) => shape.waveform(ready, now, present));
      return 'done';
    },
  };
}

const ramp = setAnalog({
  syntax: 'ramp [FROM] to VALUE over TIME',
  help: 'Moves an input in a straight line, from where it is unless told.',
  claims: (reader) => reader.peek() === 'ramp',
  parse(reader, dimension) {
    reader.optional('ramp');
    const from = reader.optional('from') || reader.atNumber ? reader.measure(dimension) : undefined;
    reader.oneOf(['to']);
    const to = reader.measure(dimension);
    reader.oneOf(['over', 'in']);
    return { from, to, duration: reader.measure(TIME) };
  },
  waveform: ({ from, to, duration }, now, present) => throughPoints([now, now + duration], [from ?? present, to]),
});

const wave = setAnalog({
  syntax: 'sine FREQUENCY from LOW to HIGH',
  help: 'Swings an input between two values, rising from halfway.',
  claims: (reader) => reader.peek() === 'sine',
  parse(reader, dimension) {
    reader.optional('sine');
    const period = SECOND / reader.measure(FREQUENCY);
    reader.oneOf(['from']);
    const low = reader.measure(dimension);
    reader.oneOf(['to']);
    return { period, low, high: reader.measure(dimension) };
  },
  waveform: ({ period, low, high }, now) => sine(now, period, (low + high) / 2, Math.abs(high - low) / 2),
});

const recording = setAnalog({
  syntax: 'csv "FILE" [time NAME] [column NAME] [every TIME]',
  help: 'Plays rows of times and values, joined by straight lines. With "every", the rows have no times.',
  claims: (reader) => reader.atQuote || ['csv', 'file', 'from'].includes(reader.peek()),
  parse(reader) {
    reader.optional('csv', 'file', 'from');
    const path = reader.path();
    const named = (word: string): string | undefined => reader.optional(word) && reader.plain('a heading or a number');
    const [timeFirst, column] = [named('time'), named('column')];
    const time = timeFirst ?? named('time');
    return { path, column, time, interval: time ? undefined : reader.optional('every') && reader.measure(TIME) };
  },
  async load({ path, ...options }, files, dimension) {
    const { parseCsv } = await import('../../formats/csv/recording');
    return parseCsv(decodeText(await files.read(path)), path, { ...options, dimension });
  },
  waveform(recorded, now) {
    const times = recorded.times.map((time) => now + time);
    return throughPoints(times, recorded.values);
  },
});

const level = setAnalog({
  syntax: 'VALUE',
  help: 'Holds a pin, VDD or VBAT at a voltage, or temperature at so many degrees.',
  claims: () => true,
  parse(reader, dimension) {
    if (reader.atNumber) return reader.measure(dimension);
    // No other form claimed the line. List their words in the error.
    reader.offer(...(dimension === VOLTAGE ? LEVELS : []), 'ramp', 'sine', 'csv');
    return reader.fail(`${reader.choices.join(', ')} or ${dimension.description}`);
  },
  waveform: steady,
});

export const ANALOG_COMMANDS: readonly Command[] = [ramp, wave, recording, level];
