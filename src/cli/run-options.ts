import { BOARD_NAMES } from '../boards';
import { InputError } from '../engine/input-error';
import type { SimulationOptions } from '../session/options';
import { parsePort } from '../host/sockets/ports';
import { parseMeasure, TIME } from '../formats/units';
import { type Option, positiveInteger } from './arguments';

export interface RunSettings extends SimulationOptions {
  /** In nanoseconds of simulated time. */
  readonly duration?: number;
  readonly stats?: boolean;
}

type KeysOf<T> = { [K in keyof RunSettings]-?: T extends RunSettings[K] ? K : never }[keyof RunSettings];

const flag = (name: KeysOf<boolean>, help: string): Option<RunSettings> => ({
  name,
  help,
  set: () => ({ [name]: true }),
});

const text = (name: KeysOf<string>, value: string, help: string): Option<RunSettings> => ({
  name,
  value,
  help,
  set: (given) => ({ [name]: given }),
});

const debugPort = (name: 'gdb' | 'jtag', help: string): Option<RunSettings> => ({
  name,
  value: 'PORT',
  help,
  set(given, before) {
    const port = parsePort(given);
    if (before[name === 'gdb' ? 'jtag' : 'gdb'] === undefined) return { [name]: port };
    throw new InputError('only one of --gdb and --jtag can control the chip. OpenOCD has a GDB server of its own.');
  },
});

export const INTERPRET_OPTION = flag('interpret', 'Do not translate');

export const RUN_OPTIONS: readonly Option<RunSettings>[] = [
  {
    name: 'board',
    value: 'NAME',
    help: 'ek-lm3s8962 (the default), or bare: crystals and a battery, nothing else',
    set(given) {
      const board = BOARD_NAMES.find((name) => name === given.toLowerCase());
      if (!board) throw new InputError(`there is no board "${given}". Use ${BOARD_NAMES.join(' or ')}.`);
      return { board };
    },
  },
  {
    name: 'for',
    value: 'TIME',
    help: 'Stop after this much simulated time: 500us, 20ms, 1.5s',
    set: (given) => ({ duration: parseMeasure(given, TIME) }),
  },
  flag('realtime', 'Pace to the wall clock'),
  flag('lenient', 'For firmware written for QEMU: unclocked, disabled and unrouted blocks work'),
  text('script', 'FILE', 'Run a script beside the firmware, and end with it'),
  flag('loader', 'Start as from the factory, with the serial loader in flash'),
  text('uart0', 'TO', 'stdio (the default), tcp:PORT, file:PATH or none'),
  text('uart1', 'TO', 'The same; none by default'),
  {
    name: 'baud',
    value: 'N',
    help: "Fix the host's rate, with the errors of a real line",
    set: (given) => ({ baud: positiveInteger(given) }),
  },
  text('sd', 'PATH', 'A card image, or a folder to present as a FAT card'),
  text('state', 'FILE', 'Keep flash, committed registers and hibernation data between runs'),
  {
    name: 'forward',
    value: 'HOST:GUEST',
    help: 'Join Ethernet to a built-in network with DHCP, and forward a TCP port; may repeat',
    set: (given, { forward = [] }) => ({ forward: [...forward, given] }),
  },
  text('net', 'TO', 'Join Ethernet to QEMU or passt: tcp:PORT listens; connect:PORT and unix:PATH connect'),
  text('pcap', 'FILE', 'Write Ethernet and CAN frames, for Wireshark'),
  debugPort('gdb', "Serve GDB's remote protocol, and wait at reset"),
  debugPort('jtag', "Serve OpenOCD's remote_bitbang"),
  text('screenshot', 'FILE', 'Write the display as a PNG at the end'),
  text('vcd', 'FILE', 'Write every edge of every pin as a VCD trace'),
  text('coverage', 'FILE', 'Write line and branch counts as lcov at the end'),
  text('profile', 'FILE', 'Write the time spent by call stack as a .cpuprofile at the end'),
  {
    name: 'cwd',
    value: 'FOLDER',
    help: 'The only folder that semihosting can reach; the current one by default',
    set: (firmwareFolder) => ({ firmwareFolder }),
  },
  {
    name: 'arg',
    value: 'TEXT',
    help: "An argument for the firmware's main, through semihosting; may repeat",
    set: (given, { args = [] }) => ({ args: [...args, given] }),
  },
  INTERPRET_OPTION,
  flag('stats', 'Print cycles, instructions, simulated time, speed and peak stack use'),
];
