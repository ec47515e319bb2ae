/** The requests and events that the adapter has beyond DAP. The extension bundles this file: keep it free of Node. */

import type { Problem } from '../script/problem';
import type { LoaderRequests } from './bootloader/protocol';
import type { Exchange } from './exchange';
import type { PackedTrace } from './panel/packed-trace';
import type { PanelRequests } from './panel/protocol';
import type { ViewRequests } from './views/protocol';

/** Bytes travel as base64. */
export interface UartData {
  readonly uart: 0 | 1;
  readonly data: string;
}

export interface FirmwareWarningEvent {
  readonly message: string;
  readonly pc: number;
  readonly functionName?: string;
  /** Present if the source file was found on this computer. `line` counts from 1. */
  readonly path?: string;
  readonly line?: number;
}

/** What the user must read, whichever console or terminal is in front. It is also sent as `output`. */
export interface AlertEvent {
  readonly severity: 'information' | 'warning' | 'error';
  readonly message: string;
  /** A restart would put it right. */
  readonly offersRestart?: boolean;
  /** The line that it concerns, counted from 1. */
  readonly path?: string;
  readonly line?: number;
}

/** What a client may add to the arguments of `launch`, beyond the user's keys. */
export interface ClientOptions {
  /** Send each UART's bytes as `lm3s/uartOutput`, and not as `output` events. */
  readonly __terminals?: boolean;
  /** Send `lm3s/lastViews`. */
  readonly __lastViews?: boolean;
  /** Show the user each `lm3s/alert`. A restart that fails is then told in one, and not by an error response. */
  readonly __alerts?: boolean;
  /**
   * Send `continued` whenever the firmware starts to run, even at the client's own request. Extensions that watch
   * another's session, such as Memory Inspector, go by it.
   */
  readonly __continued?: boolean;
  /** Backtraces name the files in this folder as `./path`. */
  readonly __workspaceFolder?: string;
  /** Names a run of the script as a test, which leaves card images as they were. */
  readonly __test?: string;
}

export interface CustomRequests extends ViewRequests, PanelRequests, LoaderRequests {
  /** Resets the chip as the RST pin does, and starts as the launch configuration says. */
  'lm3s/reset': Exchange<object, undefined>;
  /** Types into a UART. The bytes wait until the firmware runs and listens. */
  'lm3s/uartInput': Exchange<UartData, undefined>;
}

export interface CustomEvents {
  'lm3s/alert': AlertEvent;
  /** There is a new machine, after `launch` or `restart`. `uarts` are those that are joined to the client. */
  'lm3s/launched': { readonly uarts: readonly (0 | 1)[] };
  /** The session is about to end. These are the last answers to the panel's requests, by the name of the request. */
  'lm3s/lastViews': Readonly<Record<string, unknown>>;
  /** The machine is being closed, and this is what the logic analyser has recorded, if it was used. */
  'lm3s/lastTrace': PackedTrace;
  /** The launch's script has ended. Without a `failure` it has passed. */
  'lm3s/testEnded': { readonly failure?: string; readonly problems?: readonly Problem[] };
  /** A launch with `__test` has failed. The client shows why on the script's line, so the error asks for no dialog. */
  'lm3s/testRefused': { readonly message: string; readonly problems: readonly Problem[] };
  'lm3s/uartOutput': UartData;
  /** A port of this computer is forwarded to one on which the firmware may serve pages. */
  'lm3s/webPage': { readonly url: string };
  /** The loader's protocol is being spoken, although its exception filters were not offered. */
  'lm3s/loaderFound': object;
  'lm3s/warning': FirmwareWarningEvent;
}
