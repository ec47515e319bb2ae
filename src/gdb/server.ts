import type { Socket } from 'node:net';
import type { Halt } from '../debugger/control/halt';
import { Debugger } from '../debugger/debugger';
import { DebugServer } from '../host/sockets/debug-server';
import * as explanations from '../session/reports/explanations';
import { FaultReporter } from '../session/reports/faults';
import type { Ending } from '../session/run/ending';
import { RunController } from '../session/run/run-controller';
import type { Session } from '../session/session';
import { Connection } from './connection';
import { Stub } from './stub';

/** GDB's users expect a fault to go on into its handler. */
function passFaults({ filters }: Debugger): void {
  filters.settings = { ...filters.settings, faults: false, resets: false };
}

/** A run under GDB's remote protocol. It waits at reset, and goes on from one client to the next. */
export class GdbServer {
  private readonly server = new DebugServer({
    connected: (socket) => void this.serve(socket).catch((error: Error) => this.fail(error)),
    released: () => {
      this.stub?.points.clear();
      this.stub = undefined;
      passFaults(this.debug);
    },
  });
  private stub: Stub | undefined;
  private readonly controller: RunController;
  private bug: Error | undefined;

  /** Throws `InputError` if the port cannot be had. */
  static async open(session: Session, port: number): Promise<GdbServer> {
    const gdb = new GdbServer(session, new Debugger({ machine: session.machine, symbols: await session.symbols() }));
    await gdb.server.listen(session, port);
    return gdb;
  }

  private constructor(
    private readonly session: Session,
    private readonly debug: Debugger,
  ) {
    this.controller = new RunController(session, { debug, haltsAfterScript: true, haltsBeforeAccess: true });
    this.controller.onHalt.add((halt) => this.halted(halt));
    passFaults(debug);
    new FaultReporter(session, { debug, explanations, tell: (text, backtrace) => this.say(`${text}\n${backtrace}`) });
    session.script?.runner.onResult.add(({ failure }) => failure !== undefined && this.stub?.print(failure));
  }

  /** Ends with the firmware, with a script that passes, at `until`, or when GDB kills it. It closes the port. */
  async run(signal: AbortSignal, until = Infinity): Promise<Ending> {
    try {
      const ending = await this.controller.run(signal, until);
      if (this.bug) throw this.bug;
      this.stub?.reportExit(ending.reason === 'exit' ? ending.status : 0);
      return ending;
    } finally {
      this.server.close();
    }
  }

  private async serve(socket: Socket): Promise<void> {
    const { server, controller } = this;
    const connection = new Connection(socket);
    let stub: Stub | undefined;
    const detach = (): void => {
      server.dismiss(socket);
      controller.resume({ kind: 'continue' });
    };
    await connection.serve({
      packet: (text) => {
        server.claim(socket);
        this.stub = stub ??= new Stub(connection, this.session, this.debug, controller, detach);
        return stub.answer(text);
      },
      interrupt: () => stub?.isWaiting && this.halted(controller.pause()),
    });
    server.dismiss(socket);
  }

  private halted(halt: Halt): void {
    const { stub, controller } = this;
    const script = controller.scriptResult;
    if (halt.reason === 'exit') return controller.end({ reason: 'exit', status: halt.exitStatus ?? 0 });
    // The script's end ends the run, except that a failure is left for a connected GDB to inspect.
    if (halt.reason === 'requested' && script && !(script.failure && stub)) return controller.end({ reason: 'script' });
    if (stub?.isWaiting) return stub.report(halt);
    this.say(`${halt.description ?? 'The CPU has stopped.'}\nIt waits for GDB.`);
  }

  private say(text: string): void {
    if (this.stub?.isWaiting) this.stub.print(text);
    else this.session.frontEnd.notice(text);
  }

  private fail(error: Error): void {
    this.bug ??= error;
    this.controller.end({ reason: 'stopped' });
  }
}
