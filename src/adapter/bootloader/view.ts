import { fieldsOf, isFailure, summaryOf } from '../../bootloader/describe';
import { flashPages } from '../../bootloader/pages';
import { formatBytes, formatStatus } from '../../bootloader/protocol';
import { hex } from '../../engine';
import type { Debuggee } from '../debuggee';
import { loaderMonitorOf, sendsToLoader } from './monitor';
import { type LoaderView, ROWS_IN_A_VIEW } from './protocol';

const NONE = 'none';

/** Where the exchange stands, in words. */
export function loaderVariables(debuggee: Debuggee): Record<string, string> {
  const { host, decoder } = loaderMonitorOf(debuggee);
  const { lastCommand, answer, status, address, bytesLeft } = decoder.progress;
  return {
    'last packet': lastCommand ? `${formatBytes(lastCommand.bytes)} (${summaryOf(lastCommand)})` : NONE,
    answer: answer?.toUpperCase() ?? NONE,
    status: status === null ? NONE : formatStatus(status),
    address: address === null ? NONE : hex(address),
    'bytes left': String(bytesLeft),
    port: lastCommand?.port ?? host.port,
  };
}

function senderOf({ session }: Debuggee): LoaderView['sender'] {
  const { script, currentLine = Infinity } = session.script?.runner ?? {};
  const sends = script?.statements.some((each) => each.line >= currentLine && sendsToLoader(each));
  return sends ? 'script' : session.options.loader ? 'user' : null;
}

export function loaderView(debuggee: Debuggee, wantedEnd: number): LoaderView {
  const { host, decoder, state } = loaderMonitorOf(debuggee);
  const { log, unfinished } = decoder;
  const last = Math.min(Math.max(wantedEnd, log.first + ROWS_IN_A_VIEW), log.count);
  const start = Math.max(log.first, last - ROWS_IN_A_VIEW);
  const messages = [...log.slice(start, last), ...(unfinished && last === log.count ? [unfinished] : [])];
  return {
    first: log.first,
    end: log.count,
    rows: messages.map((message, index) => {
      const { from, port, time, kind } = message;
      const shown = { summary: summaryOf(message), fields: fieldsOf(message), isFailure: isFailure(message) };
      return { number: start + index, from, port, time, kind, ...shown };
    }),
    ...flashPages(debuggee.session.machine, decoder),
    variables: loaderVariables(debuggee),
    port: host.port,
    corruptsNext: host.corruptsNext,
    command: state.typed,
    sender: senderOf(debuggee),
  };
}
