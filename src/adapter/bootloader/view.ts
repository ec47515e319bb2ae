import { FLASH_PAGE_SIZE } from '../../chip/peripherals/flash/flash';
import { UNTOUCHED } from '../../bootloader/decoder';
import { fieldsOf, isFailure, summaryOf } from '../../bootloader/describe';
import type { Debuggee } from '../debuggee';
import { loaderMonitorOf } from './monitor';
import { type LoaderView, type Page, ROWS_IN_A_VIEW } from './protocol';
import { loaderVariables } from './variables';

function pagesOf(debuggee: Debuggee): Page[] {
  const { cpu, chip } = debuggee.session.machine;
  return Array.from(loaderMonitorOf(debuggee).decoder.pages, (written, index) => {
    const start = index * FLASH_PAGE_SIZE;
    const isBlank = (): boolean =>
      cpu.memory.flash.subarray(start, start + FLASH_PAGE_SIZE).every((byte) => byte === 0xff);
    return {
      state: written === UNTOUCHED ? (isBlank() ? 'blank' : 'used') : written === 0 ? 'erased' : 'written',
      written: Math.max(written, 0),
      isProtected: chip.system.flash.isProtected(start),
    };
  });
}

function senderOf({ session }: Debuggee): LoaderView['sender'] {
  const { script, currentLine = Infinity } = session.script?.runner ?? {};
  const sends = script?.statements.some(({ line, command }) => line >= currentLine && command.startsWith('loader '));
  return sends ? 'script' : session.options.loader ? 'user' : null;
}

export function loaderView(debuggee: Debuggee, wantedEnd: number): LoaderView {
  const { host, decoder, state } = loaderMonitorOf(debuggee);
  const { log, progress, unfinished } = decoder;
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
    pages: pagesOf(debuggee),
    nextPage:
      progress.address !== null && progress.bytesLeft > 0 ? Math.floor(progress.address / FLASH_PAGE_SIZE) : null,
    variables: loaderVariables(debuggee),
    port: host.port,
    corruptsNext: host.corruptsNext,
    command: state.typed,
    sender: senderOf(debuggee),
  };
}
