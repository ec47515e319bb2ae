/** The requests behind the panel's Loader tab. The extension and the webview bundle this file: keep it free of Node. */
import type { Field, LoaderMessage } from '../../bootloader/describe';
import type { FlashPages } from '../../bootloader/pages';
import type { Port } from '../../bootloader/protocol';
import type { Failure } from '../../script/command';
import type { Exchange } from '../exchange';

export interface ExchangeRow extends Pick<LoaderMessage, 'from' | 'port' | 'time' | 'kind'> {
  readonly number: number;
  readonly summary: string;
  readonly fields: readonly Field[];
  readonly isFailure: boolean;
}

export interface LoaderView extends FlashPages {
  /** The numbers of the oldest row that is kept, and of the one after the newest. */
  readonly first: number;
  readonly end: number;
  readonly rows: readonly ExchangeRow[];
  readonly variables: Readonly<Record<string, string>>;
  readonly port: Port;
  readonly corruptsNext: boolean;
  /** How the last command from the tab or the Debug Console stands. */
  readonly command: 'busy' | 'done' | Failure;
  /** Who is to send the next packet: the script, if it has loader commands left, or the user, if the chip has our loader. */
  readonly sender: 'script' | 'user' | null;
}

export const ROWS_IN_A_VIEW = 200;

export interface LoaderRequests {
  /** Gives the rows before `end`, or else the newest. */
  'lm3s/panel/loader': Exchange<{ readonly end?: number }, LoaderView>;
  /** Does a `loader` command of scripts, given without that word. A machine that is stopped runs until it is done. */
  'lm3s/panel/loaderCommand': Exchange<{ readonly command: string }, undefined>;
}

/** An environment variable of the adapter, with the JSON of the configuration that the client is going to launch. */
export const COMING_LAUNCH = 'LM3S_COMING_LAUNCH';
