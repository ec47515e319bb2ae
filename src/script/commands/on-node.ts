import type { Command } from '../command';
import { formOf } from '../forms';
import { readNodeName } from '../settings';

interface Addressed {
  readonly node: string;
  /** The command's index in `commands`. */
  readonly command: number;
  readonly operands: unknown;
}

/** Makes the `on NODE` prefix for any of the commands. */
export function onNode(commands: readonly Command[]): Command<Addressed> {
  const keywords = [...new Set(commands.flatMap((command) => command.keywords))];
  return {
    keywords: ['on'],
    syntax: 'on NODE COMMAND',
    help: 'Gives a command to a node in place of the main chip: on sensor press select.',
    parse(reader) {
      const node = readNodeName(reader);
      const keyword = reader.oneOf(keywords, 'a command');
      const command = formOf(commands, reader, keyword);
      return { node, command: commands.indexOf(command), operands: command.parse(reader, keyword) };
    },
    async prepare(addressed, context, files) {
      const { node, command, operands } = addressed;
      const ready = await commands[command].prepare?.(operands, context.node(node), files.ofNode(node));
      return { ...addressed, operands: ready ?? operands };
    },
    step: ({ node, command, operands }, task) =>
      commands[command].step(operands, { ...task, context: task.context.node(node) }),
  };
}
