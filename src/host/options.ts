import type { BoardName } from '../board/board';

/** What the command line, a launch configuration and a script's settings share. Paths are relative to `cwd`. */
export interface SimulationOptions {
  /** The process's own, if not given. */
  readonly cwd?: string;
  /** The only folder that semihosting can reach: `cwd`, unless a script says otherwise. */
  readonly firmwareFolder?: string;
  /** ELF, Intel HEX, S-record or raw files; `app.bin@0x800` gives a raw one its address. */
  readonly images?: readonly string[];
  /** ELF files that are read for their symbols alone. They come before the images. */
  readonly symbolFiles?: readonly string[];
  /** What semihosting gives the firmware as its arguments. */
  readonly args?: readonly string[];
  readonly board?: BoardName;
  readonly lenient?: boolean;
  readonly interpret?: boolean;
  readonly realtime?: boolean;
  readonly script?: string;
  /** `stdio` (UART0's default), `tcp:PORT`, `file:PATH` or `none`. */
  readonly uart0?: string;
  readonly uart1?: string;
  /** Fixes the host's rate, which otherwise follows the UART's. */
  readonly baud?: number;
  readonly sd?: string;
  /** A card image is left as it was, so that a test can be repeated. */
  readonly discardCardWrites?: boolean;
  readonly state?: string;
  readonly screenshot?: string;
}
