import { COMMANDS } from '../script/commands/table';

export const CONSOLE_HELP = [
  'The Debug Console takes C expressions, and script commands after ">". It does not take GDB commands.',
  '  count   *queue.head   samples,8   flags,x      show a value; ",8" gives 8 elements, ",x" hexadecimal',
  '  limit = 10                                     change one',
  '  $pc   $xpsr.Z   $cycles   UART0.UARTFR.TXFF    registers of the core and of the chip',
  '  > press select for 50ms                        give the board an input',
  'Ctrl+Space completes either kind of line.',
].join('\n');

const TOOLBAR = 'Run and step with the debug toolbar, or with F5, F10 and F11.';

/** GDB's commands, as people type them, and what to do here. */
const GDB_COMMANDS: readonly (readonly [RegExp, (operand: string) => string])[] = [
  [/^(?:p|print|inspect|output)\/x\s+(.+)/, (operand) => `Type the expression alone, with its format: ${operand},x`],
  [/^(?:p|print|inspect|output|display)(?:\/\w+)?\s+(.+)/, (operand) => `Type the expression alone: ${operand}`],
  [/^set\s+(?:var(?:iable)?\s+)?(.+=.+)/, (operand) => `Type the assignment alone: ${operand}`],
  [/^x(?:\/\w+)?\s+(.+)/, (operand) => `To see memory, cast the address: (uint32_t *)${operand},8,x`],
  [
    /^i(?:nfo)?\s+(?:r|reg\w*|all-registers)\b/,
    () => 'See Registers in the Variables view, or type $r0, $pc or $xpsr.',
  ],
  [/^i(?:nfo)?\s+(?:locals|args)\b/, () => 'See Locals in the Variables view.'],
  [/^(?:bt|backtrace|where|up|down|frame|thread|i(?:nfo)?\s+threads)(?:\s+\w+)*$/, () => 'See the Call Stack view.'],
  [
    /^(?:b|br|break|tbreak|watch|rwatch|awatch)\s+\S/,
    () => 'Set breakpoints in the margin or in the Breakpoints view.',
  ],
  [/^(?:cont|continue|next|step|stepi|nexti|finish|run)(?:\s+\d+)?$/, () => TOOLBAR],
  [/^(?:info|monitor|mon|disassemble|ptype|whatis|-exec)(?:\s|$)/, () => 'Type help to see what it takes.'],
];

/** For a line that is no expression: what the user may have meant by it. */
export function consoleHint(typed: string): string | undefined {
  const line = typed.trim();
  for (const [pattern, advise] of GDB_COMMANDS) {
    const match = pattern.exec(line.replace(/^-exec\s+/, '')) ?? pattern.exec(line);
    if (match) return `The Debug Console takes expressions, not GDB commands. ${advise(match[1])}`;
  }
  const [, first] = /^([a-z]+)\s+[\w"]/.exec(line) ?? [];
  const isCommand = COMMANDS.some(({ keywords }) => keywords.includes(first));
  return isCommand ? `A script command starts with ">": > ${line}` : undefined;
}
