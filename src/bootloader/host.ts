import type { Machine } from '../machine/machine';
import { Listeners, MICROSECOND, MILLISECOND, SECOND } from '../engine';
import { decodeHostByte, decodeLoaderByte, newProtocolState, statusIn } from './conversation';
import { type HostLink, linksOf } from './link';
import { ACK, COMMANDS, LARGEST_PACKET, NAK, packetOf, type Port, SYNC } from './protocol';

export const DEFAULT_SPI_HERTZ = 500e3;
/** How long to wait for firmware to listen, and then to answer. */
const TIMEOUT = SECOND;
/** DOWNLOAD is answered when the pages are erased, and all 256 take over 5 s. */
const ERASE_TIMEOUT = 10 * SECOND;
/** For an answer that may well not come. */
const SHORT_TIMEOUT = 20 * MILLISECOND;
const TURNAROUND = 10 * MICROSECOND;
/** The interval of checks that firmware listens, and the longest between the zeros that clock out an SSI answer. */
const POLL = 200 * MICROSECOND;
const SYNC_TRIES = 3;

export type Job =
  /** With `ifNeeded`, only for a loader that is timing its pin. */
  | { readonly kind: 'sync'; readonly ifNeeded?: boolean }
  | { readonly kind: 'packet'; readonly data: readonly number[] }
  | { readonly kind: 'raw'; readonly bytes: readonly number[] };

export interface Outcome {
  answer?: 'ack' | 'nak';
  status?: number;
  /** Why the job could not be done. */
  problem?: string;
}

/** `clearing` completes a packet that earlier raw bytes left open, before the job's own bytes. */
type Stage = 'idle' | 'waiting' | 'clearing' | 'syncing' | 'sending' | 'closing';

/**
 * The host's side of the protocol. It runs jobs in turn inside the machine, on plain state and one alarm, so it is
 * deterministic and steps back with the machine.
 */
export class LoaderHost {
  readonly onDone = new Listeners();
  private readonly serial = this.machine.board.serialPorts[0];
  private readonly lines = linksOf(this.machine, () => this.state.spiHertz);
  private readonly alarm = this.machine.engine.scheduler.alarm(() => this.proceed());
  private readonly state = {
    port: 'uart0' as Port,
    spiHertz: DEFAULT_SPI_HERTZ,
    corruptsNext: false,
    jobs: [] as Job[],
    /** How many jobs have ended, which is also the ticket of the first in the queue. */
    ended: 0,
    outcomes: {} as Record<number, Outcome>,
    /** The outcome of the current job, or else of the last. */
    outcome: {} as Outcome,
    talk: newProtocolState(),
    stage: 'idle' as Stage,
    since: 0,
    timeout: 0,
    tries: 0,
    /** Words that the SPI master is moving for this host. */
    words: 0,
  };

  constructor(private readonly machine: Machine) {
    const { engine, board, chip } = machine;
    const state = engine.state.add('loader.host', this.state);
    this.serial.onByte.add((byte) => state.port === 'uart0' && this.receive(byte));
    board.spiHost?.onWord.add((word) => {
      if (state.words === 0) return;
      state.words--;
      this.receive(word);
    });
    chip.system.onReset.add(() => {
      if (state.stage === 'sending') this.close(this.isAnswered ? undefined : 'the chip was reset before it answered');
      state.talk = newProtocolState();
    });
  }

  get port(): Port {
    return this.state.port;
  }

  get isBusy(): boolean {
    return this.state.jobs.length > 0;
  }

  /** Whether a job is waiting behind the current one. */
  get hasQueue(): boolean {
    return this.state.jobs.length > 1;
  }

  /** The loader's answer to the last job, if it gave one. */
  get answer(): Outcome['answer'] {
    return this.state.outcome.answer;
  }

  get corruptsNext(): boolean {
    return this.state.corruptsNext;
  }

  /** Call only while idle. */
  usePort(port: Port, spiHertz = this.state.spiHertz): void {
    if (port !== this.port) this.state.talk = newProtocolState();
    Object.assign(this.state, { port, spiHertz });
  }

  corruptNextChecksum(): void {
    this.state.corruptsNext = true;
  }

  /** Gives a ticket for `collect`. */
  submit(job: Job): number {
    const { state } = this;
    const ticket = state.ended + state.jobs.push(Object.freeze(job)) - 1;
    if (state.stage === 'idle') this.begin();
    return ticket;
  }

  /** Gives the outcome once, when the job has ended. */
  collect(ticket: number): Outcome | undefined {
    const outcome = this.state.outcomes[ticket] as Outcome | undefined;
    Reflect.deleteProperty(this.state.outcomes, ticket);
    return outcome;
  }

  private get line(): HostLink {
    return this.lines[this.port];
  }

  private get job(): Job {
    return this.state.jobs[0];
  }

  /** The loader is timing its pin, for auto-baud. */
  private get isTiming(): boolean {
    return this.port === 'uart0' && this.serial.sender.recipient === 'gpio';
  }

  private get isAnswered(): boolean {
    const { talk, stage, outcome } = this.state;
    return stage === 'syncing' ? outcome.answer !== undefined : talk.unanswered.length === 0 && !talk.reply;
  }

  private enter(stage: Stage, timeout: number): void {
    Object.assign(this.state, { stage, timeout, since: this.machine.clock.time });
    this.alarm.afterTime(TURNAROUND);
  }

  private begin(): void {
    this.state.outcome = {};
    this.state.tries = 0;
    this.enter('waiting', TIMEOUT);
  }

  private send(bytes: readonly number[]): void {
    const { state } = this;
    if (state.stage !== 'syncing') for (const byte of bytes) decodeHostByte(state.talk, byte);
    if (state.port === 'ssi0') state.words += bytes.length;
    this.line.send(bytes);
  }

