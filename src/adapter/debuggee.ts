import type { DebugProtocol } from '@vscode/debugprotocol';
import { createHash } from 'node:crypto';
import path from 'node:path';
import { locationsOfFunction } from '../debugger/breakpoints/locations';
import { Debugger } from '../debugger/debugger';
import { fileName, onLine } from '../debugger/program';
import { formatBacktrace } from '../debugger/stack/stack';
import { caught, InputError, lazy, Listeners } from '../engine';
import { openSession } from '../host/open';
import type { Session } from '../session/session';
import { SourceEdits } from '../host/sources/source-edits';
import * as explanations from '../session/reports/explanations';
import { FaultReporter } from '../session/reports/faults';
import { formatWarning, type PlacedWarning } from '../session/reports/warning-places';
import type { SourcePosition, Symbols } from '../symbols';
import type { Client } from './client';
import { errors } from './errors';
import type { Launch } from './launch';
import { References } from './references';
import { Runner } from './runner';
import { SourceFinder } from '../host/sources/source-finder';
import { Terminals } from './terminals';

/** Polling works on every file system, and on a file that the linker deletes and makes anew. */
const POLL_FILES_MS = 500;

/** One launch: a session with its debugger, and what joins them to the client. */
export class Debuggee {
  readonly debugger: Debugger;
  readonly runner: Runner;
  readonly references: References;
  sources: SourceFinder;
  readonly edits: SourceEdits;
  /** Fires twice a second, to look for changes to files on disk. */
  readonly onPollFiles = new Listeners();
  /** Equal for launches whose code and data lie at the same addresses. */
  readonly buildId = lazy(() => {
    const { flash, sram } = this.session.firmware;
    const downloads = this.session.transientElfFiles;
    const hash = [...flash, ...sram, ...downloads].reduce((sum, { bytes }) => sum.update(bytes), createHash('sha256'));
    return hash.digest('hex').slice(0, 8);
  });
  /** When the client first launched, before any restart. */
  private readonly firstLaunchedAt: number;
  private closing: Promise<void> | undefined;

  /** Throws `InputError`. The CPU then stands at its first instruction until `begin`. */
  static async open(client: Client, launch: Launch, previous?: Debuggee): Promise<Debuggee> {
    const terminals = new Terminals(client, launch.terminals);
    const opened: { debuggee?: Debuggee } = {};
    const session = await openSession(
      launch.simulation,
      {
        terminal: (name) => terminals.open(name),
        errors: terminals.errors,
        notice: (message) => client.say(message),
        caution: (message) => client.warn(message),
        warning: (warning) => (opened.debuggee ? opened.debuggee.report(warning) : client.say(formatWarning(warning))),
        offerPage: (url) => client.emit('lm3s/webPage', { url }),
        takesCommands: true,
      },
      { realtime: true, uart1: launch.terminals ? 'stdio' : 'none' },
    );
    return (opened.debuggee = new Debuggee(client, launch, session, terminals, await session.symbols(), previous));
  }

  private constructor(
    private readonly client: Client,
    readonly launch: Launch,
    readonly session: Session,
    readonly terminals: Terminals,
    symbols: Symbols,
    previous: Debuggee | undefined,
  ) {
    const debug = new Debugger({ machine: session.machine, symbols }, { rtos: launch.rtos !== 'none' });
    this.debugger = debug;
    this.references = new References(debug);
    this.runner = new Runner(client, session, debug, () => this.close());
    this.runner.onResume.add(() => this.references.clear());
    this.runner.onStop.add(() => this.references.clear());
    const timer = setInterval(() => this.onPollFiles.emit(), POLL_FILES_MS).unref();
    session.attach({ finish: () => clearInterval(timer) });
    const { builtAt } = (this.sources = new SourceFinder(session, symbols));
    this.firstLaunchedAt = previous?.firstLaunchedAt ?? Date.now();
    this.edits =
      previous?.sources.builtAt === builtAt ? previous.edits : new SourceEdits(builtAt, this.firstLaunchedAt);
    session.onNewSymbols.add(() => {
      this.sources = new SourceFinder(session, symbols);
      debug.filters.update();
    });
    debug.breakpoints.onLog.add(({ text, address }) => {
      // What the firmware printed before it comes first.
      void session.flush();
      client.say(text, this.place(symbols.lineAt(address)));
    });
    // Without debugging nothing stops at a fault, so each is explained as it happens.
    if (launch.noDebug) new FaultReporter(session, { debug, explanations, tell: (text) => this.reportFault(text) });
    if (launch.rtos === 'freertos' && !debug.threads.hasKernel) {
      client.warn('"rtos" is FreeRTOS, but the firmware has no pxCurrentTCB and pxReadyTasksLists.');
    }
  }

