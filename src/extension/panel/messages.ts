/** What the extension and the webview say to each other. The webview bundles this file: keep it free of VS Code. */
import type { Channel } from '../../debugger/logic/model';
import type { CustomRequests } from '../../adapter/protocol';
import type { Exchange } from '../../adapter/exchange';

/** The webview may make the adapter's requests that start with this, and no others. */
export const ADAPTER_PREFIX = 'lm3s/panel/';
export type AdapterRequestName = Extract<keyof CustomRequests, `${typeof ADAPTER_PREFIX}${string}`>;

export type RunState = 'running' | 'paused' | 'ended';

export interface PanelStatus {
  /** Differs from one debug session to the next. */
  readonly session: string;
  readonly state: RunState;
}

/** What the panel keeps while it is hidden, and from one day to the next. */
export type Preferences = Readonly<Record<string, unknown>>;

/** Requests that the extension answers itself. */
export interface ExtensionRequests {
  start: Exchange<object, { readonly status: PanelStatus; readonly preferences: Preferences }>;
  remember: Exchange<Preferences, undefined>;
  focus: Exchange<{ readonly hasFocus: boolean }, undefined>;
  complain: Exchange<{ readonly message: string }, undefined>;
  chooseChannels: Exchange<object, readonly Channel[]>;
  chooseDownload: Exchange<object, { readonly path?: string }>;
  exportVcd: Exchange<object, undefined>;
}

export type Requests = ExtensionRequests & Pick<CustomRequests, AdapterRequestName>;

export interface RequestMessage {
  readonly id: number;
  readonly name: keyof Requests;
  readonly args: object;
}

export type ExtensionMessage =
  | { readonly id: number; readonly result?: unknown; readonly error?: string }
  /** The machine may have changed, by a stop or an edit. */
  | { readonly status: PanelStatus };
