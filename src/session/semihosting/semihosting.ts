import type { Machine } from '../../machine/machine';
import { hex, Listeners, MICROSECOND, MILLISECOND, SECOND } from '../../engine';
import type { ElfFile } from '../../formats/image';
import { LAYOUT } from '../../cpu/memory-map';
import { ERRNO, Refusal } from './errno';
import { Handles, type HandleSurroundings } from './handles';
import { heapInfo } from './heap-info';

export interface SemihostingSurroundings extends HandleSurroundings {
  readonly commandLine: readonly string[];
  readonly elfFiles: readonly ElfFile[];
}

// prettier-ignore
const SYS = {
  OPEN: 0x01, CLOSE: 0x02, WRITEC: 0x03, WRITE0: 0x04, WRITE: 0x05, READ: 0x06, READC: 0x07, ISERROR: 0x08,
  ISTTY: 0x09, SEEK: 0x0a, FLEN: 0x0c, TMPNAM: 0x0d, REMOVE: 0x0e, RENAME: 0x0f, CLOCK: 0x10, TIME: 0x11,
  SYSTEM: 0x12, ERRNO: 0x13, GET_CMDLINE: 0x15, HEAPINFO: 0x16, ENTER_SVC: 0x17, EXIT: 0x18, EXIT_EXTENDED: 0x20,
  ELAPSED: 0x30, TICKFREQ: 0x31,
} as const;

const APPLICATION_EXIT = 0x20026;
/** The date at power-on, 1 January 2000. The host's own would make each run differ. */
const START_DATE = 946_684_800;
const INPUT_POLL = 5 * MILLISECOND;
/** No buffer is larger than the largest memory. */
const MAX_BUFFER = LAYOUT.flash.length;
const FREE_BYTES = 128;
const MAX_NAME = 4096;
const STANDARD_INPUT = 0;
const STANDARD_OUTPUT = 1;
const TRY_AGAIN = Symbol('try again');

/** ARM's semihosting interface, version 2. */
export class Semihosting {
  readonly handles: Handles;
  /** Firmware exited with this status. The run stops too. */
  readonly onExit = new Listeners<number>();
  private readonly state: { errno: number; waiting: boolean; busyUntil: number };

  constructor(
    private readonly machine: Machine,
    private readonly host: SemihostingSurroundings,
  ) {
    this.handles = new Handles(machine, host);
    this.state = machine.engine.state.add('semihosting', { errno: 0, waiting: false as boolean, busyUntil: 0 });
    machine.cpu.services.semihosting = () => this.serve();
    machine.cpu.hooks.onReset.add(() => (this.state.waiting = false));
  }

  get isWaitingForInput(): boolean {
    return this.state.waiting;
  }

  private serve(): number {
    const { registers } = this.machine.cpu;
    const { cycle } = this.machine.clock;
    if (cycle < this.state.busyUntil) return this.state.busyUntil - cycle;
    const [operation, argument] = [registers.read('r0'), registers.read('r1')];
    let result: number | typeof TRY_AGAIN;
    try {
      result = this.perform(operation, argument) ?? 0;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.state.errno = ERRNO[error.code];
      // These two report a failure by the count of bytes that they did not move.
      const counts = operation === SYS.READ || operation === SYS.WRITE;
      result = (counts ? this.machine.cpu.debugPort.peekWord(argument + 8) : undefined) ?? -1;
    }
    this.state.waiting = result === TRY_AGAIN;
    if (result === TRY_AGAIN) return Math.ceil((INPUT_POLL * this.machine.clock.hertz) / SECOND);
    registers.write('r0', result);
    return 0;
  }

