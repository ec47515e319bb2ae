/** What the logic analyser is asked, and what it answers, as plain data. The webview bundles this file. */
import type { Curve } from '../trace/curve';
import type { Annotation } from '../trace/decoders';
import type { Range } from '../trace/range';
import type { Outline } from '../trace/track';
import type { ValueNames } from '../trace/value-text';

export const MOST_CHANNELS = 32;

/** A row of the logic analyser. The settings that a bus leaves out are those of the chip's own port. */
export type Channel = { readonly name: string } & (
  | {
      readonly kind: 'pin' | 'interrupt' | 'variable';
      /** Draws a variable's value, or a pin's voltage, as a curve. */
      readonly curve?: boolean;
    }
  | { readonly kind: 'uart'; readonly pin: string; readonly baud?: number }
  | {
      readonly kind: 'spi';
      readonly clock: string;
      readonly data: string;
      readonly select?: string;
      readonly mode?: number;
    }
  | { readonly kind: 'i2c'; readonly scl: string; readonly sda: string }
);

/** A stretch with no record. A replay will fill a `pending` one; a `forgotten` one is before the oldest snapshot. */
export interface Gap extends Range {
  readonly reason: 'pending' | 'forgotten' | 'unrecorded';
}

/** A bus has `annotations`, unless there are too many to show, and then the outline of its busiest line. */
export interface Row {
  /** The `keyOf` its channel. */
  readonly key: string;
  /** A pin's values have `FLOATING` added while it floats. It says nothing of the gaps. */
  readonly outline?: Outline;
  readonly annotations?: readonly Annotation[];
  /** One for each stretch between gaps. */
  readonly curves?: readonly Curve[];
  readonly names?: ValueNames;
  readonly gaps?: readonly Gap[];
  readonly value?: string;
  readonly error?: string;
}

/** Times are simulated nanoseconds. */
export interface TraceQuery {
  readonly channels: readonly Channel[];
  /** How much time to show. */
  readonly span: number;
  /** Where it starts. If not given, it follows the present. */
  readonly from?: number;
  readonly columns: number;
  /** The time of each row's `value`. The present, if not given. */
  readonly at?: number;
}

export interface TraceView {
  readonly from: number;
  readonly span: number;
  readonly now: number;
  /** What is recorded, or can be replayed. After a step back, it ends later than `now`. */
  readonly start: number;
  readonly end: number;
  readonly rows: readonly Row[];
  /** Set while a replay is filling the view: how far it has come. Ask again for more. */
  readonly filling?: { readonly time: number; readonly share: number };
}

export interface EdgeQuery {
  /** Its index in the `channels` of the last `TraceQuery`. */
  readonly channel: number;
  readonly time: number;
  readonly direction: 1 | -1;
}

export interface FoundEdge {
  readonly time?: number;
  /** History is being replayed to find it: ask again. */
  readonly isSearching?: boolean;
}

export interface SignalName {
  readonly kind: 'pin' | 'voltage' | 'interrupt' | 'variable';
  readonly name: string;
}

/** A unique key for a row or a signal. */
export const keyOf = ({ kind, name }: Channel | SignalName): string => `${kind} ${name}`;

/** The signals that make up a row. For a bus, the one with the most edges comes first. */
export function signalsOf(channel: Channel): SignalName[] {
  const pins = (...names: (string | undefined)[]): SignalName[] =>
    names.flatMap((name) => (name ? { kind: 'pin', name } : []));
  if (channel.kind === 'uart') return pins(channel.pin);
  if (channel.kind === 'i2c') return pins(channel.scl, channel.sda);
  if (channel.kind === 'spi') return pins(channel.clock, channel.data, channel.select);
  return [{ kind: channel.kind === 'pin' && channel.curve ? 'voltage' : channel.kind, name: channel.name }];
}
