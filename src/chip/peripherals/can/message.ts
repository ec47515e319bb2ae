import { fieldMask } from '../../../engine';
import { dataLength, EXTENSION_BITS, type CanFrame } from './frame';
import { INTERFACE_REGISTERS } from './registers';

/** A message object, or a set of interface registers. `mask` and `arbitration` each join their two registers. */
export interface Message {
  mask: number;
  arbitration: number;
  control: number;
  /** Four halfwords. */
  data: number[];
}

const { MCTL, ARB2 } = INTERFACE_REGISTERS;

export const Control = Object.fromEntries(
  Object.entries(MCTL.fields).map(([name, field]) => [name, fieldMask(field)]),
) as Readonly<Record<keyof typeof MCTL.fields, number>>;

export const MSGVAL = fieldMask(ARB2.fields.MSGVAL) << 16;
export const DIR = fieldMask(ARB2.fields.DIR) << 16;
const XTD = fieldMask(ARB2.fields.XTD) << 16;
const EXTENDED_ID = 0x1fffffff;
const STANDARD_ID = 0x1ffc0000;

/** A receive object asks for its data with a remote frame. */
export function frameOf({ arbitration, control, data }: Message): CanFrame {
  const extended = (arbitration & XTD) !== 0;
  const remote = (arbitration & DIR) === 0;
  const dlc = control & Control.DLC;
  const id = (arbitration & EXTENDED_ID) >> (extended ? 0 : EXTENSION_BITS);
  const bytes: number[] = [];
  for (let n = 0; n < dataLength(remote, dlc); n++) bytes.push((data[n >> 1] >> (8 * (n & 1))) & 0xff);
  return Object.freeze({ id, extended, remote, dlc, data: bytes });
}

/** A remote frame is meant for a transmit object, so it has DIR set. */
function arbitrationOf({ id, extended, remote }: CanFrame): number {
  return (extended ? XTD | id : id << EXTENSION_BITS) | (remote ? DIR : 0);
}

export function accepts({ mask, arbitration, control }: Message, frame: CanFrame): boolean {
  // MXTD and MDIR lie one bit above XTD and DIR.
  const wanted = control & Control.UMASK ? (mask & EXTENDED_ID) | ((mask >>> 1) & (XTD | DIR)) : -1;
  const compared = wanted & (XTD | DIR | (frame.extended ? EXTENDED_ID : STANDARD_ID));
  return ((arbitration ^ arbitrationOf(frame)) & compared) === 0;
}

/** The whole arbitration field is stored, over any bits that the mask let differ. */
export function store(message: Message, frame: CanFrame): void {
  const lost = message.control & Control.NEWDAT ? Control.MSGLST : 0;
  message.arbitration = (message.arbitration & MSGVAL) | arbitrationOf(frame);
  message.control = (message.control & ~(Control.DLC | Control.TXRQST)) | frame.dlc | Control.NEWDAT | lost;
  frame.data.forEach((byte, n) => {
    const shift = 8 * (n & 1);
    message.data[n >> 1] = (message.data[n >> 1] & ~(0xff << shift)) | (byte << shift);
  });
}
