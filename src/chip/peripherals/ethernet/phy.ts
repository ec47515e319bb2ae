import { Listeners, MILLISECOND } from '../../../engine';
import { signalOf } from '../../parts';
import { Peripheral, type BlockDescription, type ChipContext } from '../../peripheral';
import { Leds } from './leds';
import { force, isFast, isFullDuplex, modeOf, modesOf, negotiate, type LinkPartner } from './negotiation';
import { phyRegisters, type PhyTable, PhyEvent } from './phy-registers';

/** Real ends take a second or two. This is long enough that firmware sees the link down first. */
export const LINK_TIME = 20 * MILLISECOND;

/** The bits of MR0 whose change takes the link down. */
const LINE_CONTROLS = 0x5800;
const SPEED_SELECT = 0x2000;

/** The 10/100 transceiver, between the MAC and the cable. Frames pass it whole, with their FCS, as their last bit does. */
export class Phy extends Peripheral<PhyTable> {
  readonly toCable = new Listeners<Uint8Array>();
  readonly toMac = new Listeners<Uint8Array>();
  readonly onInterrupt = new Listeners();
  private readonly state = this.context.state.add(this.name, {
    partner: null as LinkPartner | null,
    /** The link's mode; 0 while it is down. */
    mode: 0,
    /** MR4's modes as they were when the negotiation began. */
    offered: 0,
    /** When the frames that are on each pair end. */
    sendingUntil: 0,
    receivingUntil: 0,
  });
  private readonly linkUp = this.context.scheduler.alarm(() => this.establishLink());
  private readonly leds: Leds = new Leds(this, () => this.state.mode);

  constructor(context: ChipContext, description: BlockDescription) {
    const leds = [signalOf(description, 'led0'), signalOf(description, 'led1')];
    super(context, description, phyRegisters(leds.map((led) => context.pins.carrying(led).name)));
    const { regs } = this;
    this.hook({
      MR0: { write: (_, previous) => this.followControl(previous) },
      MR1: { read: () => (regs.MR1.RFAULT = 0) },
      MR6: { read: () => (regs.MR6.PRX = 0) },
      MR17: {
        read: () => (regs.MR17.value &= 0xff00),
        write: (written, previous) => this.interruptOn(previous & ((written & ~previous) >> 8)),
      },
      MR18: { read: () => (regs.MR18.ANEGF = 0) },
      MR23: { write: () => this.leds.update() },
    });
  }

  get partner(): LinkPartner | null {
    return this.state.partner;
  }

  get hasLink(): boolean {
    return this.state.mode !== 0;
  }

  get isLoopedBack(): boolean {
    return this.regs.MR0.LOOPBK === 1;
  }

  /** Nanoseconds. */
  get byteTime(): number {
    return this.regs.MR0.SPEEDSL ? 80 : 800;
  }

  /** When the frame that is coming in, or the last one, ends. */
  get receivingUntil(): number {
    return this.state.receivingUntil;
  }

  /** When the far end finds the line free: on a half-duplex link it waits for our frame. */
  get busyUntil(): number {
    const { mode, sendingUntil, receivingUntil } = this.state;
    return isFullDuplex(mode) ? receivingUntil : Math.max(sendingUntil, receivingUntil);
  }

  summary(): string {
    const { mode, partner } = this.state;
    if (!this.isPowered) return 'powered down';
    if (this.isLoopedBack) return 'loopback';
    if (mode) return `link at ${isFast(mode) ? 100 : 10} Mbit/s, ${isFullDuplex(mode) ? 'full' : 'half'} duplex`;
    if (!partner) return 'no cable';
    return this.linkUp.isSet ? 'link coming up' : 'no mode in common with the partner';
  }

  /** Null pulls the cable out. */
  plug(partner: LinkPartner | null): void {
    this.state.partner = partner && Object.freeze({ ...partner });
    this.restartLink();
  }

  /** A frame starts on its way out, or in. */
  startCarrier(direction: 'sending' | 'receiving', until: number): void {
    this.state[`${direction}Until`] = until;
    if (this.hasLink) this.leds.showTraffic();
  }

  fromMac(frame: Uint8Array): void {
    const { MR0, MR16 } = this.regs;
    if (!this.isPowered || MR0.ISO) return;
    if (MR0.LOOPBK || (MR16.NL10 && !MR0.SPEEDSL)) this.toMac.emit(frame);
    if (this.hasLink && !MR16.TXHIM) this.toCable.emit(frame);
  }

