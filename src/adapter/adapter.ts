import { DebugSession, Event, Response } from '@vscode/debugadapter';
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Writable } from 'node:stream';
import type { ResumeAction } from '../debugger/debugger';
import { InputError, Listeners } from '../engine';
import { Client } from './client';
import type { Debuggee } from './debuggee';
import { describeBug, errors, INPUT_ERROR_ID, INTERNAL_ERROR_ID, NotStoppedError, RequestError } from './errors';
import { type Handlers, withoutNulls } from './requests';

const CONGESTED_BYTES = 4 << 20;
/** The failure of any other request is shown where it was asked for, and needs no pop-up. */
const SHOWN_FAILURES = ['launch', 'attach', 'restart', 'stepOut', 'goto'];
/** The response to one of these tells the client that the firmware runs. */
const RESUMING = ['continue', 'next', 'stepIn', 'stepOut', 'stepBack', 'reverseContinue'];

/** A group of handlers. It is called once for each client, and may keep state and add listeners. */
export type Topic = (adapter: Adapter) => Handlers;

type Handler = (args: unknown, next?: Handler) => unknown;

/** Serves one DAP client. It answers requests one at a time, in order, between the slices in which the firmware runs. */
export class Adapter extends DebugSession {
  readonly client: Client;
  /** There is a new machine, at its first instruction. A restart makes another. */
  readonly onLaunch = new Listeners<Debuggee>();
  /** Resolves when the client has gone and all is closed. */
  readonly ended: Promise<void>;
  current: Debuggee | undefined;
  private readonly handlers = new Map<string, Handler>();
  private queue = Promise.resolve();
  private deferred: (() => unknown)[] = [];
  private markEnded = (): void => undefined;

  constructor(topics: readonly Topic[], output: Writable) {
    super();
    const isCongested = (): boolean => output.writableLength > CONGESTED_BYTES;
    this.client = new Client((event, body) => this.sendEvent(new Event(event, body)), isCongested);
    this.ended = new Promise((resolve) => (this.markEnded = resolve));
    for (const topic of topics) {
      for (const [command, handler] of Object.entries(topic(this))) {
        const next = this.handlers.get(command);
        this.handlers.set(command, (args) => (handler as Handler)(args, next));
      }
    }
  }

  /** Throws unless there is one. */
  get debuggee(): Debuggee {
    if (!this.current) throw errors.notLaunched();
    return this.current;
  }

  /** The debuggee, for reading or changing its machine. Throws during a step back, when that must not be done. */
  get settled(): Debuggee {
    if (this.debuggee.debugger.isRewinding) throw errors.rewinding();
    return this.debuggee;
  }

  /** Defers an action until the present request has been answered. The next request waits for it. */
  afterResponse(action: () => unknown): void {
    this.deferred.push(action);
  }

  /** Throws if the action cannot start. The machine moves once the present request has been answered. */
  move(action: ResumeAction, thread?: number): void {
    const { runner } = this.debuggee;
    runner.prepare(action);
    this.afterResponse(() => runner.drive(thread));
  }

  /** Gives the body of the response to a request, or a promise of it. */
  handle(command: string, args: object): unknown {
    const handler = this.handlers.get(command);
    if (!handler) throw errors.unknownRequest(command);
    return handler(args);
  }

  override shutdown(): void {
    this.enqueue(async () => {
      await this.current?.close();
      this.markEnded();
    });
  }

  protected override dispatchRequest(request: DebugProtocol.Request): void {
    this.enqueue(() => this.answer(request));
  }

  private enqueue(job: () => Promise<void>): void {
    this.queue = this.queue.then(job).catch((error) => this.client.say(describeBug(error), { category: 'stderr' }));
  }

  private async answer(request: DebugProtocol.Request): Promise<void> {
    const response: DebugProtocol.Response = new Response(request);
    try {
      response.body = await this.handle(request.command, withoutNulls(request.arguments ?? {}) as object);
      if (RESUMING.includes(request.command)) this.client.believesStopped = false;
    } catch (error) {
      const isExpected = error instanceof InputError;
      const id = error instanceof RequestError ? error.id : isExpected ? INPUT_ERROR_ID : INTERNAL_ERROR_ID;
      const message = isExpected ? error.message : describeBug(error);
      // As a variable, so that braces in the text are not taken for placeholders.
      const format = message.includes('{') ? { format: '{_text}', variables: { _text: message } } : { format: message };
      Object.assign(response, { success: false, message: error instanceof NotStoppedError ? 'notStopped' : message });
      const isTestRefused = isExpected && request.command === 'launch' && request.arguments?.__test !== undefined;
      const showUser = SHOWN_FAILURES.includes(request.command) && !isTestRefused;
      response.body = { error: { id, ...format, showUser } };
    }
    this.sendResponse(response);
    for (const action of this.deferred.splice(0)) await action();
  }
}
