import type { Debugger, ResumeAction } from '../debugger/debugger';
import type { Halt } from '../debugger/control/halt';
import { regionsOf } from '../debugger/hardware/memory';
import { ThreadRegisters } from '../debugger/rtos/thread-registers';
import { CPU_THREAD } from '../debugger/rtos/threads';
import { InputError } from '../engine';
import type { RunController } from '../session/run/run-controller';
import type { Session } from '../session/session';
import type { Connection } from './connection';
import { describeMemory, describeRegion, describeThreads, HOST_INFO, TARGET_DESCRIPTION } from './descriptions';
import { monitor } from './monitor';
import { fromBinary, PACKET_LIMIT, toHex } from './packets';
import { MOST_POINTS, Points } from './points';

// prettier-ignore
const FEATURES = [
  `PacketSize=${PACKET_LIMIT.toString(16)}`, 'QStartNoAckMode+', 'swbreak+', 'hwbreak+', 'vContSupported+',
  'qXfer:features:read+', 'qXfer:memory-map:read+', 'qXfer:threads:read+', 'ReverseStep+', 'ReverseContinue+',
].join(';');

const Signal = { Interrupt: '02', Trap: '05', Fault: '0b' } as const;
const OK = 'OK';
const FAILED = 'E01';

/** Nothing if the answer is a stop, which comes later. */
type Reply = string | undefined;
type Handler = (...fields: string[]) => Reply | Promise<Reply>;

const number = (digits: string): number => parseInt(digits, 16);
const wordOf = (digits: string): number => Buffer.from(digits, 'hex').readUInt32LE();
const digitsOf = (word: number | undefined): string =>
  word === undefined ? 'xxxxxxxx' : toHex(new Uint8Array(Uint32Array.of(word).buffer));

/** `N` stands for a number, and `B` for bytes in hexadecimal. */
const pattern = (text: string): RegExp =>
  new RegExp(`^${text.replaceAll('<N>', '([\\da-fA-F]{1,8})').replaceAll('<B>', '((?:[\\da-fA-F]{2})*)')}$`, 's');

/** Answers the packets of one GDB connection. */
export class Stub {
  /** All that this GDB has set. */
  readonly points: Points;
  /** GDB waits for a stop. */
  isWaiting = false;
  private readonly commands: readonly (readonly [RegExp, Handler])[];
  /** The threads that `Hg` has chosen for registers, and `Hc` for `s` packets. */
  private selected = { g: CPU_THREAD, c: CPU_THREAD };
  private lastStepped: number | undefined;
  /** The user steps the CPU, and not the task that it runs. */
  private followsCpu = false;
  private isExtended = false;
  private clientFeatures = '';

  constructor(
    private readonly connection: Connection,
    private readonly session: Session,
    private readonly debug: Debugger,
    private readonly controller: RunController,
    private readonly detach: () => void,
  ) {
    this.points = new Points(debug.breakpoints);
    this.commands = Object.entries({ ...this.general(), ...this.inspection(), ...this.execution() }).map(
      ([text, handler]) => [pattern(text), handler],
    );
  }

  /** An empty answer says that a packet is not known. */
  async answer(packet: string): Promise<void> {
    this.isWaiting = false;
    this.controller.pause();
    const [form, handler] = this.commands.find(([each]) => each.test(packet)) ?? [];
    let reply: Reply = /^([GHmMpPTX]|[Zz][0-4]|vFlash|vCont;)/.test(packet) ? FAILED : '';
    try {
      if (form && handler) reply = await handler(...(form.exec(packet) ?? []).slice(1));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (packet.startsWith('qRcmd')) this.connection.print(error.message);
      reply = FAILED;
    }
    if (reply !== undefined) this.connection.send(reply);
  }

  /** Call when the machine stops while GDB waits. */
  report(halt: Halt): void {
    if (halt.description && (halt.reason === 'exception' || halt.reason === 'breakpoint')) this.print(halt.description);
    this.connection.send(this.stopReply(halt));
    this.isWaiting = false;
  }

  reportExit(status: number): void {
    if (this.isWaiting) this.connection.send(`W${toHex(Uint8Array.of(status))}`);
    this.isWaiting = false;
  }