  /** Starts from reset as the configuration says. */
  async begin(): Promise<void> {
    const { runToEntryPoint: entryPoint, breakAfterReset } = this.launch.simulation;
    const { runner } = this;
    runner.announceThreads();
    if (this.launch.noDebug || (!entryPoint && !breakAfterReset)) return runner.start({ kind: 'continue' });
    if (entryPoint) {
      const failure = caught(() => {
        const locations = locationsOfFunction(this.debugger, entryPoint, 'locateEntryPoint');
        runner.start({ kind: 'to', locations, reason: 'entry' });
      });
      if (!failure) return;
      this.client.warn(`"runToEntryPoint" cannot be reached, so the CPU stands at reset. ${failure.message}`);
    }
    await runner.standAt({ reason: 'entry' });
  }

  /** A position as the client wants it. A file that is not on this computer is greyed out. */
  place(given: SourcePosition | undefined): Partial<Pick<DebugProtocol.StackFrame, 'source' | 'line' | 'column'>> {
    const position = onLine(given);
    if (!position) return {};
    const { client } = this;
    const { path: file, line = position.line } = this.locate(position) ?? {};
    const source: DebugProtocol.Source = file
      ? { name: path.basename(file), path: client.toPath(file) }
      : { name: fileName(position.file), path: position.file, presentationHint: 'deemphasize', origin: 'not found' };
    return { source, line: client.toLine(line), column: client.toColumn(Math.max(position.column, 1)) };
  }

  /** The line of the debug information that the client means by a line of a file here. Throws `InputError`. */
  recordedLine(local: string, clientLine: number): { file: string; line: number } {
    const file = this.sources.recorded(local);
    if (file === undefined) throw errors.foreignSource(path.basename(local));
    const line = this.edits.toOriginal(local, this.client.fromLine(clientLine));
    if (line === undefined) throw errors.editedLine(path.basename(local), 'Build and restart.');
    return { file, line };
  }

  /** Where a position is on this computer now, if its file is here. */
  locate(position: SourcePosition | undefined): { path: string; line: number } | undefined {
    const file = position && this.sources.local(position.file);
    return file ? { path: file, line: this.edits.toPresent(file, position.line) } : undefined;
  }

  /** The call stack as text, with paths that the client can follow. */
  backtrace(): string {
    const folder = this.launch.workspaceFolder;
    return formatBacktrace(this.debugger, (position) => {
      const { path: file, line } = this.locate(position) ?? { ...position, path: position.file };
      const isInside = folder !== undefined && file.startsWith(path.join(folder, path.sep));
      return `${isInside ? `.${path.sep}${path.relative(folder, file)}` : file}:${line}`;
    });
  }

  /** Stops the run, and writes the files that the launch asked for. */
  close(): Promise<void> {
    this.runner.end();
    return (this.closing ??= this.session.finish().catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      this.client.alert({ severity: 'error', message: error.message });
    }));
  }

  private reportFault(message: string): void {
    const place = this.locate(onLine(this.debugger.symbols.lineAt(this.session.machine.readRegister('pc'))));
    this.client.alert({ severity: 'error', message, ...place }, this.backtrace());
  }

  private report(warning: PlacedWarning): void {
    const { message, pc, functionName } = warning;
    const position = onLine(warning.position);
    this.client.say(formatWarning(warning), this.place(position));
    this.client.emit('lm3s/warning', { message, pc, functionName, ...this.locate(position) });
  }
}
