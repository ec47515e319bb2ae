import { Machine } from '../machine/machine';
import type { ResidentSymbols } from '../debugger/resident-symbols';
import { attemptAll, Listeners } from '../engine';
import type { ElfFile, Firmware, Image } from '../formats/image';
import type { Symbols } from '../symbols';
import type { Attachment, Host } from './host';
import type { Options } from '../options/options';
import type { Scripting } from './scripting';
import { Semihosting } from './semihosting/semihosting';
import { Input, Output, type Sink, type Source, type Terminal } from './consoles/streams';
import { type PlacedWarning, placeWarning } from './reports/warning-places';

/** What a front end (the command line, the adapter) gives a session: its consoles, and where its messages go. */
export interface FrontEnd {
  /** Asked once for the console (semihosting and ITM port 0), and once for each UART on `stdio`. They may share streams. */
  terminal(name: 'console' | 'uart0' | 'uart1'): Terminal;
  /** For what firmware writes to semihosting's standard error. The console, if not given. */
  readonly errors?: Sink;
  /** A line for the user that is not the firmware's, such as "listening on 127.0.0.1:4000". */
  notice(message: string): void;
  /** A problem with the set-up. If not given, it is a notice that starts with "warning:". */
  caution?(message: string): void;
  warning(warning: PlacedWarning): void;
  /** A port has been forwarded to what may be a web server in the firmware. */
  offerPage?(url: string): void;
  /** Script commands will be typed, so there must be a runner even without a script. */
  readonly takesCommands?: boolean;
}

export interface MachineStatus {
  /** In nanoseconds. */
  readonly time: number;
  readonly cycle: number;
  readonly instructions: number;
  readonly hertz: number;
  /** Such as "50 MHz from the PLL". */
  readonly clock: string;
  /** In bytes. */
  readonly peakStackUse: number;
}

/** A machine with its firmware, consoles and script, as every front end drives it. `openSession` in host/ makes one. */
export class Session {
  readonly machine: Machine;
  readonly files: Host['files'];
  /** The symbol files, then the images that are ELF. */
  readonly elfFiles: readonly ElfFile[];
  /** Those of the loader and of what is downloaded through it, which may or may not be in memory. */
  readonly transientElfFiles: ElfFile[] = [];
  /** A file has been added to `transientElfFiles`, and `symbols` includes it. */
  readonly onNewSymbols = new Listeners();
  readonly semihosting: Semihosting;
  /** The host has something for the machine, so a loop that waits should go on. */
  readonly onHostInput = new Listeners();
  /** Present if there is a script, or if the front end takes commands. */
  script: Scripting | undefined;
  readonly consoleInput: Input;
  readonly consoleOutput: Output;
  /** Fires at a debugger's stop, so that a step over a print shows the bytes that are still in a UART's FIFO. */
  readonly beforeStop = new Listeners();
  /** Semihosting or ITM is about to write to `consoleOutput`. */
  readonly beforeConsole = new Listeners();
  /** What firmware writes through semihosting or ITM port 0. It fires in a replay too. */
  readonly onConsole = new Listeners<Uint8Array>();
  private hasStarted = false;
  private readonly attachments: Attachment[] = [];
  private readonly outputs: Output[] = [];
  private readonly inputs = new Map<Source | undefined, Input>();
  private opening: Promise<ResidentSymbols> | undefined;
  private reporting = Promise.resolve();
  private finishing: Promise<void> | undefined;

  constructor(
    readonly options: Options,
    readonly frontEnd: FrontEnd,
    readonly host: Host,
    readonly firmware: Firmware,
    symbolFiles: readonly ElfFile[],
  ) {
    this.files = host.files;
    this.elfFiles = [...symbolFiles, ...firmware.images.flatMap(({ elf }) => elf ?? [])];
    const machine = (this.machine = new Machine(options));
    const terminal = frontEnd.terminal('console');
    this.consoleInput = this.inputFrom(terminal.input);
    this.consoleOutput = this.outputTo(terminal.output);
    const errors = this.outputTo(frontEnd.errors ?? terminal.output);
    const write = machine.inputLog.output((bytes: Uint8Array, output: Output) => {
      // Standard error must keep its place among standard output, for those who see both.
      if (output !== this.consoleOutput) this.consoleOutput.flush();
      output.write(bytes);
      if (output !== this.consoleOutput) output.flush();
    });
    const print = (bytes: Uint8Array, output: Output): void => {
      this.beforeConsole.emit();
      write(bytes, output);
      this.onConsole.emit(bytes);
    };
    this.semihosting = new Semihosting(machine, {
      openFolder: host.openFirmwareFolder,
      commandLine: [firmware.images.at(0)?.name ?? 'firmware', ...(options.args ?? [])],
      elfFiles: this.elfFiles,
      input: this.consoleInput,
      print: (bytes, isError) => print(bytes, isError ? errors : this.consoleOutput),
    });
    machine.cpu.itm.onOutput.add(({ port, bytes }) => port === 0 && print(bytes, this.consoleOutput));
    machine.engine.warnings.onWarning.add((warning) => {
      const place = placeWarning(machine, warning);
      this.reporting = this.reporting.then(async () => frontEnd.warning(place(await this.symbols())));
    });
  }

