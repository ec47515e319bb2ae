import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { CustomEvents, CustomRequests as Requests } from '../adapter/protocol';

/** The standard events that the extension follows. */
export type Events = CustomEvents & { stopped: DebugProtocol.StoppedEvent['body'] };

export const DEBUG_TYPE = 'lm3s';

/** One debug session of ours, with typed requests and events. */
export class TrackedSession {
  /** Tells one stop from another. It is undefined while the firmware runs. */
  stop: number | undefined;
  hasEnded = false;
  private stops = 0;
  private readonly explanations = new vscode.EventEmitter<void>();
  /** VS Code has asked what the exception is, and is about to show that in a box, which takes the focus. */
  readonly onWillShowException = this.explanations.event;
  private readonly messages = new vscode.EventEmitter<DebugProtocol.Event>();
  /** What has been typed in the Debug Console and not yet answered. It may change the machine. */
  private readonly typed = new Set<number>();

  constructor(
    readonly debugSession: vscode.DebugSession,
    /** Called when it stops, resumes, or is changed while stopped. */
    readonly noteChange: () => void,
  ) {}

  get name(): string {
    return this.debugSession.name;
  }

  get isRunning(): boolean {
    return this.stop === undefined;
  }

  /** Rejects with the adapter's message. */
  async request<Name extends keyof Requests>(
    name: Name,
    ...args: object extends Requests[Name]['arguments'] ? [] : [Requests[Name]['arguments']]
  ): Promise<Requests[Name]['result']> {
    return this.debugSession.customRequest(name, args[0] ?? {});
  }

  on<Name extends keyof Events>(name: Name, listener: (body: Events[Name]) => void): vscode.Disposable {
    return this.messages.event(({ event, body }) => event === name && listener(body));
  }

  noteRequest({ seq, command, arguments: args }: DebugProtocol.Request): void {
    if (command === 'evaluate' && args?.context === 'repl') this.typed.add(seq);
  }

  noteResponse({ request_seq, command, success }: DebugProtocol.Response): void {
    if (command === 'exceptionInfo' && success) this.explanations.fire();
    if (this.typed.delete(request_seq)) this.noteChange();
  }

  noteEvent(message: DebugProtocol.Event): void {
    if (message.event === 'stopped') this.setStop(++this.stops);
    else if (message.event === 'continued') this.setStop(undefined);
    else if (message.event === 'invalidated') this.noteChange();
    else if (message.event === 'terminated') this.hasEnded = true;
    this.messages.fire(message);
  }

  private setStop(stop: number | undefined): void {
    this.stop = stop;
    this.noteChange();
  }
}
