import type { Machine } from '../machine/machine';
import type { Listeners } from '../engine';
import type { Image } from '../formats/image';
import type { Symbols } from '../symbols';
import type { LineReader } from './line-reader';

/** What the host gives a script, besides the machine. */
export interface ScriptWorld {
  readonly machine: Machine;
  /** Firmware wrote through semihosting or ITM port 0. It fires in a replay too. */
  readonly onConsole: Listeners<Uint8Array>;
  readonly onExit: Listeners<number>;
  typeAtConsole(bytes: Uint8Array): void;
  /** Does nothing in a replay; nor does `print`. */
  saveScreen(path: string, pixels: Uint8Array): void;
  print(text: string): void;
}

/** How commands read files, before they run. Each throws `InputError`. */
export interface ScriptFiles {
  read(path: string, mostBytes?: number): Promise<Uint8Array>;
  readScreen(path: string): Promise<Uint8Array>;
  checkWritable(path: string): void;
  /** Returns the card's number. */
  addCard(path: string): Promise<number>;
  /** For an image that will be downloaded. Its symbols apply once it is in memory. */
  addSymbols?(image: Image): Promise<void>;
  /** None for an editor that cannot tell which firmware will run. Names then go unchecked. */
  symbols(): Promise<Symbols | undefined>;
  ofNode(name: string): ScriptFiles;
}

/** State and listeners that some commands share. One of each is made for each machine. */
export type Monitor<T extends object = object> = new (context: ScriptContext) => T;

export interface ScriptContext extends ScriptWorld {
  monitor<T extends object>(type: Monitor<T>): T;
  /** Wakes the commands that wait for this topic, once the current instruction or event is over. */
  announce(topic: string): void;
  isAwaited(topic: string): boolean;
  /** The context of another chip. Throws `InputError` for an unknown name. */
  node(name: string): ScriptContext;
}

export interface CommandTask {
  readonly context: ScriptContext;
  /** Commands typed in the Debug Console do not consume output that the script is waiting for. */
  readonly origin: 'script' | 'typed';
  readonly now: number;
  readonly began: number;
  readonly isFirstStep: boolean;
  /** Why no more time will pass, if none will: "the firmware exited with status 3". */
  readonly ending: string | undefined;
  /** Kept from step to step, as part of the machine's state. */
  readonly memo: Record<string, number>;
}

export interface Failure {
  readonly wanted: string;
  readonly seen: string;
}

/** Step again at this time, or sooner if the topic is announced. */
export interface Wait {
  readonly until: number;
  readonly topic?: string;
  /** Names the part of the line that comes next, so that a debugger can step into it. */
  readonly part?: string;
}

export type StepResult = 'done' | Wait | Failure;

/** One syntax of a line: a command or a setting. */
export interface Form {
  /** Also the key by which a parsed line refers to it. */
  readonly syntax: string;
  readonly help: string;
  /** The first word, in each spelling. */
  readonly keywords: readonly string[];
  /** A word that must follow the keyword, as `can` in `send can`. `claims` and `parse` start after it. */
  readonly subject?: string;
  /**
   * Picks among forms that share a keyword: the first to claim the line parses it. `reader` is a throwaway copy; the
   * words tried on it are suggested if no form claims the line.
   */
  claims?(reader: LineReader, keyword: string): boolean;
}

/** Undefined if what was parsed is ready as it is. */
type Prepared<Ready> = NoInfer<Ready> | undefined;

/** `Parsed` and `Ready` are plain data. */
export interface Command<Parsed = unknown, Ready = Parsed> extends Form {
  readonly monitors?: readonly Monitor[];
  /** Typed commands run concurrently, except that those with this flag queue behind each other. */
  readonly takesTurns?: boolean;
  /** Has no access to files or the machine. */
  parse(reader: LineReader, keyword: string): Parsed;
  /** Reads files, and checks that this board and firmware can take the command. Throws `InputError`. */
  prepare?(parsed: Parsed, context: ScriptContext, files: ScriptFiles): Prepared<Ready> | Promise<Prepared<Ready>>;
  /** Runs inside the machine, and in replays, so it may depend only on machine state. */
  step(ready: Ready, task: CommandTask): StepResult;
}
