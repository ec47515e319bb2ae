import type { Chip } from '../../chip/chip';
import {
  dataLength,
  EXTENDED_ID_BITS,
  MOST_DATA_BYTES,
  RECESSIVE,
  STANDARD_ID_BITS,
  type CanFrame,
} from '../../chip/peripherals/can/frame';
import { Drive, type Level } from '../../chip/pins/drive';
import type { Pin } from '../../chip/pins/pin';
import type { PinDriver } from '../../chip/pins/pin-outside';
import { hex } from '../../engine/format';
import { InputError } from '../../engine/input-error';
import { Listeners } from '../../engine/listeners';
import { CanTestNode, type CanTraffic } from './can-test-node';

const LEAST_BIT_RATE = 1e3;
const MOST_BIT_RATE = 1e6;

/** What the senders of frames are called, beside the nodes that a script names. */
export const MAIN_CHIP = 'main';
export const TEST_NODE = 'tester';

export interface BusTraffic extends CanTraffic {
  readonly sender: string;
}

/** Each of these puts a transceiver on a bare board. */
export type CanStimulus =
  /** The test node joins the bus, if it has not, and sends a frame. */
  | { readonly kind: 'can'; readonly frame: CanFrame }
  /** The test node joins or leaves. A `bitRate` of null follows the chip's, as at first; none keeps what it has. */
  | { readonly kind: 'can-node'; readonly present: boolean; readonly bitRate?: number | null }
  /** What a fault holds the bus at. 0 is dominant. */
  | { readonly kind: 'can-level'; readonly level: Level };

/**
 * The transceiver on PD0 and PD1, and the bus behind it, which is dominant while any node drives it so.
 * The chip is alone on it at first, as on a kit whose second board is not plugged in.
 */
export class CanBus {
  /** Any node has sent a frame to its end. It fires in a replay too. */
  readonly onFrame = new Listeners<BusTraffic>();
  readonly testNode: CanTestNode;
  /** One for each machine on the bus. */
  private members: CanBus[] = [this];
  private readonly state: { fitted: boolean; outside: Level };
  private readonly txPin: Pin;
  private readonly txPull: PinDriver;
  private readonly receiver: PinDriver;

  constructor(
    private readonly chip: Chip,
    hasTransceiver: boolean,
  ) {
    const { context, pins } = chip;
    this.state = context.state.add('canBus', { fitted: false, outside: RECESSIVE });
    this.txPin = pins.get('PD1');
    this.txPull = this.txPin.driver('the CAN transceiver');
    this.receiver = pins.get('PD0').driver('the CAN transceiver');
    this.testNode = new CanTestNode(context, chip.blocksOf('can')[0], () => this.resolve());
    this.txPin.watch({ changed: () => this.resolve(), wantsEdges: () => this.state.fitted });
    this.listenTo(MAIN_CHIP, this);
    if (hasTransceiver) this.fit();
  }

  /** Makes the bus of another machine a part of this one, in this machine's time. Call before either has run. */
  admit(name: string, other: CanBus): void {
    this.members.push(other);
    other.members = this.members;
    for (const { station } of [other.chip.blocksOf('can')[0], other.testNode]) station.keepTimeWith(this.chip.context);
    this.listenTo(name, other);
    for (const bus of [this, other]) bus.fit();
  }

  /** Throws an `InputError` for a bad stimulus. The action is for inside the machine, or behind the door. */
  actionFor(stimulus: CanStimulus): () => void {
    if (stimulus.kind === 'can') checkFrame(stimulus.frame);
    if (stimulus.kind === 'can-node' && typeof stimulus.bitRate === 'number') checkBitRate(stimulus.bitRate);
    return () => this.apply(stimulus);
  }

  private apply(stimulus: CanStimulus): void {
    const { testNode } = this;
    if (!this.state.fitted) this.fit();
    switch (stimulus.kind) {
      case 'can':
        testNode.station.setOn(true);
        return testNode.send(stimulus.frame);
      case 'can-node':
        if (stimulus.bitRate !== undefined) testNode.setBitRate(stimulus.bitRate);
        return testNode.station.setOn(stimulus.present);
      case 'can-level':
        this.state.outside = stimulus.level;
        return this.resolve();
    }
  }

  private fit(): void {
    this.txPull.drive(Drive.PullUp);
    this.state.fitted = true;
    this.resolve();
  }

  private listenTo(name: string, { chip, testNode }: CanBus): void {
    const { clock } = this.chip.context;
    chip.blocksOf('can')[0].onSent.add((frame) => this.onFrame.emit({ frame, time: clock.time, sender: name }));
    testNode.onSent.add(({ frame }) => this.onFrame.emit({ frame, time: clock.time, sender: TEST_NODE }));
  }

  private get level(): Level {
    for (const { state, txPin, testNode } of this.members) {
      if ((state.fitted && txPin.level === 0) || testNode.station.output === 0 || state.outside === 0) return 0;
    }
    return RECESSIVE;
  }

  private resolve(): void {
    if (!this.state.fitted) return;
    // A node may answer an edge at once, so each takes the level as it is by then.
    for (const { testNode, receiver } of this.members) {
      const { level } = this;
      testNode.station.setInput(level);
      // It drives weakly, so that firmware may use PD0 as an output, as if the transceiver were cut off.
      receiver.drive(level ? Drive.PullUp : Drive.PullDown);
    }
  }
}

const isWithin = (value: number, limit: number): boolean => Number.isInteger(value) && value >= 0 && value < limit;

/** Throws an `InputError` unless CAN can carry the frame. */
export function checkFrame({ id, extended, remote, dlc, data }: CanFrame): void {
  const ids = 2 ** (extended ? EXTENDED_ID_BITS : STANDARD_ID_BITS);
  if (!isWithin(id, ids)) {
    throw new InputError(`${extended ? 'An extended' : 'A standard'} CAN identifier is 0 to ${hex(ids - 1, 3)}.`);
  }
  if (data.length > MOST_DATA_BYTES) {
    throw new InputError(`A CAN frame has at most ${MOST_DATA_BYTES} data bytes, not ${data.length}.`);
  }
  if (!isWithin(dlc, 16)) throw new InputError(`A CAN length code is 0 to 15, not ${dlc}.`);
  if (data.length !== dataLength(remote, dlc)) {
    throw new InputError(`This CAN frame must have ${dataLength(remote, dlc)} data bytes, not ${data.length}.`);
  }
  if (!data.every((byte) => isWithin(byte, 256))) throw new InputError('CAN data bytes are 00 to FF.');
}

function checkBitRate(bitRate: number): void {
  if (bitRate >= LEAST_BIT_RATE && bitRate <= MOST_BIT_RATE) return;
  throw new InputError(`A CAN bit rate is 1 kbit/s to 1 Mbit/s, not ${bitRate} bit/s.`);
}
