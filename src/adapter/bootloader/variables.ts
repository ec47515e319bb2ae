import { hex } from '../../engine/format';
import { summaryOf } from '../../bootloader/describe';
import { formatBytes, formatStatus } from '../../bootloader/protocol';
import type { Debuggee } from '../debuggee';
import { loaderMonitorOf } from './monitor';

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
