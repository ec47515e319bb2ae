import type { StateStore } from '../../../engine';
import type { CanFrame } from './frame';
import type { InterfaceSet } from './interface-set';
import { accepts, Control, DIR, frameOf, MSGVAL, store, type Message } from './message';

const OBJECT_COUNT = 32;
const NONE = -1;

/** Real message RAM starts with anything in it. */
const blankMessage = (): Message => ({ mask: -1, arbitration: 0, control: 0, data: [0, 0, 0, 0] });

export type ObjectFlag = 'TXRQST' | 'NEWDAT' | 'INTPND' | 'MSGVAL';

/** The 32 message objects. Wherever there is a choice, the lowest number comes first. */
export class MessageHandler {
  private readonly objects: Message[];
  /** A bit for each object, kept in step with the objects because firmware polls them. */
  readonly flags: Record<ObjectFlag, number>;
  private readonly state: { sending: number; once: boolean };

  constructor(state: StateStore, name: string) {
    this.objects = state.add(`${name}.objects`, Array.from({ length: OBJECT_COUNT }, blankMessage));
    this.flags = state.add(`${name}.flags`, { TXRQST: 0, NEWDAT: 0, INTPND: 0, MSGVAL: 0 });
    this.state = state.add(`${name}.handler`, { sending: NONE, once: false });
  }

  /** From 1, or 0 if there is none. */
  get firstInterrupting(): number {
    return lowest(this.flags.INTPND) + 1;
  }

  get hasRequest(): boolean {
    return (this.flags.TXRQST & this.flags.MSGVAL) !== 0;
  }

  reset(): void {
    this.objects.forEach((object, index) => {
      Object.assign(object, blankMessage());
      this.change(index, 0, 0);
    });
  }

  /** Carries out a command request. Numbers wrap around: 0 is object 32, and 33 is object 1. */
  transfer(set: InterfaceSet): void {
    const { CRQ, CMSK } = set.regs;
    const index = (CRQ.MNUM - 1) & (OBJECT_COUNT - 1);
    const object = this.objects[index];
    const pending = CMSK.CLRINTPND ? Control.INTPND : 0;
    if (CMSK.WRNRD) {
      set.copy(set.message, object);
      this.change(index, pending, CMSK.NEWDAT_TXRQST ? Control.TXRQST : 0);
    } else {
      set.message = set.copy(object, set.message);
      this.change(index, pending | (CMSK.NEWDAT_TXRQST ? Control.NEWDAT : 0), 0);
    }
  }

  /** With `once`, the request goes now and NEWDAT with success; otherwise it is the other way round. */
  startSending(once: boolean): CanFrame | undefined {
    const index = lowest(this.flags.TXRQST & this.flags.MSGVAL);
    if (index === NONE) return undefined;
    this.state.sending = index;
    this.state.once = once;
    this.change(index, once ? Control.TXRQST : Control.NEWDAT, 0);
    return frameOf(this.objects[index]);
  }

  finishSending(): void {
    const { sending, once } = this.state;
    if (sending === NONE) return;
    const { control } = this.objects[sending];
    // Data that firmware renewed in the meantime has still to go.
    const done = once ? Control.NEWDAT : control & Control.NEWDAT ? 0 : Control.TXRQST;
    this.change(sending, done, control & Control.TXIE ? Control.INTPND : 0);
  }

  receive(frame: CanFrame): void {
    const index = this.objects.findIndex(
      (object) => object.arbitration & MSGVAL && accepts(object, frame) && (frame.remote || !isLocked(object)),
    );
    if (index === NONE) return;
    const object = this.objects[index];
    if (frame.remote && object.arbitration & DIR && object.control & Control.RMTEN) {
      this.change(index, 0, Control.TXRQST);
    } else if (!frame.remote || object.control & Control.UMASK) {
      store(object, frame);
      this.change(index, 0, object.control & Control.RXIE ? Control.INTPND : 0);
    }
  }

  private change(index: number, clear: number, set: number): void {
    const { flags } = this;
    const object = this.objects[index];
    object.control = (object.control & ~clear) | set;
    const put = (bits: number, isSet: number): number => (isSet ? bits | (1 << index) : bits & ~(1 << index));
    flags.TXRQST = put(flags.TXRQST, object.control & Control.TXRQST);
    flags.NEWDAT = put(flags.NEWDAT, object.control & Control.NEWDAT);
    flags.INTPND = put(flags.INTPND, object.control & Control.INTPND);
    flags.MSGVAL = put(flags.MSGVAL, object.arbitration & MSGVAL);
  }
}

/** The position of the lowest 1, or `NONE`. */
const lowest = (flags: number): number => 31 - Math.clz32(flags & -flags);

/** An unread member of a FIFO passes frames on to the next. */
const isLocked = ({ control }: Message): boolean => (control & (Control.NEWDAT | Control.EOB)) === Control.NEWDAT;
