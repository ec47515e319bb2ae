import { BUTTON_NAMES } from '../../boards';
import { I2C_DEVICE_NAMES, type Stimulus } from '../../machine/stimulus';
import { listOf, MILLISECOND } from '../../engine';
import type { Command, Form } from '../command';
import type { LineReader } from '../line-reader';
import { TEMPERATURE, TIME } from '../../formats/units';
import { isNameThen, LEVELS, readPin } from './pin-names';

const DEFAULT_PRESS = 100 * MILLISECOND;
const DEFAULT_ADDRESSES = { eeprom: 0x50, lm75: 0x48 };
const ENCODERS = ['QEI0', 'QEI1'];

/** A stimulus, a wait, and a second stimulus, each optional. */
interface Action {
  readonly first?: Stimulus;
  readonly duration?: number;
  readonly last?: Stimulus;
}

type ActionForm = Form & Pick<Command<Action>, 'parse'>;

/** An action that the board is not asked about in advance. */
export const uncheckedAction = (form: ActionForm): Command<Action> => ({
  ...form,
  step({ first, duration = 0, last }, { context, isFirstStep, began, now, ending }) {
    const { board } = context.machine;
    if (first && isFirstStep) board.apply(first);
    if (ending === undefined && now < began + duration) return { until: began + duration };
    if (last) board.apply(last);
    return 'done';
  },
});

export const action = (form: ActionForm): Command<Action> => ({
  ...uncheckedAction(form),
  prepare: ({ first }, { machine }) => void (first && machine.board.check(first)),
});

const i2cAddress = (reader: LineReader): number | undefined =>
  reader.optional('at') && reader.integer('a 7-bit address', 0, 0x7f);

const insert: Command<{ path: string }, { card: number }> = {
  keywords: ['insert'],
  syntax: 'insert card "PATH"',
  help: 'Puts an image, or a folder as a FAT card, in the microSD slot.',
  parse(reader) {
    reader.optional('card', 'sd');
    return { path: reader.path() };
  },
  prepare: async ({ path }, _context, files) => ({ card: await files.addCard(path) }),
  step({ card }, { context }) {
    context.machine.board.apply({ kind: 'card', card });
    return 'done';
  },
};

export const BOARD_COMMANDS: readonly Command[] = [
  action({
    keywords: ['wait'],
    syntax: 'wait TIME',
    help: 'Lets simulated time pass.',
    parse(reader) {
      reader.optional('for');
      return { duration: reader.measure(TIME) };
    },
  }),
  action({
    keywords: ['press'],
    syntax: 'press BUTTON [for TIME]',
    help: `Holds ${listOf(BUTTON_NAMES)} for that time, 100 ms by default, and lets go.`,
    parse(reader) {
      const press = { kind: 'button', button: reader.oneOf(BUTTON_NAMES) } as const;
      const duration = reader.optional('for') ? reader.measure(TIME) : DEFAULT_PRESS;
      return { first: { ...press, held: true }, duration, last: { ...press, held: false } };
    },
  }),
  action({
    keywords: ['hold', 'release'],
    syntax: 'hold|release BUTTON',
    help: 'Pushes a button down, or lets it go.',
    parse: (reader, keyword) => ({
      first: { kind: 'button', button: reader.oneOf(BUTTON_NAMES), held: keyword === 'hold' },
    }),
  }),
  action({
    keywords: ['set'],
    syntax: 'set PIN high|low|float',
    help: 'Drives a pin, or lets go of it.',
    claims: (reader) => isNameThen(reader, LEVELS),
    parse: (reader) => ({ first: { kind: 'pin', pin: readPin(reader), drive: reader.oneOf(LEVELS) } }),
  }),
  action({
    keywords: ['turn'],
    syntax: 'turn QEI0|QEI1 COUNTS in TIME [nowait]',
    help: 'Turns an encoder, backwards if the count is negative. The script waits for it, unless told not to.',
    parse(reader) {
      const encoder = ENCODERS.indexOf(reader.oneOf(ENCODERS));
      const counts = reader.integer('a count', -(2 ** 31), 2 ** 31);
      reader.oneOf(['in', 'over']);
      const duration = reader.measure(TIME);
      return { first: { kind: 'turn', encoder, counts, duration }, duration: reader.optional('nowait') ? 0 : duration };
    },
  }),
  action({
    keywords: ['wire', 'attach'],
    syntax: 'wire PIN to PIN',
    help: 'Joins two pins.',
    claims: (reader, keyword) => keyword === 'wire' || reader.optional('wire') !== undefined,
    parse(reader, keyword) {
      if (keyword === 'attach') reader.optional('wire');
      const from = readPin(reader);
      reader.oneOf(['to']);
      return { first: { kind: 'wire', from, to: readPin(reader) } };
    },
  }),
  action({
    keywords: ['attach'],
    syntax: 'attach eeprom|lm75 [at ADDRESS] [size BYTES] [page BYTES]',
    help: 'Puts a device on the I2C bus, by default at 0x50 or 0x48. Only an EEPROM has a size.',
    claims: (reader) => reader.optional(...I2C_DEVICE_NAMES) !== undefined,
    parse(reader) {
      const device = reader.oneOf(I2C_DEVICE_NAMES);
      const address = i2cAddress(reader) ?? DEFAULT_ADDRESSES[device];
      const [size, pageSize] = ['size', 'page'].map((word) =>
        device === 'eeprom' && reader.optional(word) ? reader.integer('a number of bytes', 1, 1 << 20) : undefined,
      );
      return { first: { kind: 'attach', device, address, size, pageSize } };
    },
  }),
  // An earlier line attaches the device, so it is not there in advance.
  uncheckedAction({
    keywords: ['set'],
    syntax: 'set lm75 [at ADDRESS] TEMPERATURE',
    help: "Gives one LM75, or all, a temperature other than the chip's.",
    subject: 'lm75',
    parse: (reader) => ({ first: { kind: 'lm75', address: i2cAddress(reader), celsius: reader.measure(TEMPERATURE) } }),
  }),
  insert,
  action({
    keywords: ['eject'],
    syntax: 'eject card',
    help: 'Empties the microSD slot.',
    parse(reader) {
      reader.optional('card', 'sd');
      return { first: { kind: 'card', card: null } };
    },
  }),
  action({
    keywords: ['reset'],
    syntax: 'reset [power]',
    help: 'Pulses the RST pin, or cuts the power and restores it.',
    parse: (reader) => ({ first: { kind: reader.optional('power') ? 'power-cycle' : 'reset' } }),
  }),
];
