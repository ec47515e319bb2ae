import { attachCard } from './card/inserted-card';
import { type Options, outputsOf } from '../options/options';
import { attachSerialLinks } from './serial-endpoints';
import type { Session } from '../session/session';

/** Sets a feature up, if the options ask for it. The machine is put together, and not yet powered. */
export type Feature = (session: Session) => void | Promise<void>;
type Attach<K extends keyof Options> = (session: Session, value: NonNullable<Options[K]>) => void | Promise<void>;

/** A feature that is there only with its option. Its code is loaded only then, which keeps start-up short. */
function whenGiven<K extends keyof Options>(key: K, load: () => Attach<K> | Promise<Attach<K>>): Feature {
  return async (session) => {
    const value = session.options[key];
    if (value !== undefined && value !== false) await (await load())(session, value);
  };
}

function addOutputs({ files, options }: Session): void {
  for (const { name, role } of outputsOf(options)) files.addOutput(name, role);
  // Given the very same name, the two UARTs share a file.
  for (const uart of options.uart0 === options.uart1 ? (['uart0'] as const) : (['uart0', 'uart1'] as const)) {
    const name = /^file:(.+)$/is.exec(options[uart] ?? '')?.[1];
    if (name !== undefined) files.addOutput(name, `the output of ${uart.toUpperCase()}`);
  }
}

/** These come before the images are loaded. They may read files, but create none. */
export const INPUT_FEATURES: readonly Feature[] = [
  whenGiven('state', async () => (await import('./state/state-file')).attachState),
  whenGiven('loader', async () => (await import('./firmware/factory-loader')).attachLoader),
  whenGiven('sd', () => attachCard),
  addOutputs,
  whenGiven('screenshot', async () => (await import('./outputs/screenshot')).attachScreenshot),
  whenGiven('coverage', async () => (await import('./outputs/analyses')).attachCoverage),
  whenGiven('profile', async () => (await import('./outputs/analyses')).attachProfile),
];

/** These open ports and create files, so they come when all the input has proved good. */
export const OUTPUT_FEATURES: readonly Feature[] = [
  attachSerialLinks,
  whenGiven('jtag', async () => (await import('./sockets/jtag-server')).attachJtag),
  whenGiven('forward', async () => (await import('./network/forward')).attachForwards),
  whenGiven('net', async () => (await import('./network/stream-link')).attachStreamLink),
  whenGiven('pcap', async () => (await import('./network/capture')).attachPcap),
  whenGiven('vcd', async () => (await import('./outputs/vcd')).attachVcd),
];
