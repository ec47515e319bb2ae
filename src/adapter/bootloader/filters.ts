import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Halt } from '../../debugger/control/halt';
import { didYouMean, InputError } from '../../engine';
import type { LoaderDecoder } from '../../bootloader/decoder';
import { commandOf, isFailure, type LoaderMessage, summaryOf } from '../../bootloader/describe';
import { COMMANDS, formatBytes } from '../../bootloader/protocol';

export const LOADER_FILTERS: DebugProtocol.ExceptionBreakpointsFilter[] = [
  {
    filter: 'loader',
    label: 'Loader packets',
    description: 'Stop when a packet of the serial loader has arrived.',
    supportsCondition: true,
    conditionDescription: 'Commands or NAK, as in "DOWNLOAD, RUN". Empty for all packets.',
  },
  { filter: 'loader-errors', label: 'Loader errors', description: 'Stop on a NAK, or a status other than success.' },
];

export type MessageTest = (message: LoaderMessage) => boolean;

const WORDS = [...Object.keys(COMMANDS), 'NAK'];

/** Nothing for a filter that is not the loader's. Throws `InputError`. */
export function parseFilter(filter: string, condition: string): MessageTest | undefined {
  if (filter === 'loader-errors') return isFailure;
  if (filter !== 'loader') return undefined;
  const words = condition
    .toUpperCase()
    .split(/[\s,;|]+/)
    .filter(Boolean);
  const wrong = words.find((word) => !WORDS.includes(word));
  if (wrong) throw new InputError(`The loader has no command ${wrong}.${didYouMean(wrong, WORDS)}`);
  if (words.length === 0) return ({ kind }) => kind === 'command' || kind === 'status';
  return (message) => words.includes(commandOf(message) ?? message.kind.toUpperCase());
}

export function haltFor(message: LoaderMessage, { progress }: LoaderDecoder): Halt {
  const { from, port, bytes, kind } = message;
  const title = summaryOf(message);
  const cause = kind === 'nak' && from === 'loader' && progress.lastCommand;
  const description =
    `The ${from} has sent ${formatBytes(bytes)} on ${port.toUpperCase()}: ${title}.` +
    (cause ? ` It refuses ${summaryOf(cause)}.` : '');
  return { reason: 'exception', title, description };
}