  fromCable(frame: Uint8Array): void {
    if (this.hasLink && !this.regs.MR0.ISO) this.toMac.emit(frame);
  }

  /** Call when the MAC needs the PHY. It warns if the PHY has no clock, and a lenient chip opens the gate. */
  expectClocked(): void {
    if (this.clock.running) return;
    this.warn('unclocked', `The Ethernet PHY is used while its clock is off. Set bit ${this.gate?.bit} of RCGC2.`);
    if (this.context.lenient) this.clockLeniently();
  }

  override holdInReset(held: boolean): void {
    const changes = held !== this.heldInReset;
    super.holdInReset(held);
    if (changes) this.restartLink();
  }

  protected afterReset(): void {
    this.restartLink();
    this.regs.MR17.value = 0;
    this.leds.reset();
  }

  protected override afterGating(): void {
    this.restartLink();
  }

  private get isPowered(): boolean {
    return this.clock.running && !this.heldInReset && !this.regs.MR0.PWRDN;
  }

  private followControl(previous: number): void {
    const { MR0 } = this.regs;
    if (MR0.RESET) return this.reset();
    const restarts = MR0.ANEGEN ? MR0.RANEG : (MR0.value ^ previous) & SPEED_SELECT;
    MR0.RANEG = 0;
    if (restarts || (MR0.value ^ previous) & LINE_CONTROLS) this.restartLink();
    else if (this.hasLink) this.setMode(MR0.ANEGEN ? this.state.mode : modeOf(MR0.SPEEDSL, MR0.DUPLEX));
  }

  private restartLink(): void {
    const { regs, state } = this;
    regs.MR1.ANEGC = regs.MR5.value = regs.MR6.LPANEGA = 0;
    state.offered = (regs.MR4.value >> 5) & 0xf;
    this.setMode(0);
    this.linkUp.cancel();
    if (!state.partner || !this.isPowered || this.isLoopedBack) return;
    // Firmware written for QEMU does not wait for a link.
    this.linkUp.afterTime(this.context.lenient ? 0 : LINK_TIME);
  }

  private establishLink(): void {
    const { partner, offered } = this.state;
    const { MR0, MR1, MR5, MR18 } = this.regs;
    if (!partner) return;
    if (!MR0.ANEGEN) return this.setMode(force(modeOf(MR0.SPEEDSL, MR0.DUPLEX), partner));
    const mode = negotiate(offered, partner);
    if (partner.negotiates) this.receivePage(partner);
    else MR5.A = mode;
    MR18.ANEGF = mode ? 0 : 1;
    if (!mode) return;
    MR1.ANEGC = 1;
    this.setMode(mode);
    this.raise(PhyEvent.ANEGCOMP);
  }

  private receivePage(partner: LinkPartner): void {
    const { MR1, MR5, MR6 } = this.regs;
    MR5.S = MR5.ACK = MR6.LPANEGA = MR6.PRX = 1;
    MR5.A = modesOf(partner);
    MR5.RF = MR1.RFAULT = partner.reportsFault ? 1 : 0;
    this.raise(PhyEvent.PRX | PhyEvent.LPACK | (partner.reportsFault ? PhyEvent.RFAULT : 0));
  }

  private setMode(mode: number): void {
    const { MR0, MR1, MR18, MR24 } = this.regs;
    const hadLink = this.hasLink;
    this.state.mode = mode;
    MR1.LINK = MR18.RXSD = MR18.RX_LOCK = mode ? 1 : 0;
    MR24.MDIX_CM = MR1.LINK & MR24.AUTO_SW;
    MR18.RATE = Number(isFast(mode));
    MR18.DPLX = Number(isFullDuplex(mode));
    if (mode) [MR0.SPEEDSL, MR0.DUPLEX] = [MR18.RATE, MR18.DPLX];
    this.leds.update();
    if (this.hasLink !== hadLink) this.raise(PhyEvent.LSCHG);
  }

  private raise(events: number): void {
    const { MR17 } = this.regs;
    MR17.value |= events;
    this.interruptOn(events & (MR17.value >> 8));
  }

  private interruptOn(enabledEvents: number): void {
    if (enabledEvents !== 0) this.onInterrupt.emit();
  }
}
