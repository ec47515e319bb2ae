import type { Socket } from 'node:net';
import { watchForTrouble } from '../debugger/checks/trouble';
import type { Halt } from '../debugger/control/halt';
import { DebugServer } from '../host/sockets/debug-server';
import type { Session } from '../session/session';
import { Connection } from './connection';
import { Driver } from './driver';
import { Stub } from './stub';

/** Firmware may fault on purpose, or in a loop. */
const MOST_TROUBLES_TOLD = 10;

/** `script` is the end of the script, and `killed` is at GDB's wish. */
export type GdbEnding = { readonly failure?: string } & (
  { readonly reason: 'exit'; readonly status: number } | { readonly reason: 'script' | 'killed' | 'time' | 'stopped' }
);

/** A run under GDB's remote protocol. It waits at reset, and goes on from one client to the next. */
export class GdbServer {
  private readonly server = new DebugServer({
    connected: (socket) => void this.serve(socket).catch((error: Error) => this.fail(error)),
    released: () => {
      this.stub?.close();
      this.stub = undefined;
    },
  });
  private stub: Stub | undefined;
  private ending: GdbEnding | undefined;
  private script: { failure?: string } | undefined;
  private bug: Error | undefined;
  private readonly told = new Set<string>();

  /** Throws `InputError` if the port cannot be had. */
  static async open(session: Session, port: number): Promise<GdbServer> {
    const gdb = new GdbServer(session, new Driver(session, await session.symbols()));
    await gdb.server.listen(session, port);
    return gdb;
  }

  private constructor(
    private readonly session: Session,
    private readonly driver: Driver,
  ) {
    const { machine, script } = session;
    driver.onHalt.add((halt) => this.halted(halt));
    watchForTrouble(driver.debug, ({ kind, fault, explain }) => {
      const key = `${kind} ${fault?.cause} ${fault?.pc}`;
      const isShownAsStop = kind === 'lockup' || driver.debug.filters.settings.faults;
      if (kind === 'reset' || isShownAsStop || this.told.has(key) || this.told.size === MOST_TROUBLES_TOLD) return;
      this.told.add(key);
      this.say(explain());
    });
    script?.runner.onResult.add(({ typed, failure }) => {
      if (!typed) {
        this.script = { failure };
        machine.cpu.hooks.halt(this);
      }
      if (failure !== undefined) this.stub?.print(failure);
    });
  }

  /** Ends with the firmware, with a script that passes, at `until`, or when GDB kills it. It closes the port. */
  async run(signal: AbortSignal, until = Infinity): Promise<GdbEnding> {
    const stop = (): void => this.end({ reason: 'stopped' });
    signal.addEventListener('abort', stop);
    try {
      if (!signal.aborted) await this.driver.run(until);
      if (this.bug) throw this.bug;
      const ending = this.ending ?? { reason: signal.aborted ? 'stopped' : 'time' };
      this.stub?.reportExit(ending.reason === 'exit' ? ending.status : 0);
      return { ...ending, ...this.script };
    } finally {
      signal.removeEventListener('abort', stop);
      this.server.close();
    }
  }

  private async serve(socket: Socket): Promise<void> {
    const { server, driver } = this;
    const connection = new Connection(socket);
    let stub: Stub | undefined;
    await connection.serve({
      packet: (text) => {
        server.claim(socket);
        this.stub = stub ??= new Stub(connection, this.session, driver, {
          kill: () => this.end({ reason: 'killed' }),
          detach: () => {
            server.dismiss(socket);
            driver.resume({ kind: 'continue' });
          },
        });
        return stub.answer(text);
      },
      interrupt: () => stub?.isWaiting && this.halted(driver.pause()),
    });
    server.dismiss(socket);
  }

  private halted(halt: Halt): void {
    const { stub, script } = this;
    if (halt.reason === 'exit') return this.end({ reason: 'exit', status: halt.exitStatus ?? 0 });
    // A failed `expect` is worth a look, if someone is there to look.
    if (halt.reason === 'requested' && script && !(script.failure && stub)) return this.end({ reason: 'script' });
    if (stub?.isWaiting) return stub.report(halt);
    this.say(`${halt.description ?? 'The CPU has stopped.'}\nIt waits for GDB.`);
  }

  private say(text: string): void {
    if (this.stub?.isWaiting) this.stub.print(text);
    else this.session.frontEnd.notice(text);
  }

  private end(ending: GdbEnding): void {
    this.ending ??= ending;
    this.driver.end();
  }

  private fail(error: Error): void {
    this.bug ??= error;
    this.driver.end();
  }
}