  print(text: string): void {
    if (this.isWaiting) this.connection.print(text);
  }

  private general(): Record<string, Handler> {
    const { debug, connection } = this;
    const kill = (): Reply => void this.controller.end({ reason: 'killed' });
    const documents: Record<string, () => string> = {
      'features:read:target.xml': () => TARGET_DESCRIPTION,
      'memory-map:read:': () => describeMemory(debug.machine.memoryMap),
      'threads:read:': () => describeThreads(debug.threads.list()),
    };
    return {
      'qSupported(.*)': (features) => ((this.clientFeatures = features), FEATURES),
      QStartNoAckMode: () => ((connection.acknowledges = false), OK),
      '!': () => ((this.isExtended = true), OK),
      // LLDB's own. It must hear that a watchpoint stops before its access, or it never steps over that.
      qHostInfo: () => HOST_INFO,
      'qWatchpointSupportInfo:?': () => `num:${MOST_POINTS};`,
      'qMemoryRegionInfo:<N>': (address) => describeRegion(debug.machine.memoryMap, number(address)),
      'qAttached.*': () => '1',
      'qSymbol:.*': () => OK,
      'qXfer:(features:read:target\\.xml|memory-map:read:|threads:read:):<N>,<N>': (name, offset, length) => {
        const rest = documents[name]().slice(number(offset));
        const piece = rest.slice(0, Math.min(number(length), PACKET_LIMIT / 2));
        return `${piece === rest ? 'l' : 'm'}${piece}`;
      },
      'qRcmd,<B>': async (line) => {
        const text = await monitor(Buffer.from(line, 'hex').toString(), this.session, debug);
        if (text !== undefined) connection.print(text);
        return OK;
      },
      'D(?:;.*)?': () => {
        connection.send(OK);
        return void this.detach();
      },
      k: kill,
      // In extended mode, `run` kills before it starts anew.
      'vKill;.*': () => {
        connection.send(OK);
        return this.isExtended ? undefined : kill();
      },
    };
  }

  private inspection(): Record<string, Handler> {
    const { debug } = this;
    const { machine } = debug;
    const registers = (): ThreadRegisters => new ThreadRegisters(debug, this.selected.g);
    const write = (address: string, length: string, bytes: Uint8Array): Reply => {
      if (bytes.length !== number(length)) return FAILED;
      if (bytes.length > 0) debug.target.write(number(address), bytes);
      return OK;
    };
    const [{ length: flashSize, pageSize = 1 }] = regionsOf(machine.memoryMap);
    const writeFlash = (address: number, length: number, bytes?: Uint8Array): Reply => {
      if (address + length > flashSize) return FAILED;
      machine.writeMemory(address, bytes ?? new Uint8Array(length).fill(0xff));
      return OK;
    };
    return {
      qC: () => `QC${this.selected.g.toString(16)}`,
      qfThreadInfo: () => `m${debug.threads.list().map(({ id }) => id.toString(16))}`,
      qsThreadInfo: () => 'l',
      'T<N>': (thread) => (this.threadOf(thread), OK),
      'H([gc])(?:-1|<N>)': (use, thread) => {
        if (use === 'c' || number(thread) > 0) this.selected[use as 'g' | 'c'] = this.threadOf(thread);
        return OK;
      },
      g: () => {
        const all = registers();
        return ThreadRegisters.names.map((_, index) => digitsOf(all.read(index))).join('');
      },
      [`G([\\da-fA-F]{${8 * ThreadRegisters.names.length}})`]: (digits) => {
        const [all, values] = [registers(), (digits.match(/.{8}/g) ?? []).map(wordOf)];
        // SP is also MSP or PSP, whose old value must not undo it.
        const changed = [...values.entries()].filter(([index, value]) => value !== all.read(index));
        for (const [index, value] of changed) this.setRegister(index, value);
        return OK;
      },
      'p<N>': (index) => digitsOf(registers().read(number(index))),
      'P<N>=([\\da-fA-F]{8})': (index, value) => (this.setRegister(number(index), wordOf(value)), OK),
      'm<N>,<N>': (address, length) =>
        toHex(machine.readMemory(number(address), Math.min(number(length), PACKET_LIMIT / 2))) || FAILED,
      'M<N>,<N>:<B>': (address, length, data) => write(address, length, Buffer.from(data, 'hex')),
      'X<N>,<N>:(.*)': (address, length, data) => write(address, length, fromBinary(data)),
      'vFlashErase:<N>,<N>': (address, length) =>
        (number(address) | number(length)) % pageSize === 0 ? writeFlash(number(address), number(length)) : FAILED,
      'vFlashWrite:<N>:(.*)': (address, data) => writeFlash(number(address), fromBinary(data).length, fromBinary(data)),
      // As under OpenOCD, new firmware starts from a reset.
      vFlashDone: () => (debug.reset(), OK),
    };
  }