  private perform(operation: number, argument: number): number | typeof TRY_AGAIN | undefined {
    const { handles } = this;
    const { clock, cpu } = this.machine;
    const word = (index: number): number => new DataView(this.load(argument + 4 * index, 4).buffer).getUint32(0, true);
    const name = (pointer: number, length: number): string => this.loadName(word(pointer), word(length));
    switch (operation) {
      case SYS.OPEN:
        return handles.open(name(0, 2), word(1));
      case SYS.CLOSE:
        return void handles.close(word(0));
      case SYS.WRITEC:
        return void handles.write(STANDARD_OUTPUT, this.load(argument, 1));
      case SYS.WRITE0:
        return void handles.write(STANDARD_OUTPUT, this.loadString(argument));
      case SYS.WRITE:
        return void handles.write(word(0), this.load(word(1), word(2)));
      case SYS.READ:
        return this.read(word(0), word(1), word(2));
      case SYS.READC: {
        const bytes = handles.read(STANDARD_INPUT, 1);
        return bytes ? (bytes.at(0) ?? -1) : TRY_AGAIN;
      }
      case SYS.ISERROR:
        return word(0) >>> 31;
      case SYS.ISTTY:
        return handles.isConsole(word(0)) ? 1 : void handles.file(word(0));
      case SYS.SEEK:
        if (handles.isConsole(word(0))) throw new Refusal('ESPIPE');
        if (word(1) >>> 31) throw new Refusal('EINVAL');
        return void (handles.file(word(0)).position = word(1));
      case SYS.FLEN:
        return handles.length(word(0));
      case SYS.TMPNAM:
        return void this.storeString(word(0), word(2), `lm3s-sim-${word(1) & 0xff}.tmp`);
      case SYS.REMOVE:
        return void handles.remove(name(0, 1));
      case SYS.RENAME:
        return void handles.rename(name(0, 1), name(2, 3));
      case SYS.CLOCK:
        return Math.floor(clock.time / (10 * MILLISECOND));
      case SYS.TIME:
        return START_DATE + Math.floor(clock.time / SECOND);
      case SYS.ELAPSED: {
        const ticks = Math.floor(clock.time / MICROSECOND);
        return void this.storeWords(argument, [ticks % 2 ** 32, Math.floor(ticks / 2 ** 32)]);
      }
      case SYS.TICKFREQ:
        return SECOND / MICROSECOND;
      case SYS.SYSTEM:
        this.warn('system', 'Semihosting runs no host commands, so this call of system() fails.');
        throw new Refusal('EPERM');
      case SYS.ERRNO:
        return this.state.errno;
      case SYS.GET_CMDLINE: {
        const line = this.host.commandLine.map((each) => (/^$|\s/.test(each) ? `"${each}"` : each)).join(' ');
        return void this.storeWords(argument + 4, [this.storeString(word(0), word(1), line)]);
      }
      case SYS.HEAPINFO:
        return void this.storeWords(
          word(0),
          heapInfo(cpu.memory.map.sram, this.host.elfFiles, cpu.registers.mainStackTop),
        );
      case SYS.ENTER_SVC:
        return undefined;
      case SYS.EXIT:
        return void this.exit(argument === APPLICATION_EXIT ? 0 : 1);
      case SYS.EXIT_EXTENDED:
        return void this.exit(word(0) === APPLICATION_EXIT ? word(1) | 0 : 1);
      default:
        this.warn('unknown', `${hex(operation, 2)} in R0 is not a semihosting operation, so this BKPT 0xAB fails.`);
        throw new Refusal('ENOSYS');
    }
  }

  private read(handle: number, address: number, length: number): number | typeof TRY_AGAIN {
    this.load(address, length);
    const bytes = this.handles.read(handle, length);
    if (!bytes) return TRY_AGAIN;
    this.store(address, bytes);
    return length - bytes.length;
  }

  private exit(status: number): void {
    this.machine.cpu.hooks.stop({ reason: 'exit', status });
    this.onExit.emit(status);
  }

  private load(address: number, length: number): Uint8Array {
    const bytes = this.machine.cpu.debugPort.peek(address, Math.min(length, MAX_BUFFER));
    this.charge(bytes.length);
    if (bytes.length < length) this.refuseAddress(address);
    return bytes;
  }

  private loadString(address: number): Uint8Array {
    for (let length = 128; ; length *= 4) {
      const bytes = this.machine.cpu.debugPort.peek(address, length);
      this.charge(bytes.includes(0) ? bytes.indexOf(0) : length);
      if (bytes.includes(0)) return bytes.subarray(0, bytes.indexOf(0));
      if (bytes.length < length || length > MAX_BUFFER) this.refuseAddress(address);
    }
  }

  private loadName(address: number, length: number): string {
    if (length > MAX_NAME) throw new Refusal('ENAMETOOLONG');
    return new TextDecoder().decode(this.load(address, length)).split('\0', 1)[0];
  }

  /** A debugger's write could change flash. One on the firmware's behalf must not. */
  private store(address: number, bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    const { memoryMap, cpu } = this.machine;
    if (address < memoryMap.flash.length || cpu.debugPort.poke(address, bytes) < bytes.length)
      this.refuseAddress(address);
  }

  private storeWords(address: number, words: readonly number[]): void {
    this.store(address, new Uint8Array(Uint32Array.from(words).buffer));
  }

  /** Returns its length, without the terminator. */
  private storeString(address: number, room: number, text: string): number {
    const bytes = new TextEncoder().encode(`${text}\0`);
    if (bytes.length > room) throw new Refusal('EINVAL');
    this.store(address, bytes);
    return bytes.length - 1;
  }

  /** A long transfer delays the next call by a cycle a byte. Else a slice of few cycles could move gigabytes. */
  private charge(bytes: number): void {
    if (bytes > FREE_BYTES) this.state.busyUntil = this.machine.clock.cycle + bytes;
  }

  private refuseAddress(address: number): never {
    this.warn(
      'address',
      `A semihosting call fails, because its data at ${hex(address)} is not in memory that it can use.`,
    );
    throw new Refusal('EFAULT');
  }

  private warn(kind: string, message: string): void {
    this.machine.engine.warnings.warn(`semihosting.${kind}`, message);
  }
}
