import { chipWith } from './blocks';

export const OWN = [0x02, 0x11, 0x22, 0x33, 0x44, 0x55];
export const BROADCAST = Array(6).fill(0xff);
export const [RXINT, TXER, TXEMP, FOV, RXER, MDINT, PHYINT] = [1, 2, 4, 8, 16, 32, 64];
export const LINK_TIME = 20e6;

/** Without its FCS. */
export const frameTo = (destination, length = 60) =>
  Uint8Array.from({ length }, (_, n) => destination[n] ?? (n * 7) & 0xff);

/** A MAC and PHY on the evaluation board, at 12 MHz, with the link still down. */
export function ethernetChip(options = {}) {
  const rig = chipWith('MAC', [], { board: 'ek-lm3s8962', ...options });
  rig.enable('PHY');
  rig.set({ MACMDV: 2, MACIA0: 0x33221102, MACIA1: 0x5544, MACTCTL: 0x17, MACRCTL: 0x09 });
  const { board } = rig.machine;
  const sent = [];
  board.ethernet.onFrameFromChip.add((frame) => sent.push(frame));
  const manage = (command) => {
    rig.set({ MACMCTL: command });
    rig.advance(384);
    rig.set({ MACRIS: MDINT });
  };
  const fill = (frame, payloadBytes = frame.length - 14) => {
    const entry = Buffer.alloc((frame.length + 5) & ~3);
    entry.writeUInt16LE(payloadBytes);
    entry.set(frame, 2);
    for (let offset = 0; offset < entry.length; offset += 4) rig.set({ MACDATA: entry.readUInt32LE(offset) });
  };
  return {
    ...rig,
    board,
    sent,
    fill,
    phyRead(register) {
      manage((register << 3) | 1);
      return rig.get('MACMRXD');
    },
    phyWrite(register, value) {
      rig.set({ MACMTXD: value });
      manage((register << 3) | 3);
    },
    transmit(frame, payloadBytes = frame.length - 14) {
      fill(frame, payloadBytes);
      rig.set({ MACTR: 1 });
    },
    deliver: (bytes, more = {}) => board.send({ kind: 'ethernet', bytes, ...more }),
    /** The next frame of the receive FIFO, with its FCS. */
    take() {
      const words = [rig.get('MACDATA')];
      const total = words[0] & 0xffff;
      while (4 * words.length < total) words.push(rig.get('MACDATA'));
      return new Uint8Array(Uint32Array.from(words).buffer).slice(2, total);
    },
  };
}

export function linkedChip(mode = '100-full', options = {}) {
  const rig = ethernetChip(options);
  rig.board.send({ kind: 'cable', partner: { modes: [mode], negotiates: true } });
  rig.advanceTime(LINK_TIME);
  return rig;
}
