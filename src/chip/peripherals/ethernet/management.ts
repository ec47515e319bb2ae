import { formatFrequency } from '../../../engine';
import type { MacCore } from './core';
import { MacEvent } from './registers';

/** A management frame with its preamble (IEEE 802.3 clause 22). */
const FRAME_BITS = 64;
const MOST_HERTZ = 2.5e6;
/** The data line is pulled up. */
const NO_ANSWER = 0xffff;

/** The MAC's serial access to the registers of the PHY. */
export class Management {
  private readonly state = this.mac.context.state.add('MAC.management', { data: 0 });
  private readonly done = this.mac.clock.alarm(() => this.finish());

  constructor(private readonly mac: MacCore) {}

  /** Whether MACMCTL takes a write. */
  isFree(): boolean {
    if (!this.done.isSet) return true;
    this.mac.warn(
      'management-busy',
      'MACMCTL is written during a PHY register access, so this write does nothing. Wait until MACMCTL.START is 0.',
    );
    if (this.mac.context.lenient) this.finish();
    return this.mac.context.lenient;
  }

  start(): void {
    const { regs, context, phy } = this.mac;
    const divisor = 2 * (regs.MACMDV.DIV + 1);
    const hertz = context.clock.hertz / divisor;
    if (hertz > MOST_HERTZ) {
      this.mac.warn(
        'management-clock',
        `The PHY's management clock is ${formatFrequency(hertz)}, above its limit of 2.5 MHz. ` +
          `Set MACMDV to ${Math.ceil(context.clock.hertz / MOST_HERTZ / 2) - 1} or more.`,
      );
    }
    phy.expectClocked();
    this.state.data = regs.MACMTXD.value;
    this.done.afterCycles(FRAME_BITS * divisor);
  }

  private finish(): void {
    const { regs, phy } = this.mac;
    const offset = 4 * regs.MACMCTL.REGADR;
    const answers = phy.clock.running && !phy.heldInReset;
    this.done.cancel();
    if (!regs.MACMCTL.WRITE) regs.MACMRXD.value = answers ? phy.read(offset) : NO_ANSWER;
    else if (answers) phy.write(offset, this.state.data);
    regs.MACMCTL.START = 0;
    this.mac.raise(MacEvent.MDINT);
  }
}