  /** Some output is not being taken, so the machine should wait. */
  get isCongested(): boolean {
    return this.outputs.some((output) => output.isCongested) || this.attachments.some((each) => each.isCongested?.());
  }

  get nextLook(): number {
    return Math.min(...this.attachments.map((attachment) => attachment.nextLook?.() ?? Infinity));
  }

  get needsWallClock(): boolean {
    return this.attachments.some((attachment) => attachment.needsWallClock?.());
  }

  status(): MachineStatus {
    const { clock, cpu, chip } = this.machine;
    const { time, cycle, hertz } = clock;
    const { peakStackUse } = cpu.registers;
    return { time, cycle, hertz, instructions: cpu.instructions, clock: chip.system.summary(), peakStackUse };
  }

  attach(attachment: Attachment): void {
    this.attachments.push(attachment);
  }

  /** Call once every feature is attached and the firmware is loaded. */
  powerOn(): void {
    this.machine.powerOn();
    this.hasStarted = true;
  }

  /** Tells the user of a problem with the set-up, which is no reason to stop. */
  caution(message: string): void {
    if (this.frontEnd.caution) this.frontEnd.caution(message);
    else this.frontEnd.notice(`warning: ${message}`);
  }

  /** Opened on the first call. */
  async symbols(): Promise<Symbols> {
    this.opening ??= import('../debugger/resident-symbols').then(({ ResidentSymbols }) => {
      const resident = new ResidentSymbols(this.machine, (message) => this.caution(message));
      resident.add(this.elfFiles, false);
      return resident;
    });
    const resident = await this.opening;
    resident.add(this.transientElfFiles, true);
    return resident.symbols();
  }

  /** For an image that comes into memory, or leaves it, during the run. */
  async addSymbols({ elf }: Image): Promise<void> {
    const isKnown = ({ bytes }: ElfFile): boolean =>
      bytes.length === elf?.bytes.length && bytes.every((byte, index) => byte === elf.bytes[index]);
    if (!elf || this.transientElfFiles.some(isKnown)) return;
    this.transientElfFiles.push(elf);
    if (this.opening) await this.symbols();
    this.onNewSymbols.emit();
  }

  /** Writers to one stream share a buffer, which keeps their order. Without a stream, the buffer is a new one. */
  outputTo(stream?: Sink): Output {
    const shared = stream && this.outputs.find((output) => output.stream === stream);
    return shared ?? this.outputs[this.outputs.push(new Output(stream)) - 1];
  }

  inputFrom(stream?: Source): Input {
    const shared = this.inputs.get(stream);
    if (shared) return shared;
    const input = new Input(() => this.onHostInput.emit());
    input.connect(stream);
    if (stream) this.inputs.set(stream, input);
    if (stream && 'fd' in stream && typeof stream.fd === 'number') this.files.addOpenInput(stream.fd, 'standard input');
    return input;
  }

  /** Lets the host's input in, unless that would undo a recorded future. Returns whether more is waiting. */
  admitInput(): boolean {
    if (this.machine.inputLog.isInPast) return false;
    if (this.machine.engine.scheduler.isHeld) return true;
    return this.attachments.map((attachment) => attachment.beforeSlice?.()).includes(true);
  }

  /** Passes all output to its streams at once. The promise is for warnings, which may need symbols opened. */
  flush(): Promise<void> {
    for (const output of this.outputs) output.flush();
    return this.reporting;
  }

  /** Writes every output and closes all that was opened. If one fails the others are still done, and then it throws. */
  finish(): Promise<void> {
    return (this.finishing ??= this.close());
  }

  private async close(): Promise<void> {
    await this.flush();
    for (const input of this.inputs.values()) input.connect(undefined);
    this.semihosting.handles.folder.closeAll();
    await attemptAll(
      this.attachments.map((each) => () => this.hasStarted && each.save?.()),
      this.attachments.map((each) => () => each.finish?.()),
    );
  }
}
