import type { Command } from '../command';
import { ANALOG_COMMANDS } from './analog';
import { BOARD_COMMANDS } from './board';
import { BUS_COMMANDS } from './buses';
import { CAN_COMMANDS } from './can';
import { expectExit } from './exit';
import { onNode } from './on-node';
import { LOADER_COMMANDS } from './loader';
import { PIN_COMMANDS } from './pins';
import { SCREEN_COMMANDS } from './screen';
import { TEXT_COMMANDS } from './text';
import { VALUE_COMMANDS } from './values';

/** The values come last, because `expect` treats any unclaimed line as an expression. */
const CHIP_COMMANDS: readonly Command[] = [
  ...BOARD_COMMANDS,
  ...TEXT_COMMANDS,
  ...BUS_COMMANDS,
  ...CAN_COMMANDS,
  ...LOADER_COMMANDS,
  ...PIN_COMMANDS,
  ...ANALOG_COMMANDS,
  ...SCREEN_COMMANDS,
  expectExit,
  ...VALUE_COMMANDS,
];

export const COMMANDS: readonly Command[] = [onNode(CHIP_COMMANDS), ...CHIP_COMMANDS];

const BY_SYNTAX = new Map(COMMANDS.map((command) => [command.syntax, command]));

export function commandOf({ command }: { readonly command: string }): Command {
  const found = BY_SYNTAX.get(command);
  if (!found) throw new Error(`There is no command ${command}.`);
  return found;
}
