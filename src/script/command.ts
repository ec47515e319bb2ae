import type { Machine } from '../machine/machine';
import type { Listeners } from '../engine/listeners';
import type { Image } from '../formats/image/image';
import type { Symbols } from '../symbols/model';
import type { LineReader } from './line-reader';

/** What a script can reach besides the machine. The host gives it. */
export interface ScriptWorld {
  readonly machine: Machine;
  /** Firmware wrote through semihosting or ITM port 0. It fires in a replay too. */
  readonly onConsole: Listeners<Uint8Array>;
  readonly onExit: Listeners<number>;
  typeAtConsole(bytes: Uint8Array): void;
  /** It does nothing in a replay, nor does `print`. */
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
  /** For an image that will be downloaded. Its symbols count once it is in memory. */
  addSymbols?(image: Image): Promise<void>;
  /** None for an editor that cannot tell which firmware will run. Names then go unchecked. */
  symbols(): Promise<Symbols | undefined>;
  ofNode(name: string): ScriptFiles;
}

/** State and listeners that some commands share. One of each is made with the machine. */
export type Monitor<T extends object = object> = new (context: ScriptContext) => T;

export interface ScriptContext extends ScriptWorld {
  monitor<T extends object>(type: Monitor<T>): T;
  /** Has each command that waits for this topic look again, once the present instruction or event is over. */
  announce(topic: string): void;
  isAwaited(topic: string): boolean;
  /** That of another chip. Throws `InputError` if there is none of this name. */
  node(name: string): ScriptContext;
}

/** One run of one command. */
export interface Task {
  readonly context: ScriptContext;
  /** Commands typed in the Debug Console do not use up what the script is waiting for. */
  readonly lane: 'script' | 'typed';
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
  /** The next step begins a part of the line with this name, which a debugger can step into. */
  readonly part?: string;
}

export type Step = 'done' | Wait | Failure;

/** What a line can begin with. */
export interface Form {
  /** Also the key by which a parsed line refers to it. */
  readonly syntax: string;
  readonly help: string;
  /** The first word, in each spelling. */
  readonly keywords: readonly string[];
  /**
   * Where forms share a keyword, whether the rest of the line is meant for this one. The first to claim it gets it.
   * It has a reader of its own, and the words that it tries are offered if no form claims the line.
   */
  claims?(reader: LineReader, keyword: string): boolean;
}

/** `Parsed` and `Ready` are plain data. */
export interface Command<Parsed = unknown, Ready = Parsed> extends Form {
  readonly monitors?: readonly Monitor[];
  /** Typed commands run side by side, but those that take turns wait for any such that were typed before them. */
  readonly takesTurns?: boolean;
  /** It sees no file and no machine. */
  parse(reader: LineReader, keyword: string): Parsed;
  /** Reads files, and checks that this board and firmware can take the command. Throws `InputError`. */
  prepare?(parsed: Parsed, context: ScriptContext, files: ScriptFiles): Ready | Promise<Ready>;
  /** Runs inside the machine, so it may depend on nothing but the machine's state. */
  step(ready: Ready, task: Task): Step;
}

export function waitFor(duration: number, { began, now, ending }: Task): Step {
  return ending !== undefined || now >= began + duration ? 'done' : { until: began + duration };
}
