import type { Command } from '../command';
import type { LineReader } from '../line-reader';
import { FREQUENCY } from '../../formats/units';
import { action } from './board';

const DEFAULT_SPI_HERTZ = 100e3;

const readRate = (reader: LineReader): number | undefined => reader.optional('at') && reader.measure(FREQUENCY);

/** The board as a master, for firmware that is a slave. */
export const BUS_COMMANDS: readonly Command[] = [
  action({
    keywords: ['send'],
    syntax: 'send i2c ADDRESS [BYTES] [read COUNT] [at FREQUENCY]',
    help: 'A second master writes, then reads, at 100 kHz by default. "expect i2c" sees what it read.',
    subject: 'i2c',
    parse(reader) {
      const address = reader.integer('a 7-bit address', 0, 0x7f);
      const write = reader.atBytes ? reader.byteValues() : [];
      const read = reader.optional('read') && reader.integer('a count', 1, 0xffff);
      return { first: { kind: 'i2c', transfer: { address, write, read, hertz: readRate(reader) } } };
    },
  }),
  action({
    keywords: ['send'],
    syntax: 'send spi BYTES [mode 0|1|2|3] [at FREQUENCY]',
    help: 'A master clocks bytes into SSI0, at 100 kHz by default. "expect spi" sees what came back.',
    subject: 'spi',
    parse(reader) {
      const words = reader.byteValues();
      const mode = reader.optional('mode') && reader.integer('a mode', 0, 3);
      return { first: { kind: 'spi', transfer: { words, mode, hertz: readRate(reader) ?? DEFAULT_SPI_HERTZ } } };
    },
  }),
];
