import { MICROSECOND } from '../../engine/clock';
import type { DeviceContext } from '../device';
import {
  CARD_CONFIGURATION,
  CARD_IDENTITY,
  CARD_STATUS,
  cardSpecificData,
  closingByte,
  dataCrc,
  isHighCapacity,
} from './sd-registers';

export const BLOCK_BYTES = 512;

export interface BlockStore {
  readonly blockCount: number;
  read(block: number): Uint8Array;
  write(block: number, bytes: Uint8Array): void;
}

/** Application commands, which follow CMD55, are numbered from here. */
const APPLICATION = 0x100;

// prettier-ignore
const Command = {
  GoIdle: 0, SendOpCond: 1, SendIfCond: 8, SendCsd: 9, SendCid: 10, Stop: 12, SendStatus: 13, SetBlockLength: 16,
  Read: 17, ReadMany: 18, Write: 24, WriteMany: 25, Application: 55, ReadOcr: 58, CrcOnOff: 59,
  SdStatus: APPLICATION + 13, SetEraseCount: APPLICATION + 23, SdSendOpCond: APPLICATION + 41,
  SetCardDetect: APPLICATION + 42, SendScr: APPLICATION + 51,
} as const;
const KNOWN_COMMANDS: readonly number[] = Object.values(Command);

const R1 = { Ok: 0, Idle: 0x01, Illegal: 0x04, BadCrc: 0x08, BadAddress: 0x20, BadParameter: 0x40 } as const;
const Token = { Block: 0xfe, NextBlock: 0xfc, Stop: 0xfd, OutOfRange: 0x08 } as const;
const DataResponse = { Accepted: 0xe5, BadCrc: 0xeb, Failed: 0xed } as const;

const NOTHING = 0xff;
const BUSY = 0x00;
const COMMAND_BYTES = 6;
const HOST_TAKES_HIGH_CAPACITY = 1 << 30;
/** A real card takes milliseconds. This is just long enough to trip a driver that does not wait. */
const WRITE_TIME = 100 * MICROSECOND;

const AFTER_POWER_ON = {
  /** It speaks SPI only after CMD0, and is `starting` between the first and second request to start. */
  stage: 'native' as 'native' | 'idle' | 'starting' | 'ready',
  checksCrc: false,
  knowsVoltage: false,
  nextIsApplication: false,
  blockLength: BLOCK_BYTES,
  transfer: 'none' as 'none' | 'read-many' | 'write' | 'write-many',
  /** In bytes. */
  address: 0,
  busyUntil: 0,
  receiving: 'nothing' as 'nothing' | 'command' | 'block',
  received: 0,
  queued: 0,
  sent: 0,
};

/** An SD card in SPI mode, byte by byte. */
export class SdCard {
  private readonly state = this.context.state('card', { ...AFTER_POWER_ON });
  private readonly inbox = this.context.state('inbox', new Uint8Array(BLOCK_BYTES + 2));
  private readonly outbox = this.context.state('outbox', new Uint8Array(BLOCK_BYTES + 8));

  constructor(
    private readonly context: DeviceContext,
    private readonly store: BlockStore,
  ) {}

  powerOn(): void {
    Object.assign(this.state, AFTER_POWER_ON);
  }

  /** Drops any command or response that deselecting cut short. Returns the first byte to send. */
  select(): number {
    const { state } = this;
    state.receiving = 'nothing';
    state.queued = state.sent = 0;
    return this.idleByte;
  }

  /** Takes a byte, and gives the one that it sends next. */
  exchange(byte: number): number {
    const { state } = this;
    this.take(byte);
    if (state.sent === state.queued && state.transfer === 'read-many') this.queueNextBlock();
    return state.sent < state.queued ? this.outbox[state.sent++] : this.idleByte;
  }

  private get idleByte(): number {
    return this.context.time < this.state.busyUntil ? BUSY : NOTHING;
  }

  private get isHighCapacity(): boolean {
    return isHighCapacity(this.store.blockCount);
  }

  private take(byte: number): void {
    const { state } = this;
    if (state.receiving === 'nothing') {
      if (this.idleByte === BUSY) return;
      state.received = 0;
      if ((byte & 0xc0) !== 0x40) return this.takeToken(byte);
      state.receiving = 'command';
    }
    this.inbox[state.received++] = byte;
    const isCommand = state.receiving === 'command';
    if (state.received < (isCommand ? COMMAND_BYTES : this.inbox.length)) return;
    state.receiving = 'nothing';
    if (isCommand) this.takeCommand();
    else this.takeBlock();
  }

  private takeToken(token: number): void {
    const { state } = this;
    if (state.transfer !== 'write' && state.transfer !== 'write-many') return;
    if (token === (state.transfer === 'write' ? Token.Block : Token.NextBlock)) {
      state.receiving = 'block';
    } else if (state.transfer === 'write-many' && token === Token.Stop) {
      state.transfer = 'none';
      this.queue([NOTHING]);
      state.busyUntil = this.context.time + WRITE_TIME;
    }
  }

  private takeBlock(): void {
    const { state, inbox, store } = this;
    const block = state.address / BLOCK_BYTES;
    if (state.transfer === 'write') state.transfer = 'none';
    if (state.checksCrc && dataCrc(inbox) !== 0) return this.queue([DataResponse.BadCrc]);
    if (block >= store.blockCount) return this.queue([DataResponse.Failed]);
    store.write(block, inbox.subarray(0, BLOCK_BYTES));
    state.address += BLOCK_BYTES;
    state.busyUntil = this.context.time + WRITE_TIME;
    this.queue([DataResponse.Accepted]);
  }

