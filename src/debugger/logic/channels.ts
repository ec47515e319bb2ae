/** Which signals a row of the logic analyser is made of. The webview bundles this file: keep it free of Node. */
import type { Channel } from './model';

export interface SignalName {
  readonly kind: 'pin' | 'voltage' | 'interrupt' | 'variable';
  readonly name: string;
}

/** Tells rows apart, or signals. */
export const keyOf = ({ kind, name }: Channel | SignalName): string => `${kind} ${name}`;

/** Of the pins of a bus, the first has the most edges. */
export function signalsOf(channel: Channel): SignalName[] {
  const pins = (...names: (string | undefined)[]): SignalName[] =>
    names.flatMap((name) => (name ? { kind: 'pin', name } : []));
  if (channel.kind === 'uart') return pins(channel.pin);
  if (channel.kind === 'i2c') return pins(channel.scl, channel.sda);
  if (channel.kind === 'spi') return pins(channel.clock, channel.data, channel.select);
  return [{ kind: channel.kind === 'pin' && channel.curve ? 'voltage' : channel.kind, name: channel.name }];
}
