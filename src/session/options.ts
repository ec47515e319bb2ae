import type { ScriptSettings } from '../script/settings';

/**
 * What the command line and a launch configuration share: all that a script can set, and the rest below. Paths are
 * relative to `cwd`.
 */
export interface SimulationOptions extends ScriptSettings {
  /** The process's own, if not given. */
  readonly cwd?: string;
  readonly script?: string;
  /** A new chip has the serial loader in flash. */
  readonly loader?: boolean;
  /** A card image is left as it was, so that a test can be repeated. */
  readonly discardCardWrites?: boolean;
  readonly screenshot?: string;
  /** The ports for GDB's remote protocol and for OpenOCD's remote_bitbang. With either, flash may start blank. */
  readonly gdb?: number;
  readonly jtag?: number;
  readonly vcd?: string;
  readonly pcap?: string;
  /** Where Ethernet goes, in QEMU's framing: `tcp:PORT` listens; `connect:PORT` and `unix:PATH` connect. */
  readonly net?: string;
  readonly coverage?: string;
  readonly profile?: string;
  /** Prefixes of source paths in the ELF files, and the folders here that they stand for. */
  readonly sourceFileMap?: Readonly<Record<string, string>>;
}
