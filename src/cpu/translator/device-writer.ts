import * as slot from '../register-file';
import { Seen } from '../code-profile';
import { PORT_WINDOW } from '../connections';
import { PENDSV } from '../exceptions/numbers';
import { AccessMode, type Value } from '../isa/operations';
import { PERIPHERAL_BASE, PERIPHERAL_PAGES } from '../memory-map';
import { INTCTRL_ADDRESS, PENDSV_SET } from '../system/scb';
import { EXCEPTIONS_AT, SHADOW_SHIFT, SHADOWS_AT } from '../linear-memory';
import { Mailbox } from './convention';
import { symbolic as m } from './expression';
import type { FunctionWriter } from './function-writer';
import { Shadow } from './port-shadows';
import { Op } from './wasm';

/** The bits in which the addresses of ports' data differ: the page, and the mask of pins. */
const PORT_BITS = ((PERIPHERAL_PAGES - 1) << 12) | (PORT_WINDOW - 4);

export interface Access {
  readonly address: Value;
  readonly length: number;
  readonly writes: boolean;
  /** What the address must be a multiple of. */
  readonly alignment: number;
  readonly mode: AccessMode;
}

/**
 * Writes the fast paths for the two hottest device accesses: to a GPIO port's data, and the store that pends PendSV.
 * `done` must end the path. Any other access falls through, with no effect.
 */
export class DeviceWriter {
  constructor(
    private readonly writer: FunctionWriter,
    private readonly access: Access,
    /** The `Seen` bits of its instruction. */
    private readonly seen: number,
  ) {}

  load(done: (value: Value) => void): void {
    this.atPort((byte, mask) => {
      this.unless(m.and(byte(Shadow.unsteady), mask), () =>
        done(m.and(m.or(m.and(byte(Shadow.latch), byte(Shadow.outputs)), byte(Shadow.inputs)), mask)),
      );
    });
  }

  store(value: Value, done: () => void): void {
    this.atPort((byte, mask, shadow) => {
      const latch = byte(Shadow.latch);
      const changed = m.and(m.xor(latch, value), mask);
      this.unless(m.and(changed, byte(Shadow.observed)), () => {
        this.writer.store(Op.store8, shadow, SHADOWS_AT + Shadow.latch, m.xor(latch, changed));
        done();
      });
    });
    const { address, length, mode } = this.access;
    if (this.seen & Seen.PendsSwitch && length === 4 && mode === AccessMode.Normal)
      this.pendSwitch(address, value, done);
  }

  private atPort(body: (byte: (which: number) => Value, mask: Value, shadow: Value) => void): void {
    const { address, mode } = this.access;
    if (!(this.seen & Seen.PortAccess) || mode !== AccessMode.Normal) return;
    this.unless(m.ne(m.and(address, ~PORT_BITS), PERIPHERAL_BASE), () => {
      const shadow = m.shl(m.and(m.shr(address, 12), PERIPHERAL_PAGES - 1), SHADOW_SHIFT);
      const mask = m.and(m.shr(address, 2), 0xff);
      this.writer.hold(shadow);
      const byte = (which: number): Value => this.writer.load(Op.load8, shadow, SHADOWS_AT + which);
      this.unless(m.eq(m.and(byte(Shadow.inUse), mask), 0), () => body(byte, mask, shadow));
    });
  }

  private pendSwitch(address: Value, value: Value, done: () => void): void {
    const { writer } = this;
    const isOther = m.or(m.xor(address, INTCTRL_ADDRESS), m.xor(value, PENDSV_SET));
    const isUnprivileged = m.and(m.eq(writer.get(slot.IPSR), 0), writer.get(slot.CONTROL));
    this.unless(m.or(m.or(isOther, isUnprivileged), m.eq(writer.loadWord(Mailbox.Vectors), 0)), () => {
      const { pending } = EXCEPTIONS_AT;
      writer.store(Op.store, 0, pending, m.or(writer.load(Op.load, 0, pending), 1 << PENDSV));
      writer.storeWord(slot.ANY_PENDING, 1);
      done();
    });
  }

  private unless(condition: Value, body: () => void): void {
    this.writer.push(condition).op(Op.eqz);
    this.writer.ifSet(body);
  }
}
