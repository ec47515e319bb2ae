import type { BoardName } from '../boards';

export interface LinkEnd {
  readonly node: string;
  readonly uart: number;
}

/** Another chip beside the main one. */
export interface NodeSetting {
  /** In lower case. */
  readonly name: string;
  readonly images: readonly string[];
  readonly board: BoardName | undefined;
  readonly isOnCan: boolean;
  /** Each is from a UART of this node to one of the main chip or of an earlier node. */
  readonly links: readonly (readonly [LinkEnd, LinkEnd])[];
}

/** The kinds of value that options have. Each syntax has a reader for each kind that it offers. */
export interface Kinds {
  switch: boolean;
  text: string;
  path: string;
  /** In nanoseconds. */
  time: number;
  baud: number;
  debugPort: number;
  board: BoardName;
  serialEnd: string;
  images: readonly string[];
  symbolFiles: readonly string[];
  arguments: readonly string[];
  /** Each is `HOST:GUEST` or `HOST:ADDRESS:GUEST`. */
  forwards: readonly string[];
  folderMap: Readonly<Record<string, string>>;
  nodes: readonly NodeSetting[];
}

/** How an option can be given: as a flag of `run` or of `test`, as a launch key, or as a setting in a script. */
export type Syntax = 'flag' | 'testFlag' | 'launch' | 'setting';

/** For each syntax that offers the option: its names there, or `true` if it goes by its key. */
export interface Declaration extends Partial<Record<Syntax, true | readonly string[]>> {
  readonly kind: keyof Kinds;
  /** Markdown, with links into the manual and no full stop at the end. */
  readonly help: string;
  /** What `--help` calls the value, if the word of its kind does not fit. */
  readonly value?: string;
  /** For completion in launch.json. */
  readonly examples?: readonly unknown[];
  /** It names a file that the run writes. This is what messages call that file. */
  readonly output?: string;
}
