import { Peripheral, type BlockDescription, type ChipContext } from '../../peripheral';
import type { Timer } from '../timer/timer';
import type { MacCore } from './core';
import { Management } from './management';
import type { Phy } from './phy';
import { Receiver } from './receiver';
import { MAC_REGISTERS, MacEvent } from './registers';
import { Transmitter } from './transmitter';

/** What MACTS.TSEN feeds to halves A and B of the timer. B is known from the vendor's PTP example, and A is a guess. */
const STAMPED_EVENTS = [MacEvent.TXEMP, MacEvent.RXINT];

/** The Ethernet controller. It reaches the cable through the PHY. */
export class Mac extends Peripheral<typeof MAC_REGISTERS> implements MacCore {
  readonly phy: Phy;
  private readonly timestampTimer: Timer | undefined;
  /** `muted` events show in MACRIS, but do not interrupt until they happen again. */
  private readonly state = this.context.state.add(this.name, { stamped: 0, muted: 0 });
  private readonly transmitter: Transmitter;
  private readonly receiver: Receiver;

  constructor(context: ChipContext, description: BlockDescription, links: { phy: Phy; timestampTimer?: Timer }) {
    super(context, description, MAC_REGISTERS);
    const { regs } = this;
    const phy = (this.phy = links.phy);
    this.timestampTimer = links.timestampTimer;
    for (const half of this.timestampTimer?.halves ?? []) half.hasInternalInput = true;
    const transmitter = (this.transmitter = new Transmitter(this));
    const receiver = (this.receiver = new Receiver(this));
    const management = new Management(this);
    phy.toMac.add((frame) => receiver.receive(frame));
    phy.onInterrupt.add(() => this.heldInReset || this.raise(MacEvent.PHYINT));
    this.hook({
      MACRIS: {
        write: (written) => {
          if (written & MacEvent.TXER) transmitter.rewind();
          // RXINT stays set while a frame waits (data sheet, MACNP). Firmware for QEMU expects to clear it.
          if (regs.MACNP.value > 0) regs.MACRIS.value |= MacEvent.RXINT;
          if (context.lenient) this.state.muted |= written & MacEvent.RXINT;
          this.updateOutputs();
        },
      },
      MACIM: { write: () => this.updateOutputs() },
      MACRCTL: {
        write: () => {
          if (regs.MACRCTL.RSTFIFO) receiver.empty();
          regs.MACRCTL.RSTFIFO = 0;
          if (context.lenient && regs.MACRCTL.RXEN) phy.expectClocked();
        },
      },
      MACTCTL: { write: () => transmitter.proceed() },
      MACDATA: { value: () => receiver.nextWord, read: () => receiver.dropWord(), write: (w) => transmitter.put(w) },
      MACMCTL: { accept: () => management.isFree(), write: () => regs.MACMCTL.START && management.start() },
      MACTR: { write: (written, previous) => written & ~previous & 1 && transmitter.request() },
      MACTS: { write: () => this.updateOutputs() },
    });
  }

  /** Such as "00:1a:b6:00:00:01". */
  get address(): string {
    const bytes = new Uint8Array(Uint32Array.of(this.regs.MACIA0.value, this.regs.MACIA1.value).buffer, 0, 6);
    return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(':');
  }

  summary(): string {
    const { MACTCTL, MACRCTL, MACTR, MACNP } = this.regs;
    if (!MACTCTL.TXEN && !MACRCTL.RXEN) return 'off';
    const sending = MACTR.NEWTX ? 'busy' : 'idle';
    return `${this.address}, TX ${MACTCTL.TXEN ? sending : 'off'}, RX ${MACRCTL.RXEN ? `${MACNP.value} waiting` : 'off'}`;
  }

  raise(events: number): void {
    this.state.muted &= ~events;
    this.regs.MACRIS.value |= events;
    this.updateOutputs();
  }

  lower(events: number): void {
    this.regs.MACRIS.value &= ~events;
    this.updateOutputs();
  }

  protected afterReset(): void {
    this.transmitter.reset();
    this.receiver.empty();
  }

  protected override afterGating(): void {
    if (this.clock.running) this.transmitter.proceed();
    else this.transmitter.breakOff();
  }

  private updateOutputs(): void {
    const { MACRIS, MACIM, MACTS } = this.regs;
    this.irq.set((MACRIS.value & MACIM.value & ~this.state.muted) !== 0);
    const stamped = MACTS.TSEN ? MACRIS.value : 0;
    const changed = stamped ^ this.state.stamped;
    if (changed === 0) return;
    this.state.stamped = stamped;
    STAMPED_EVENTS.forEach((event, half) => {
      if (changed & event) this.timestampTimer?.halves[half].inputChanged(stamped & event ? 1 : 0);
    });
  }
}
