import { InputError } from '../engine/input-error';
import type { ScriptFiles, ScriptWorld } from '../script/command';
import { ExitWatch } from '../script/commands/exit';
import { parseScript, type Statement } from '../script/parser';
import { type PreparedScript, ScriptRunner } from '../script/runner';
import type { Attachment } from './attachment';
import { addCard } from './inserted-card';
import { writeOutputFile } from './output-file';
import { MAX_SCRIPT_FILE_SIZE, refuse, type ScriptFile } from './script-file';
import type { Simulation } from './simulation';

export { readScriptFile } from './script-file';

/** Gives a script's runner its files, and takes typed commands. */
export class ScriptHost implements Attachment {
  readonly runner: ScriptRunner;
  private readonly files: ScriptFiles;
  private nodes = new Map<string, Simulation>();
  private writing = Promise.resolve();
  private writeError: InputError | undefined;

  constructor(private readonly simulation: Simulation) {
    this.runner = new ScriptRunner(this.worldOf(simulation));
    this.files = this.filesOf(simulation);
  }

  /** The firmware has exited, with the status that an `expect exit` asked for. */
  get expectedExit(): boolean {
    return this.runner.monitor(ExitWatch).state.wasExpected;
  }

  /** Before `load`. */
  async addNodes(open: (typeof Simulation)['open']): Promise<void> {
    const { nodes } = this.simulation.options;
    if (!nodes) return;
    this.nodes = await (await import('./nodes')).openNodes(this.simulation, open, nodes);
    for (const [name, node] of this.nodes) this.runner.addNode(name, this.worldOf(node));
  }

  /** Before the machine is powered. */
  async load({ name, statements }: ScriptFile): Promise<void> {
    this.runner.start(await this.prepare(name, statements));
  }

  /** Starts a line from the Debug Console beside the script. Throws `InputError`. Paths are relative to `cwd`. */
  async enter(line: string): Promise<void> {
    const { settings, statements, diagnostics } = parseScript(line);
    refuse(undefined, diagnostics);
    if (Object.keys(settings).length > 0) {
      throw new InputError('A setting applies from the start. Put it in the launch configuration or in a script.');
    }
    if (statements.length > 0) this.runner.enter(await this.prepare(undefined, statements));
  }

  async save(): Promise<void> {
    await this.writing;
    if (this.writeError) throw this.writeError;
  }

  private worldOf(simulation: Simulation): ScriptWorld {
    const { machine, semihosting, onConsole, surroundings } = simulation;
    return {
      machine,
      onConsole,
      onExit: semihosting.onExit,
      typeAtConsole: (bytes) => semihosting.handles.type(bytes),
      saveScreen: machine.inputLog.output((name, pixels) => this.saveScreen(name, pixels)),
      print: machine.inputLog.output((text) => {
        void simulation.flush();
        surroundings.notice(text);
      }),
    };
  }

  private filesOf(simulation: Simulation): ScriptFiles {
    const read = (name: string, limit = MAX_SCRIPT_FILE_SIZE): Promise<Uint8Array> =>
      simulation.files.read(name, 'an input of the script', limit);
    return {
      read,
      readScreen: async (name) => (await import('../formats/png')).decodeScreen(await read(name), name),
      checkWritable: (name) => void simulation.files.addOutput(name, "a script's screenshot"),
      addCard: (name) => addCard(simulation, name),
      addSymbols: (image) => simulation.addSymbols(image),
      symbols: () => simulation.symbols(),
      ofNode: (name) => this.filesOf(this.nodes.get(name) ?? this.simulation),
    };
  }

  private async prepare(name: string | undefined, statements: readonly Statement[]): Promise<PreparedScript> {
    const { prepared, diagnostics } = await this.runner.prepare(name, statements, this.files);
    refuse(name, diagnostics);
    return prepared;
  }

  private saveScreen(name: string, pixels: Uint8Array): void {
    const write = async (): Promise<void> => {
      const { encodeScreen } = await import('../formats/png');
      const file = this.simulation.files.addOutput(name, "a script's screenshot");
      await writeOutputFile(file, name, await encodeScreen(pixels));
    };
    this.writing = this.writing.then(write).catch((error: InputError) => void (this.writeError ??= error));
  }
}