  private receive(byte: number): void {
    const { state } = this;
    if (state.stage === 'idle' || state.stage === 'waiting' || state.stage === 'closing') return;
    const decoded = decodeLoaderByte(state.talk, byte);
    if (decoded?.kind === 'ack' || decoded?.kind === 'nak') state.outcome.answer = decoded.kind;
    if (decoded?.kind === 'status') state.outcome.status = statusIn(decoded.bytes);
    if (decoded) this.alarm.afterTime(TURNAROUND);
  }

  private proceed(): void {
    const { state, line } = this;
    const waited = this.machine.clock.time - state.since;
    if (state.stage === 'waiting') return this.awaitListener(waited);
    if (line.isSending() && (line.isListening() || this.port === 'ssi0')) {
      state.since = this.machine.clock.time;
      return this.alarm.afterTime(line.byteTime());
    }
    if (state.stage === 'closing') return this.end();
    if (this.isAnswered) return this.answered();
    const left = state.timeout + 8 * line.byteTime() - waited;
    if (left <= 0) return this.unanswered();
    if (this.port === 'uart0') return this.alarm.afterTime(left + TURNAROUND);
    // An SSI slave sends only while the master does, so clock out a zero.
    this.send([0]);
    this.alarm.afterTime(2 * line.byteTime() + Math.min(POLL, waited / 4));
  }

  /** Firmware gets one more `POLL` after it is first seen to listen, to finish setting up. */
  private awaitListener(waited: number): void {
    const { state } = this;
    const hadToWait = state.tries > 0;
    state.tries = Number(!this.line.isListening());
    if (state.tries === 0 && !hadToWait) return this.start();
    if (waited <= TIMEOUT) return this.alarm.afterTime(POLL);
    this.close(`no firmware listens on ${this.port}`);
  }

  private start(): void {
    const { job, state } = this;
    this.serial.isBorrowed = this.port === 'uart0';
    if (job.kind === 'raw') return this.transmit(job.bytes);
    if (job.kind === 'sync') {
      if (this.port === 'ssi0' || (job.ifNeeded && !this.isTiming)) return this.close();
      return this.sync();
    }
    const { command, hostOwesAnswer } = state.talk;
    if (hostOwesAnswer) this.send([ACK]);
    if (command.length === 0) return this.transmitPacket();
    this.enter('clearing', SHORT_TIMEOUT);
    this.send(new Array<number>(command[0] - command.length).fill(0));
  }

  private sync(): void {
    this.state.tries++;
    this.state.talk = newProtocolState();
    this.enter('syncing', SHORT_TIMEOUT);
    this.send([SYNC, SYNC]);
  }

  /** In place of auto-baud, a PING shows that a loader is there. */
  private transmitPacket(): void {
    const { job, state } = this;
    const packet = packetOf(job.kind === 'packet' ? job.data : [COMMANDS.PING]);
    if (state.corruptsNext && job.kind === 'packet') {
      packet[1] ^= 0xff;
      state.corruptsNext = false;
    }
    state.talk = newProtocolState();
    this.transmit(packet);
  }

  private transmit(bytes: readonly number[]): void {
    this.state.outcome = {};
    this.enter('sending', bytes[2] === COMMANDS.DOWNLOAD ? ERASE_TIMEOUT : TIMEOUT);
    this.send(bytes);
  }

  private answered(): void {
    const { state, job } = this;
    if (state.stage === 'clearing') return this.transmitPacket();
    if (job.kind === 'raw') return this.closeRaw();
    if (!state.talk.hostOwesAnswer) return this.close();
    const isGood = state.outcome.status !== undefined;
    this.send([isGood ? ACK : NAK]);
    this.close(isGood ? undefined : 'the status packet had a wrong checksum');
  }

  /** Bytes that are no whole packet may still be answered, as those of auto-baud are. */
  private closeRaw(): void {
    const { state } = this;
    if (state.talk.command.length === 0 || this.port === 'ssi0' || state.tries++ > 0) return this.close();
    this.alarm.afterTime(4 * this.line.byteTime() + POLL);
  }

  private unanswered(): void {
    const { state, job, isTiming } = this;
    if (state.stage === 'clearing') return this.transmitPacket();
    if (state.stage !== 'syncing') {
      state.talk = newProtocolState();
      if (job.kind === 'raw') return this.close();
      return this.close(isTiming ? 'no answer: the loader is waiting for auto-baud (loader sync)' : 'no answer');
    }
    if (isTiming) return state.tries < SYNC_TRIES ? this.sync() : this.close('no answer to auto-baud');
    // A loader that already has its baud rate took the pattern for the start of a packet, so complete that.
    state.talk = { ...newProtocolState(), unanswered: [false] };
    this.enter('clearing', SHORT_TIMEOUT);
    this.send(new Array<number>(LARGEST_PACKET).fill(0));
  }

  /** Ends the job, leaving time for a RUN or RESET to take effect. */
  private close(problem?: string): void {
    const { job, state } = this;
    if (problem) state.outcome.problem = problem;
    this.enter('closing', 0);
    this.serial.isBorrowed = false;
    const command = job.kind === 'packet' ? job.data[0] : job.kind === 'raw' ? job.bytes[2] : undefined;
    if (command === COMMANDS.RUN || command === COMMANDS.RESET) this.alarm.afterTime(this.line.byteTime() + POLL);
  }

  private end(): void {
    const { state } = this;
    state.jobs.shift();
    state.outcomes[state.ended++] = { ...state.outcome };
    state.stage = 'idle';
    if (this.isBusy) this.begin();
    this.onDone.emit();
  }
}
