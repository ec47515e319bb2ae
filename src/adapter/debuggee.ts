import type { DebugProtocol } from '@vscode/debugprotocol';
import path from 'node:path';
import { sitesOfFunction } from '../debugger/breakpoints/sites';
import { Debugger } from '../debugger/debugger';
import { fileName, onLine } from '../debugger/program';
import { InputError } from '../engine/input-error';
import { Simulation } from '../host/simulation';
import { formatWarning, type PlacedWarning } from '../host/warning-places';
import type { Symbols } from '../symbols/model';
import type { SourcePosition } from '../symbols/types';
import type { Client } from './client';
import type { Launch } from './launch';
import { References } from './references';
import { Runner } from './runner';
import { sourceFinderFor, type SourceFinder } from '../host/source-finder';
import { Terminals } from './terminals';

export interface Place {
  readonly source?: DebugProtocol.Source;
  readonly line?: number;
  readonly column?: number;
}

/** One launch: a simulation with its debugger, and what joins them to the client. */
export class Debuggee {
  readonly debugger: Debugger;
  readonly runner: Runner;
  readonly references: References;
  sources: SourceFinder;
  private closing: Promise<void> | undefined;

  /** Throws `InputError`. The CPU then stands at its first instruction until `begin`. */
  static async open(client: Client, launch: Launch): Promise<Debuggee> {
    const terminals = new Terminals(client, launch.terminals);
    const opened: { debuggee?: Debuggee } = {};
    const simulation = await Simulation.open(
      launch.simulation,
      {
        terminal: (name) => terminals.open(name),
        errors: terminals.errors,
        notice: (message) => client.say(message),
        warning: (warning) => (opened.debuggee ? opened.debuggee.report(warning) : client.say(formatWarning(warning))),
        offerPage: (url) => client.emit('lm3s/webPage', { url }),
        takesCommands: true,
      },
      { realtime: true, uart1: launch.terminals ? 'stdio' : 'none' },
    );
    return (opened.debuggee = new Debuggee(client, launch, simulation, terminals, await simulation.symbols()));
  }

  private constructor(
    private readonly client: Client,
    readonly launch: Launch,
    readonly simulation: Simulation,
    readonly terminals: Terminals,
    symbols: Symbols,
  ) {
    const debug = (this.debugger = new Debugger(
      { machine: simulation.machine, symbols },
      { rtos: launch.rtos !== 'none' },
    ));
    this.references = new References(debug);
    this.runner = new Runner(client, simulation, debug, () => this.close());
    this.runner.onResume.add(() => this.references.clear());
    this.runner.onStop.add(() => this.references.clear());
    const findSources = (): SourceFinder =>
      sourceFinderFor(simulation, symbols, (message) => client.say(`warning: ${message}`));
    this.sources = findSources();
    simulation.onNewSymbols.add(() => {
      this.sources = findSources();
      debug.filters.update();
    });
    debug.breakpoints.onLog.add(({ text, address }) => {
      // What the firmware printed before it comes first.
      void simulation.flush();
      client.say(text, this.place(symbols.lineAt(address)));
    });
    if (launch.rtos === 'freertos' && !debug.threads.hasKernel) {
      client.say('warning: "rtos" is FreeRTOS, but the firmware has no pxCurrentTCB and pxReadyTasksLists.');
    }
  }

  /** Starts from reset as the configuration says. */
  async begin(): Promise<void> {
    const { entryPoint, stopsAtReset, noDebug } = this.launch;
    const { runner } = this;
    if (noDebug || (entryPoint === undefined && !stopsAtReset)) return runner.start({ kind: 'continue' });
    try {
      if (entryPoint !== undefined) {
        const sites = sitesOfFunction(this.debugger.symbols, entryPoint, 'locateEntryPoint');
        return runner.start({ kind: 'to', sites, reason: 'entry' });
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.client.say(`warning: "runToEntryPoint" cannot be reached, so the CPU stands at reset. ${error.message}`);
    }
    await runner.standAt({ reason: 'entry' });
  }

  /** A position as the client wants it. A file that is not on this computer is greyed out. */
  place(given: SourcePosition | undefined): Place {
    const position = onLine(given);
    if (!position) return {};
    const { client } = this;
    const file = this.sources.local(position.file);
    const source: DebugProtocol.Source = file
      ? { name: path.basename(file), path: client.toPath(file) }
      : { name: fileName(position.file), path: position.file, presentationHint: 'deemphasize', origin: 'not found' };
    return { source, line: client.toLine(position.line), column: client.toColumn(Math.max(position.column, 1)) };
  }

  /** Stops the run, and writes the files that the launch asked for. */
  close(): Promise<void> {
    this.runner.end();
    return (this.closing ??= this.simulation.finish().catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      this.client.say(error.message, { category: 'stderr' });
    }));
  }

  private report(warning: PlacedWarning): void {
    const { message, pc, functionName } = warning;
    const position = onLine(warning.position);
    const file = position && this.sources.local(position.file);
    this.client.say(formatWarning(warning), this.place(position));
    this.client.emit('lm3s/warning', { message, pc, functionName, path: file, line: file ? position.line : undefined });
  }
}
