/** The requests behind the panel. The extension and the webview bundle this file: keep it free of Node. */
import type { BusTraffic } from '../../machine/links/can-bus';
import type { LedName } from '../../devices/led';
import type { ButtonName } from '../../machine/stimulus';
import type { Curve } from '../../debugger/trace/curve';
import type { Annotation } from '../../debugger/trace/decoders';
import type { PinActivity } from '../../debugger/trace/pin-sampler';
import type { Range } from '../../debugger/trace/range';
import type { Outline } from '../../debugger/trace/track';
import type { ValueNames } from '../../debugger/trace/value-text';
import type { Exchange } from '../protocol';

export interface BoardView {
  /** Names the picture. Send it back as `screen`, and `pixels` is left out until the picture changes. */
  readonly screen: string;
  /** A grey level from 0 to 15 in each byte, row by row, as base64. */
  readonly pixels?: string | undefined;
  /** From 0 to 1. */
  readonly leds: Partial<Record<LedName, number>>;
  readonly held: readonly ButtonName[];
  readonly tone?: PinActivity | undefined;
}

export type UserDrive = 'high' | 'low' | 'float';

export interface PinView {
  readonly name: string;
  /** Left out while nothing drives or pulls it. */
  readonly level?: 0 | 1 | undefined;
  readonly direction: 'in' | 'out' | 'open drain' | 'analog' | 'off';
  /** "GPIO", the name of the alternate function, or nothing. */
  readonly function: string;
  readonly pull?: 'up' | 'down' | undefined;
  readonly volts: number;
  readonly drive: UserDrive | 'voltage';
  /** Says who fights over it, if anyone does. */
  readonly conflict?: string | undefined;
  readonly activity?: PinActivity | undefined;
}

export interface PinsView {
  readonly pins: readonly PinView[];
  readonly celsius: number;
  /** The position of each, in edges. */
  readonly encoders: readonly number[];
}

export interface CanView {
  /** The state of the chip's own, in words. */
  readonly controller: string;
  readonly isTesterOn: boolean;
  /** How many frames the tester has yet to send. */
  readonly waiting: number;
  /** The latest, with the newest first. */
  readonly frames: readonly (BusTraffic & { readonly number: number })[];
}

export type PanelInput =
  /** A frame for the tester to send, as a script would write it. */
  | { readonly kind: 'can'; readonly text: string }
  | { readonly kind: 'can-node'; readonly present: boolean }
  | { readonly kind: 'button'; readonly button: ButtonName; readonly held: boolean }
  | { readonly kind: 'reset' }
  | { readonly kind: 'pin'; readonly pin: string; readonly drive: UserDrive }
  | { readonly kind: 'voltage'; readonly pin: string; readonly volts: number }
  | { readonly kind: 'temperature'; readonly celsius: number }
  | { readonly kind: 'turn'; readonly encoder: number; readonly counts: number };

export const MOST_CHANNELS = 32;

/** A row of the logic analyser. The settings that a bus leaves out are those of the chip's own port. */
export type Channel = { readonly name: string } & (
  | {
      readonly kind: 'pin' | 'interrupt' | 'variable';
      /** Draws a variable's value, or a pin's voltage, as a curve. */
      readonly curve?: boolean | undefined;
    }
  | { readonly kind: 'uart'; readonly pin: string; readonly baud?: number | undefined }
  | {
      readonly kind: 'spi';
      readonly clock: string;
      readonly data: string;
      readonly select?: string | undefined;
      readonly mode?: number | undefined;
    }
  | { readonly kind: 'i2c'; readonly scl: string; readonly sda: string }
);

/** A replay will fill a `pending` one, and a `forgotten` one is older than history. */
export interface Gap extends Range {
  readonly reason: 'pending' | 'forgotten' | 'unrecorded';
}

/** A bus has `annotations`, unless there are too many to show, and then the outline of its busiest line. */
export interface Row {
  /** That of its channel. */
  readonly key: string;
  /** A pin's values have `FLOATING` added while it floats. It says nothing of the gaps. */
  readonly outline?: Outline | undefined;
  readonly annotations?: readonly Annotation[];
  /** One for each stretch between gaps. */
  readonly curves?: readonly Curve[];
  readonly names?: ValueNames | undefined;
  readonly gaps?: readonly Gap[];
  readonly value?: string | undefined;
  readonly error?: string;
}

/** Times are simulated nanoseconds. */
export interface TraceQuery {
  readonly channels: readonly Channel[];
  /** How much time to show. */
  readonly span: number;
  /** Where it starts. If not given, it follows the present. */
  readonly from?: number | undefined;
  readonly columns: number;
  /** The time of each row's `value`. The present, if not given. */
  readonly at?: number | undefined;
}

export interface TraceView {
  readonly from: number;
  readonly span: number;
  readonly now: number;
  /** What is recorded, or can be replayed. After a step back, it ends later than `now`. */
  readonly start: number;
  readonly end: number;
  readonly rows: readonly Row[];
  /** Ask again for more: a replay has come to this time, and this share of the view is there. */
  readonly filling?: { readonly time: number; readonly share: number } | undefined;
}

export interface EdgeQuery {
  /** Its place among those last asked for. */
  readonly channel: number;
  readonly time: number;
  readonly direction: 1 | -1;
}

export interface FoundEdge {
  readonly time?: number | undefined;
  /** History is being replayed to find it: ask again. */
  readonly isSearching?: boolean;
}

/** Asking for a view starts the watching that it needs, and ends that of any other. */
export interface PanelRequests {
  /** Null on the bare board. */
  'lm3s/panel/board': Exchange<{ readonly screen?: string | undefined }, { readonly board: BoardView | null }>;
  'lm3s/panel/pins': Exchange<object, PinsView>;
  'lm3s/panel/can': Exchange<object, CanView>;
  'lm3s/panel/trace': Exchange<TraceQuery, TraceView>;
  /** No view is in sight: ends all watching, and lets go of the buttons. */
  'lm3s/panel/hide': Exchange<object, undefined>;
  'lm3s/panel/input': Exchange<PanelInput, undefined>;
  /** The nearest edge of a channel after or before a time, if there is one. */
  'lm3s/panel/findEdge': Exchange<EdgeQuery, FoundEdge>;
  /** Stops the debugger where the last edge of a channel at or before this time was made. */
  'lm3s/panel/goToEdge': Exchange<{ readonly channel: number; readonly time: number }, undefined>;
  /** Writes all that the analyser has recorded, and names the signals that have gaps in it. */
  'lm3s/panel/exportVcd': Exchange<{ readonly path: string }, { readonly incomplete: readonly string[] }>;
}