  private takeCommand(): void {
    const { state, inbox } = this;
    const index = inbox[0] & 0x3f;
    const argument = new DataView(inbox.buffer, inbox.byteOffset).getUint32(1);
    const isSound = inbox[5] === closingByte(inbox.subarray(0, 5));
    if (state.stage === 'native' && !(index === Command.GoIdle && isSound)) return;
    const isApplication = state.nextIsApplication && KNOWN_COMMANDS.includes(APPLICATION + index);
    const command = isApplication ? APPLICATION + index : index;
    state.nextIsApplication = false;
    if (!isSound && (state.checksCrc || command === Command.SendIfCond)) return this.respond(R1.BadCrc);
    state.transfer = 'none';
    if (this.runSetUpCommand(command, argument)) return;
    if (state.stage === 'ready') this.runDataCommand(command, argument);
    else this.respond(R1.Illegal);
  }

  /** Those that work before the card is ready. Returns false for any other. */
  private runSetUpCommand(command: number, argument: number): boolean {
    const { state } = this;
    let rest: number[] = [];
    switch (command) {
      case Command.GoIdle:
        Object.assign(state, AFTER_POWER_ON, { stage: 'idle' });
        break;
      case Command.SendIfCond:
        state.knowsVoltage = ((argument >> 8) & 15) === 1;
        rest = [0, 0, state.knowsVoltage ? 1 : 0, argument & 0xff];
        break;
      case Command.SendOpCond:
      case Command.SdSendOpCond:
        // A high-capacity card never starts for a host that would send it byte addresses.
        if (this.isHighCapacity && !(state.knowsVoltage && argument & HOST_TAKES_HIGH_CAPACITY)) break;
        state.stage = state.stage === 'idle' ? 'starting' : 'ready';
        break;
      case Command.Application:
        state.nextIsApplication = true;
        break;
      case Command.ReadOcr:
        rest = [state.stage !== 'ready' ? 0 : this.isHighCapacity ? 0xc0 : 0x80, 0xff, 0x80, 0];
        break;
      case Command.CrcOnOff:
        state.checksCrc = (argument & 1) === 1;
        break;
      default:
        return false;
    }
    this.respond(R1.Ok, rest);
    return true;
  }

  private runDataCommand(command: number, argument: number): void {
    switch (command) {
      case Command.SendCsd:
        return this.respond(R1.Ok, packet(cardSpecificData(this.store.blockCount)));
      case Command.SendCid:
        return this.respond(R1.Ok, packet(CARD_IDENTITY));
      case Command.SendScr:
        return this.respond(R1.Ok, packet(CARD_CONFIGURATION));
      case Command.SdStatus:
        return this.respond(R1.Ok, [0, ...packet(CARD_STATUS)]);
      case Command.SendStatus:
        return this.respond(R1.Ok, [0]);
      case Command.Stop:
      case Command.SetEraseCount:
      case Command.SetCardDetect:
        return this.respond(R1.Ok);
      case Command.SetBlockLength:
        if (argument < 1 || argument > BLOCK_BYTES) return this.respond(R1.BadParameter);
        if (!this.isHighCapacity) this.state.blockLength = argument;
        return this.respond(R1.Ok);
      case Command.Read:
      case Command.ReadMany:
      case Command.Write:
      case Command.WriteMany:
        return this.startTransfer(command, argument);
      default:
        return this.respond(R1.Illegal);
    }
  }

  private startTransfer(command: number, argument: number): void {
    const { state } = this;
    const writes = command === Command.Write || command === Command.WriteMany;
    state.address = this.isHighCapacity ? argument * BLOCK_BYTES : argument;
    if (this.isPastTheEnd || (writes && state.blockLength !== BLOCK_BYTES)) return this.respond(R1.BadParameter);
    if (this.straddlesBlocks) return this.respond(R1.BadAddress);
    if (command === Command.Read) return this.respond(R1.Ok, this.readPacket());
    state.transfer = !writes ? 'read-many' : command === Command.Write ? 'write' : 'write-many';
    this.respond(R1.Ok);
  }

  private get isPastTheEnd(): boolean {
    return this.state.address >= this.store.blockCount * BLOCK_BYTES;
  }

  private get straddlesBlocks(): boolean {
    return (this.state.address % BLOCK_BYTES) + this.state.blockLength > BLOCK_BYTES;
  }

  private queueNextBlock(): void {
    if (!this.isPastTheEnd && !this.straddlesBlocks) return this.queue(this.readPacket());
    this.state.transfer = 'none';
    this.queue([NOTHING, Token.OutOfRange]);
  }

  private readPacket(): number[] {
    const { address, blockLength } = this.state;
    const start = address % BLOCK_BYTES;
    this.state.address += blockLength;
    return packet(this.store.read((address - start) / BLOCK_BYTES).subarray(start, start + blockLength));
  }

  /** A response comes after one byte of silence. */
  private respond(flags: number, rest: readonly number[] = []): void {
    this.queue([NOTHING, flags | (this.state.stage === 'ready' ? 0 : R1.Idle), ...rest]);
  }

  private queue(bytes: readonly number[]): void {
    this.outbox.set(bytes);
    this.state.queued = bytes.length;
    this.state.sent = 0;
  }
}

function packet(bytes: Iterable<number>): number[] {
  const crc = dataCrc(bytes);
  return [NOTHING, Token.Block, ...bytes, crc >> 8, crc & 0xff];
}