  private execution(): Record<string, Handler> {
    const { debug, points } = this;
    const step = (thread: number): Reply => this.resume({ kind: 'in', byInstruction: true, thread });
    const jump = (address?: string): void =>
      void (address && this.setRegister(ThreadRegisters.names.indexOf('pc'), number(address)));
    return {
      '\\?': () => this.stopReply({ reason: 'entry' }),
      'Z([0-4]),<N>,<N>': (type, address, length) => (points.insert(+type, number(address), number(length)), OK),
      'z([0-4]),<N>,<N>': (type, address, length) => (points.remove(+type, number(address), number(length)), OK),
      // A signal means nothing to the chip.
      '(?:c|C\\w\\w;?)<N>?': (address) => (jump(address), this.resume({ kind: 'continue' })),
      '(?:s|S\\w\\w;?)<N>?': (address) => (jump(address), step(this.selected.c)),
      'vCont\\?': () => 'vCont;c;C;s;S',
      'vCont((?:;(?:[cs]|[CS]\\w\\w)(?::-?[\\da-fA-F]{1,8})?){1,256})': (actions) => {
        const stepping = /;(?:s|S\w\w)(?::(\w+))?/.exec(actions);
        return stepping ? step(this.threadOf(stepping[1])) : this.resume({ kind: 'continue' });
      },
      bc: () => this.resume({ kind: 'reverse' }),
      bs: () => this.resume({ kind: 'back', byInstruction: true }),
      'vRun;.*': () => (debug.reset(), this.stopReply({ reason: 'entry' })),
    };
  }

  /** The ids for "any thread" and "all threads" stand for the CPU. */
  private threadOf(digits: string | undefined): number {
    const thread = number(digits ?? '0') || CPU_THREAD;
    if (!this.debug.threads.list().some(({ id }) => id === thread))
      throw new InputError(`There is no thread ${thread}.`);
    return thread;
  }

  private setRegister(index: number, value: number): void {
    const { debug } = this;
    const pc = debug.machine.readRegister('pc');
    new ThreadRegisters(debug, this.selected.g).write(index, value);
    if (debug.machine.readRegister('pc') !== pc) debug.noteJump();
  }

  private resume(action: ResumeAction): Reply {
    this.isWaiting = true;
    this.lastStepped = action.kind === 'in' ? action.thread : action.kind === 'back' ? this.selected.g : undefined;
    return void this.controller.resume(action);
  }

  /** GDB ends a `next` or a `finish` only in the thread that began it, so the choice between CPU and task must last. */
  private stoppedThread({ reason }: Halt): number {
    const { threads } = this.debug;
    const running = threads.list().find(({ id, task }) => task?.state === 'running' && threads.frameOf(id)?.isLive);
    if (reason === 'step') this.followsCpu = this.lastStepped === CPU_THREAD && running !== undefined;
    return running && !this.followsCpu ? running.id : CPU_THREAD;
  }

  private stopReply(halt: Halt): string {
    const thread = (this.selected.g = this.stoppedThread(halt));
    const isFault = halt.reason === 'exception' && !halt.isPlainReset;
    const signal = isFault ? Signal.Fault : halt.reason === 'pause' ? Signal.Interrupt : Signal.Trap;
    const reason = halt.reason === 'start of history' ? 'replaylog:begin;' : this.points.reasonFor(halt);
    const isUnderstood = !reason.includes('break') || this.clientFeatures.includes(`${reason.slice(0, -2)}+`);
    return `T${signal}${isUnderstood ? reason : ''}thread:${thread.toString(16)};`;
  }
}
