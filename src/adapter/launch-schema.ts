import { z } from 'zod';

const path = z.string().min(1);
const flag = (about: string): z.ZodOptional<z.ZodBoolean> => z.boolean().optional().describe(about);
const uart = (about: string): z.ZodOptional<z.ZodString> =>
  z
    .string()
    .regex(/^(stdio|none|tcp:\d+|file:.+)$/, 'expected stdio, none, tcp:PORT or file:PATH')
    .optional()
    .meta({ examples: ['stdio', 'tcp:4000', 'file:uart.log', 'none'] })
    .describe(`${about}: "stdio" (a terminal in VS Code), "tcp:PORT", "file:PATH" or "none".`);

/** The keys of a launch configuration. The extension's manifest is made from this, so keep it free of Node. */
export const launchSchema = z.object({
  executable: path
    .optional()
    .describe('The firmware: an ELF, Intel HEX, S-record or raw image. "app.bin@0x800" gives a raw one its address.'),
  program: path.optional().describe('Another name for "executable".'),
  cwd: path
    .optional()
    .describe('The folder that relative paths start from, and the only one that semihosting can reach.'),
  loadFiles: z
    .array(path)
    .optional()
    .describe('The images to load in place of "executable", which then gives only symbols.'),
  symbolFiles: z
    .array(z.union([path, z.strictObject({ file: path })]))
    .optional()
    .describe('More ELF files to read symbols from, such as that of a boot loader.'),
  args: z.array(z.string()).optional().describe('The arguments that semihosting gives the firmware.'),
  runToEntryPoint: z
    .string()
    .optional()
    .meta({ examples: ['main'] })
    .describe('Stop at this function after each start or reset, as in "main".'),
  breakAfterReset: flag('Stop at the first instruction, unless "runToEntryPoint" is given.'),
  stopOnEntry: flag('Another name for "breakAfterReset".'),
  rtos: z
    .string()
    .optional()
    .meta({ examples: ['auto', 'FreeRTOS', 'none'] })
    .describe('Show the tasks of an RTOS as threads: "auto" (the default), "FreeRTOS" or "none".'),
  sourceFileMap: z
    .record(z.string(), z.union([z.string(), z.object({ editorPath: z.string() })]))
    .optional()
    .describe('Maps the start of source paths in the ELF file to folders here, as in { "/mnt/c": "C:/" }.'),
  board: z
    .enum(['ek-lm3s8962', 'bare'])
    .optional()
    .describe('The evaluation board (the default), or "bare": crystals and a battery, and nothing else on the pins.'),
  realtime: flag('Pace simulated time to the wall clock. On by default.'),
  lenient: flag(
    'For firmware written for QEMU: unclocked, disabled or unrouted blocks work, and unmapped reads give 0.',
  ),
  script: path.optional().describe('A .lm3s script to run beside the firmware.'),
  stopOnScriptEntry: flag('Stop before the first line of "script".'),
  loader: flag('Start as from the factory, with the serial loader in flash.'),
  uart0: uart('Where UART0 is joined'),
  uart1: uart('Where UART1 is joined'),
  baud: z.int().positive().optional().describe("Fixes the host's baud rate, which otherwise follows the UART's."),
  sd: path.optional().describe('An SD card image, or a folder to present as a FAT card.'),
  state: path.optional().describe('A file that keeps flash, committed registers and hibernation data between runs.'),
  forward: z
    .union([z.string(), z.array(z.string())])
    .optional()
    .meta({ examples: [['8080:80']] })
    .describe('Joins Ethernet to a built-in network with DHCP, and forwards TCP ports: "HOST:GUEST", as in "8080:80".'),
  net: z
    .string()
    .optional()
    .meta({ examples: ['tcp:5000', 'connect:5000', 'unix:passt.sock'] })
    .describe('Joins Ethernet to QEMU or passt: "tcp:PORT" listens; "connect:PORT" and "unix:PATH" connect.'),
  pcap: path.optional().describe('A file for Ethernet and CAN frames, which Wireshark opens.'),
  screenshot: path.optional().describe('A PNG file for the OLED, written when the session ends.'),
  vcd: path.optional().describe('A VCD file for every edge of every pin, for sigrok, PulseView or GTKWave.'),
  coverage: path.optional().describe('An lcov file for line and branch counts, written when the session ends.'),
  profile: path.optional().describe('A .cpuprofile file for the time by call stack, written when the session ends.'),
  interpret: flag('Interpret every instruction, and translate none.'),
});
