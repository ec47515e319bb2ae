import type { Machine } from '../../machine/machine';
import { type InputLog, Listeners } from '../../engine';
import type { Input } from '../consoles/streams';
import { type ErrorName, errorName, Refusal } from './errno';

/** An open file as the machine's state has it. */
export interface OpenFile {
  readonly handle: number;
  readonly name: string;
  /** Semihosting's: 0 to 11, where bit 0 asks for binary. */
  readonly mode: number;
  position: number;
}

/** The host's folder that firmware may use. A failure throws an error with an errno name as its `code`. */
export interface FirmwareFolder {
  readonly path: string;
  /** Returns the file's length. */
  open(file: OpenFile): number;
  close(handle: number): void;
  closeAll(): void;
  length(file: OpenFile): number;
  read(file: OpenFile, length: number): Uint8Array;
  /** Returns the position after the bytes. */
  write(file: OpenFile, bytes: Uint8Array): number;
  remove(name: string): void;
  rename(from: string, to: string): void;
}

export interface HandleSurroundings {
  openFolder(onEscape: (name: string) => void): FirmwareFolder;
  readonly input: Input;
  /** It is called in a replay too. */
  print(bytes: Uint8Array, isError: boolean): void;
}

const CONSOLE = ':tt';
const FEATURES = ':semihosting-features';
/** The magic number, then SH_EXT_EXIT_EXTENDED and SH_EXT_STDOUT_STDERR. */
const FEATURE_BYTES = Uint8Array.of(0x53, 0x48, 0x46, 0x42, 0b11);
const MODE = { read: 0, write: 4, append: 8, count: 12 };
const MAX_OPEN_FILES = 64;
/** Much firmware writes to handle 1 or 2 without opening it, as it may under QEMU and OpenOCD. */
const STANDARD_MODES = [MODE.read, MODE.write, MODE.append];

/** Semihosting's open files and its console. The host's answers are logged, so that a replay gets the same. */
export class Handles {
  /** Firmware is about to read the host's console. */
  readonly onConsoleRead = new Listeners();
  private readonly state: { files: OpenFile[]; typed: number[] };
  readonly folder: FirmwareFolder;
  private readonly inputLog: InputLog;

  constructor(
    machine: Machine,
    private readonly host: HandleSurroundings,
  ) {
    this.inputLog = machine.inputLog;
    this.state = machine.engine.state.add('semihosting.handles', { files: [], typed: [] });
    this.folder = host.openFolder((name) =>
      machine.engine.warnings.warn(
        'semihosting.outside',
        `Semihosting refused ${JSON.stringify(name)}, which is outside the working folder, ${this.folder.path}. ` +
          'Move the file there, or set cwd.',
      ),
    );
    machine.cpu.hooks.onReset.add(() => (this.state.files.length = 0));
    machine.cpu.hooks.onReset.add(this.inputLog.output(() => this.folder.closeAll()));
  }

  open(name: string, mode: number): number {
    const { files } = this.state;
    if (mode >= MODE.count) throw new Refusal('EINVAL');
    if (name === FEATURES && mode > 1) throw new Refusal('EACCES');
    if (name === CONSOLE) return STANDARD_MODES.indexOf(mode & ~3) || STANDARD_MODES.length;
    if (files.length >= MAX_OPEN_FILES) throw new Refusal('EMFILE');
    let handle = STANDARD_MODES.length + 1;
    while (files.some((file) => file.handle === handle)) handle++;
    const file = { handle, name, mode, position: 0 };
    if (name !== FEATURES) this.ask(() => this.folder.open(file));
    files.push(file);
    return handle;
  }

  close(handle: number): void {
    if (this.isConsole(handle)) return;
    const { files } = this.state;
    files.splice(files.indexOf(this.file(handle)), 1);
    this.ask(() => this.folder.close(handle));
  }

  /** 1 is standard output and 2 standard error. Standard input is 0, and 3 too, because OPEN may not return 0. */
  isConsole(handle: number): boolean {
    return handle <= STANDARD_MODES.length;
  }

  file(handle: number): OpenFile {
    const file = this.state.files.find((each) => each.handle === handle);
    if (!file) throw new Refusal('EBADF');
    return file;
  }

  length(handle: number): number {
    if (this.isConsole(handle)) return 0;
    const file = this.file(handle);
    return file.name === FEATURES ? FEATURE_BYTES.length : this.ask(() => this.folder.length(file));
  }

  /** Empty at the end of a file; undefined while the console has nothing yet. */
  read(handle: number, length: number): Uint8Array | undefined {
    if (this.isConsole(handle)) return this.readConsole(length);
    const file = this.file(handle);
    const bytes =
      file.name === FEATURES
        ? FEATURE_BYTES.subarray(file.position, file.position + length)
        : this.ask(() => this.folder.read(file, length));
    file.position += bytes.length;
    return bytes;
  }

  write(handle: number, bytes: Uint8Array): void {
    if (this.isConsole(handle)) return this.host.print(bytes, handle === 2);
    const file = this.file(handle);
    if (file.name === FEATURES) throw new Refusal('EBADF');
    file.position = this.ask(() => this.folder.write(file, bytes));
  }

  remove(name: string): void {
    this.ask(() => this.folder.remove(name));
  }

  rename(from: string, to: string): void {
    this.ask(() => this.folder.rename(from, to));
  }

  /** Types at the console from inside the machine, as a script does. */
  type(bytes: Uint8Array): void {
    for (const byte of bytes) this.state.typed.push(byte);
  }

  private readConsole(length: number): Uint8Array | undefined {
    if (this.state.typed.length > 0 || length === 0) return Uint8Array.from(this.state.typed.splice(0, length));
    const { input } = this.host;
    return this.ask(() => {
      this.onConsoleRead.emit();
      return input.isReady || input.hasEnded ? input.take(length) : undefined;
    });
  }

  private ask<T>(question: () => T): T {
    const answer = this.inputLog.ask((): { value: T } | { error: ErrorName } => {
      try {
        return { value: question() };
      } catch (error) {
        return { error: errorName(error) };
      }
    });
    if ('error' in answer) throw new Refusal(answer.error);
    return answer.value;
  }
}
