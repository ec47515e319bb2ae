import type { DebugProtocol } from '@vscode/debugprotocol';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { errors } from './errors';
import { MemoryViews } from './memory-views';
import type { AlertEvent, CustomEvents } from './protocol';
import { text } from './requests';

interface StandardEvents {
  initialized: undefined;
  terminated: undefined;
  exited: DebugProtocol.ExitedEvent['body'];
  stopped: DebugProtocol.StoppedEvent['body'];
  continued: DebugProtocol.ContinuedEvent['body'];
  output: DebugProtocol.OutputEvent['body'];
  breakpoint: DebugProtocol.BreakpointEvent['body'];
  thread: DebugProtocol.ThreadEvent['body'];
  invalidated: DebugProtocol.InvalidatedEvent['body'];
  memory: DebugProtocol.MemoryEvent['body'];
}

export type Events = StandardEvents & CustomEvents;

/** The DAP client: its capabilities, and the events that it is sent. */
export class Client {
  abilities: Partial<DebugProtocol.InitializeRequestArguments> = {};
  readonly memoryViews = new MemoryViews();
  /** It has been sent `stopped`, and has not asked to resume since. */
  believesStopped = false;
  /** Its launch had `__continued`. */
  wantsEveryContinued = false;
  private threads = new Set<number>();

  constructor(
    readonly emit: <Name extends keyof Events>(event: Name, body: Events[Name]) => void,
    /** The client is not taking what was sent. */
    readonly isCongested: () => boolean,
  ) {}

  /** Sends a `thread` event for each that has come or gone. */
  announceThreads(ids: readonly number[]): void {
    const [before, now] = [this.threads, new Set(ids)];
    this.threads = now;
    for (const threadId of before) if (!now.has(threadId)) this.emit('thread', { reason: 'exited', threadId });
    for (const threadId of now) if (!before.has(threadId)) this.emit('thread', { reason: 'started', threadId });
  }

  announceStop(body: Events['stopped']): void {
    this.believesStopped = true;
    this.emit('stopped', body);
  }

  /** DAP has `continued` only for a run that the client does not expect. Helix forgets its thread on any other. */
  announceRun(threadId: number): void {
    if (this.believesStopped || this.wantsEveryContinued)
      this.emit('continued', { threadId, allThreadsContinued: true });
    this.believesStopped = false;
  }

  /** A line of the debugger's own, for the Debug Console. */
  say(line: string, more?: Omit<Events['output'], 'output'>): void {
    this.emit('output', { category: 'console', ...more, output: `${line}\n` });
  }

  /** Also says it in the Debug Console, where `details` follow. */
  alert(alert: AlertEvent, details?: string): void {
    const { severity, message } = alert;
    const line = severity === 'warning' ? `warning: ${message}` : message;
    this.say(details ? `${line}\n${details}` : line, severity === 'error' ? { category: 'stderr' } : {});
    this.emit('lm3s/alert', alert);
  }

  warn(message: string): void {
    this.alert({ severity: 'warning', message });
  }

  toLine(line: number): number {
    return this.abilities.linesStartAt1 === false ? line - 1 : line;
  }

  fromLine(line: number): number {
    return this.abilities.linesStartAt1 === false ? line + 1 : line;
  }

  toColumn(column: number): number {
    return this.abilities.columnsStartAt1 === false ? column - 1 : column;
  }

  fromColumn(column: number): number {
    return this.abilities.columnsStartAt1 === false ? column + 1 : column;
  }

  toPath(path: string): string {
    return this.abilities.pathFormat === 'uri' ? pathToFileURL(path).href : path;
  }

  pathOf(source: DebugProtocol.Source | undefined): string {
    const path = text(source?.path, 'source.path');
    try {
      return path.startsWith('file://') ? fileURLToPath(path) : path;
    } catch {
      throw errors.badArgument('path', 'a path or a file URI');
    }
  }
}
