import { formatFrame } from '../../src/chip/peripherals/can/frame';
import { chipWith } from './blocks';

/** Cycles of 12 MHz in a bit at 500 kbit/s, the rate after reset. */
export const BIT = 24;
export const [EOB, TXRQST, RMTEN, RXIE, TXIE, UMASK, INTPND, MSGLST, NEWDAT] = [7, 8, 9, 10, 11, 12, 13, 14, 15].map(
  (bit) => 1 << bit,
);

export const frame = (id, data = [], more = {}) => ({
  id,
  extended: id > 0x7ff,
  remote: false,
  dlc: data.length,
  data,
  ...more,
});

/** A controller that has joined the bus of the evaluation board. With `partner`, so has the test node. */
export function canChip({ control = 0, test = 0, partner = true, pins = ['PD0', 'PD1'], ...options } = {}) {
  const rig = chipWith('CAN0', pins, { board: 'ek-lm3s8962', ...options });
  const { board } = rig.machine;
  const heard = [];
  board.can.testNode.onReceived.add((frame) => heard.push(formatFrame(frame)));
  if (partner) board.send({ kind: 'can-node', present: true });
  rig.set({ CANCTL: control | 0x80, CANTST: test });
  rig.advance(12 * BIT);
  const settle = () => rig.advance(400 * BIT);
  return {
    ...rig,
    board,
    heard,
    settle,
    /** Fills a message object through IF1. `mask` is as in the registers. */
    put(object, { id, data = [], transmit = false, control = EOB, mask = -1, dlc = data.length }) {
      const arbitration = (id > 0x7ff ? id | (1 << 30) : id << 18) | (1 << 31) | (Number(transmit) << 29);
      ['DA1', 'DA2', 'DB1', 'DB2'].forEach((name, n) =>
        rig.set({ [`CANIF1${name}`]: data[2 * n] | (data[2 * n + 1] << 8) }),
      );
      rig.set({ CANIF1MSK1: mask, CANIF1MSK2: mask >>> 16, CANIF1ARB1: arbitration, CANIF1ARB2: arbitration >>> 16 });
      rig.set({ CANIF1MCTL: control | dlc, CANIF1CMSK: 0xf3, CANIF1CRQ: object });
    },
    request(object, id, data = [], control = 0) {
      this.put(object, { id, data, transmit: true, control: control | EOB | TXRQST });
    },
    /** Reads an object through IF2, clearing NEWDAT and INTPND: its ARB2, MCTL and DA1. */
    fetch(object) {
      rig.set({ CANIF2CMSK: 0x7f, CANIF2CRQ: object });
      return ['CANIF2ARB2', 'CANIF2MCTL', 'CANIF2DA1'].map(rig.get);
    },
    inject(...frames) {
      for (const each of frames) board.send({ kind: 'can', frame: each });
      settle();
    },
    /** The level of a pin in the middle of each of the next bits. */
    bitsOn(pin, count) {
      return Array.from({ length: count }, () => {
        rig.advance(BIT / 2);
        const { level } = rig.pin(pin);
        rig.advance(BIT / 2);
        return level;
      }).join('');
    },
  };
}
