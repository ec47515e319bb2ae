import { DEFAULT_BOARD } from '../boards';
import type { Declaration } from './declaration';

const EVERYWHERE = { flag: true, launch: true, setting: true } as const;
const NOT_IN_SCRIPTS = { flag: true, launch: true } as const;
const OUTPUT_FILE = { kind: 'path', ...NOT_IN_SCRIPTS } as const;
const UART_ENDS = '`stdio` (a terminal in VS Code), `tcp:PORT`, `file:PATH` or `none`';

/**
 * Every option of a session. The `Options` type, the flags, the launch keys, the script settings and the manual's
 * tables all come from here. Run `npm run manifest` after a change.
 */
export const OPTIONS = {
  executable: {
    kind: 'path',
    launch: ['executable', 'program'],
    help: 'The firmware: ELF, Intel HEX, S-record or raw. `app.bin@0x800` gives a raw image its address',
  },
  cwd: {
    kind: 'path',
    launch: true,
    help: 'The folder that relative paths start from, and the only one that semihosting can reach',
  },
  images: {
    kind: 'images',
    launch: ['loadFiles'],
    setting: ['firmware', 'executable', 'program', 'loadFiles'],
    help: "The images to load. Only a raw one takes an address. A launch's `executable` then gives only symbols",
  },
  symbolFiles: {
    kind: 'symbolFiles',
    launch: true,
    setting: true,
    help: 'More ELF files to read symbols from, such as that of a raw image or a boot loader',
  },
  runToEntryPoint: {
    kind: 'text',
    launch: true,
    examples: ['main'],
    help: 'Stop at this function after each start or reset',
  },
  breakAfterReset: {
    kind: 'switch',
    launch: ['breakAfterReset', 'stopOnEntry'],
    help: 'Stop at the first instruction, unless `runToEntryPoint` is given',
  },
  rtos: {
    kind: 'text',
    launch: true,
    examples: ['auto', 'FreeRTOS', 'none'],
    help: 'Show the tasks of an RTOS as threads: `auto` (the default), `FreeRTOS` or `none`',
  },
  sourceFileMap: {
    kind: 'folderMap',
    launch: true,
    help: 'Map the start of source paths in the ELF file to folders here, as in `{ "/mnt/c": "C:/" }`',
  },
  board: {
    kind: 'board',
    ...EVERYWHERE,
    help: `\`${DEFAULT_BOARD.name}\` (the default), or \`bare\`: crystals and a battery, nothing else on the pins`,
  },
  duration: { kind: 'time', flag: ['for'], help: 'Stop after this much simulated time: `500us`, `20ms`, `1.5s`' },
  realtime: { kind: 'switch', ...EVERYWHERE, help: 'Pace to the wall clock, as a launch does by default' },
  lenient: {
    kind: 'switch',
    ...EVERYWHERE,
    help: 'For firmware written for QEMU: unclocked, disabled or unrouted blocks work, and unmapped reads give 0',
  },
  script: { kind: 'path', ...NOT_IN_SCRIPTS, help: 'Run a [`.lm3s` script](scripts.md) beside the firmware' },
  stopOnScriptEntry: {
    kind: 'switch',
    launch: true,
    help: "Stop before [the script's first line](stepping-scripts.md)",
  },
  loader: {
    kind: 'switch',
    ...EVERYWHERE,
    help: 'Start as from the factory, with [the serial loader](loader.md) in flash',
  },
  uart0: { kind: 'serialEnd', ...EVERYWHERE, help: `Join UART0 to ${UART_ENDS}; \`stdio\` by default` },
  uart1: { kind: 'serialEnd', ...EVERYWHERE, help: `Join UART1 to ${UART_ENDS}` },
  baud: {
    kind: 'baud',
    ...EVERYWHERE,
    help: "Fix the host's rate, which otherwise follows the UART's, with the errors of a real line",
  },
  sd: { kind: 'path', ...EVERYWHERE, value: 'PATH', help: 'An SD card image, or a folder to present as a FAT card' },
  state: {
    kind: 'path',
    ...EVERYWHERE,
    help: '[Keep flash, committed registers and hibernation data](state-file.md) in this file between runs',
  },
  forward: {
    kind: 'forwards',
    ...EVERYWHERE,
    examples: [['8080:80']],
    help: 'Join Ethernet to a [built-in network](network.md) with DHCP, and forward TCP ports, as in `8080:80`',
  },
  net: {
    kind: 'text',
    ...NOT_IN_SCRIPTS,
    value: 'TO',
    examples: ['tcp:5000', 'connect:5000', 'unix:passt.sock'],
    help: 'Join Ethernet to [QEMU or passt](network.md#joining-qemu-or-passt): `tcp:PORT` listens; `connect:PORT` and `unix:PATH` connect',
  },
  nodes: {
    kind: 'nodes',
    setting: ['node'],
    help: 'Add [a chip](several-chips.md) with its own firmware. Unless a UART joins it, it is on the CAN bus',
  },
  gdb: { kind: 'debugPort', flag: true, help: "Serve [GDB's remote protocol](gdb.md), and wait at reset" },
  jtag: { kind: 'debugPort', flag: true, help: "Serve [OpenOCD's `remote_bitbang`](openocd.md)" },
  screenshot: { ...OUTPUT_FILE, output: 'the screenshot', help: 'Write the display as a PNG at the end' },
  coverage: {
    ...OUTPUT_FILE,
    output: 'the coverage report',
    help: 'Write [line and branch counts](coverage.md) as lcov at the end',
  },
  profile: {
    ...OUTPUT_FILE,
    output: 'the profile',
    help: 'Write [the time by call stack](coverage.md) as a `.cpuprofile` at the end',
  },
  vcd: { ...OUTPUT_FILE, output: 'the VCD trace', help: 'Write every edge of every pin as a [VCD trace](traces.md)' },
  pcap: { ...OUTPUT_FILE, output: 'the packet capture', help: 'Write Ethernet and CAN frames, for Wireshark' },
  firmwareFolder: {
    kind: 'path',
    flag: ['cwd'],
    setting: ['cwd'],
    value: 'FOLDER',
    help: 'The only folder that semihosting can reach, in place of the working folder',
  },
  args: {
    kind: 'arguments',
    ...EVERYWHERE,
    flag: ['arg'],
    help: "Arguments for the firmware's `main`, through semihosting",
  },
  interpret: {
    kind: 'switch',
    ...EVERYWHERE,
    testFlag: true,
    help: 'Interpret every instruction, and translate none to WebAssembly: slower, with the same result',
  },
  stats: { kind: 'switch', flag: true, help: 'Print cycles, instructions, simulated time, speed and peak stack use' },
  discardCardWrites: { kind: 'switch', help: 'Leave card images as they were, so that a test can be repeated' },
} as const satisfies Record<string, Declaration>;
