import type { Chip } from '../../chip/chip';
import { signalOf } from '../../chip/parts';
import type { Can } from '../../chip/peripherals/can/can';
import {
  dataLength,
  EXTENDED_ID_BITS,
  MOST_DATA_BYTES,
  RECESSIVE,
  STANDARD_ID_BITS,
  type CanFrame,
} from '../../chip/peripherals/can/frame';
import { Drive, type Level } from '../../chip/pins';
import { hex, InputError, isWholeIn, Listeners } from '../../engine';
import { findPin } from '../chip-stimuli';
import type { Action, Handlers } from '../stimulus';
import { CanTestNode } from './can-test-node';

const LEAST_BIT_RATE = 1e3;
const MOST_BIT_RATE = 1e6;

/** What the senders of frames are called, beside the nodes that a script names. */
export const MAIN_CHIP = 'main';
export const TEST_NODE = 'tester';

/** A frame that was complete at `time`. */
export interface BusTraffic {
  readonly frame: CanFrame;
  readonly time: number;
  readonly sender: string;
}

/**
 * The transceiver on a controller's pins, and the bus behind it, which is dominant while any node drives it so.
 * The chip is alone on it at first, as on a kit whose second board is not plugged in.
 */
export class CanBus {
  /** Any node has sent a frame to its end. It fires in a replay too. */
  readonly onFrame = new Listeners<BusTraffic>();
  readonly testNode = new CanTestNode(this.chip.context, this.controller, () => this.resolve());
  /** One for each machine on the bus. */
  private members: CanBus[] = [this];
  private readonly state = this.chip.context.state.add('canBus', { fitted: false, outside: RECESSIVE as Level });
  private readonly txPin = findPin(this.chip, signalOf(this.controller.description, 'tx'));
  private readonly rxPin = findPin(this.chip, signalOf(this.controller.description, 'rx'));
  private readonly txPull = this.txPin.driver('the CAN transceiver');
  private readonly receiver = this.rxPin.driver('the CAN transceiver');

  constructor(
    private readonly chip: Chip,
    readonly controller: Can,
    hasTransceiver: boolean,
  ) {
    this.txPin.watch({ changed: () => this.resolve(), wantsEdges: () => this.state.fitted });
    this.listenTo(MAIN_CHIP, this);
    if (hasTransceiver) this.fit();
  }

  /** Makes the bus of another machine a part of this one, in this machine's time. Call before either has run. */
  admit(name: string, other: CanBus): void {
    this.members.push(other);
    other.members = this.members;
    for (const { station } of [other.controller, other.testNode]) station.keepTimeWith(this.chip.context);
    this.listenTo(name, other);
    for (const bus of [this, other]) bus.fit();
  }

  /** Each puts a transceiver on a board that has none. */
  readonly handlers: Handlers = {
    can: ({ frame }) => {
      checkFrame(frame);
      return this.onceFitted(() => {
        this.testNode.station.setOn(true);
        this.testNode.send(frame);
      });
    },
    'can-node': ({ present, bitRate }) => {
      if (typeof bitRate === 'number') checkBitRate(bitRate);
      return this.onceFitted(() => {
        if (bitRate !== undefined) this.testNode.setBitRate(bitRate);
        this.testNode.station.setOn(present);
      });
    },
    'can-level': ({ level }) =>
      this.onceFitted(() => {
        this.state.outside = level;
        this.resolve();
      }),
  };

  private onceFitted(action: Action): Action {
    return () => {
      if (!this.state.fitted) this.fit();
      action();
    };
  }

  private fit(): void {
    this.txPull.drive(Drive.PullUp);
    this.state.fitted = true;
    this.resolve();
  }

  private listenTo(name: string, { controller, testNode }: CanBus): void {
    const { clock } = this.chip.context;
    controller.onSent.add((frame) => this.onFrame.emit({ frame, time: clock.time, sender: name }));
    testNode.onSent.add((frame) => this.onFrame.emit({ frame, time: clock.time, sender: TEST_NODE }));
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
      // It drives weakly, so that firmware may use the Rx pin as an output, as if the transceiver were cut off.
      receiver.drive(level ? Drive.PullUp : Drive.PullDown);
    }
  }
}

/** Throws an `InputError` unless CAN can carry the frame. */
export function checkFrame({ id, extended, remote, dlc, data }: CanFrame): void {
  const ids = 2 ** (extended ? EXTENDED_ID_BITS : STANDARD_ID_BITS);
  if (!isWholeIn(id, 0, ids - 1)) {
    throw new InputError(`${extended ? 'An extended' : 'A standard'} CAN identifier is 0 to ${hex(ids - 1, 3)}.`);
  }
  if (data.length > MOST_DATA_BYTES) {
    throw new InputError(`A CAN frame has at most ${MOST_DATA_BYTES} data bytes, not ${data.length}.`);
  }
  if (!isWholeIn(dlc, 0, 15)) throw new InputError(`A CAN length code is 0 to 15, not ${dlc}.`);
  if (data.length !== dataLength(remote, dlc)) {
    throw new InputError(`This CAN frame must have ${dataLength(remote, dlc)} data bytes, not ${data.length}.`);
  }
  if (!data.every((byte) => isWholeIn(byte, 0, 0xff))) throw new InputError('CAN data bytes are 00 to FF.');
}

function checkBitRate(bitRate: number): void {
  if (bitRate >= LEAST_BIT_RATE && bitRate <= MOST_BIT_RATE) return;
  throw new InputError(`A CAN bit rate is 1 kbit/s to 1 Mbit/s, not ${bitRate} bit/s.`);
}
