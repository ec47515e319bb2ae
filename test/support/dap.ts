import { DebugClient } from '@vscode/debugadapter-testsupport';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { register } from 'node:module';
import { PassThrough } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { serveDap } from '../../src/adapter/serve';

// The host loads some of its parts with import(), which the require hook does not see.
register('tsx/esm', pathToFileURL(__filename), { data: {} });

/** The number of the line that has `@name` in a comment. */
export function lineOf(file, marker) {
  const index = readFileSync(file, 'utf8')
    .split('\n')
    .findIndex((line) => new RegExp(`@${marker}\\b`).test(line));
  assert.ok(index >= 0, `no @${marker} in ${file}`);
  return index + 1;
}

const open = new Set();

/** Disconnects every client. Pass it to `afterEach`. */
export async function closeClients() {
  for (const client of open) await client.close();
}

/** A DAP client. It talks to an adapter in this process, unless it is given the streams of another. */
export class Client extends DebugClient {
  /** Every event so far. */
  events = [];

  constructor(streams = undefined) {
    super('node', '', 'lm3s');
    this.defaultTimeout = 30_000;
    this.toAdapter = streams?.input ?? new PassThrough();
    const fromAdapter = streams?.output ?? new PassThrough();
    this.served = streams ? undefined : serveDap(this.toAdapter, fromAdapter);
    this.connect(fromAdapter, this.toAdapter);
    open.add(this);
  }

  emit(name, event) {
    this.events.push(event);
    return super.emit(name, event);
  }

  /** Gives the body of the response, and throws the message of a failure. */
  async ask(command, args = {}) {
    return (await this.send(command, args)).body;
  }

  /** Launches, and leaves the CPU waiting for `configurationDone`. It does not pace unless told to. */
  async open(configuration, abilities = {}) {
    await this.ask('initialize', { adapterID: 'lm3s', linesStartAt1: true, columnsStartAt1: true, ...abilities });
    await this.ask('launch', { type: 'lm3s', request: 'launch', name: 'test', realtime: false, ...configuration });
    return this;
  }

  /** Sends a request that sets the machine going, and gives the body of the `stopped` or `exited` event that ends it. */
  async go(command, args = {}) {
    let listener;
    const ended = new Promise((resolve) => (listener = ({ body }) => resolve(body)));
    for (const name of ['stopped', 'exited']) this.on(name, listener);
    try {
      await this.ask(command, { threadId: 1, ...args });
      return await ended;
    } finally {
      for (const name of ['stopped', 'exited']) this.off(name, listener);
    }
  }

  /** Each is a line number, a marker for `lineOf`, or an object with either as its `line`. */
  async breakAt(path, ...lines) {
    const breakpoints = lines
      .map((each) => (typeof each === 'object' ? each : { line: each }))
      .map((each) => ({ ...each, line: typeof each.line === 'string' ? lineOf(path, each.line) : each.line }));
    return (await this.ask('setBreakpoints', { source: { path }, breakpoints })).breakpoints;
  }

  async stack(threadId = 1) {
    return (await this.ask('stackTrace', { threadId })).stackFrames;
  }

  async names(threadId = 1) {
    return (await this.stack(threadId)).map(({ name }) => name);
  }

  async top() {
    return (await this.ask('stackTrace', { threadId: 1, levels: 1 })).stackFrames[0];
  }

  async value(expression, frameId = undefined) {
    return (await this.ask('evaluate', { expression, frameId, context: 'repl' })).result;
  }

  async number(expression, frameId = undefined) {
    return parseInt(await this.value(expression, frameId));
  }

  /** By name. */
  async children(variablesReference, page = {}) {
    const { variables } = await this.ask('variables', { variablesReference, ...page });
    return Object.fromEntries(variables.map((variable) => [variable.name, variable]));
  }

  /** The variables reference of a scope, in the innermost frame unless another is given. */
  async scope(name, frameId = undefined) {
    const { scopes } = await this.ask('scopes', { frameId: frameId ?? (await this.top()).id });
    return scopes.find((scope) => scope.name === name).variablesReference;
  }

  bodies(name) {
    return this.events.filter(({ event }) => event === name).map(({ body }) => body);
  }

  output(category = 'stdout') {
    return this.bodies('output')
      .flatMap((body) => (body.category === category ? body.output : []))
      .join('');
  }

  /** For a test that ends the adapter in another way than by `disconnect`. */
  abandon() {
    open.delete(this);
  }

  async close() {
    if (!open.delete(this)) return;
    await this.ask('disconnect');
    await this.served;
  }
}

export const launch = (configuration, abilities = {}) => new Client().open(configuration, abilities);
