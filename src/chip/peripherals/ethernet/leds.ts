import { MILLISECOND } from '../../../engine';
import type { Core } from '../../peripheral';
import { Drive } from '../../pins';
import { isFast, isFullDuplex } from './negotiation';
import type { PhyTable } from './phy-registers';

/** How long traffic shows, and the least pause before it shows again. A guess. */
const BLINK_TIME = 40 * MILLISECOND;

/** The PHY's two LED outputs, which are low when lit. */
export class Leds {
  private readonly outputs = [this.phy.claim('led0'), this.phy.claim('led1')];
  private readonly state = this.phy.context.state.add('PHY.leds', {
    blink: 'none' as 'none' | 'showing' | 'pausing',
    moreTraffic: false,
  });
  private readonly blinkEnd = this.phy.context.scheduler.alarm(() => this.nextBlinkPhase());

  /** `linkMode` is 0 without a link. */
  constructor(
    private readonly phy: Core<PhyTable>,
    private readonly linkMode: () => number,
  ) {}

  reset(): void {
    this.state.blink = 'none';
    this.state.moreTraffic = false;
    this.blinkEnd.cancel();
    this.update();
  }

  showTraffic(): void {
    this.state.moreTraffic = true;
    if (this.state.blink === 'none') this.nextBlinkPhase();
  }

  update(): void {
    this.outputs[0].drive(this.isLit(this.phy.regs.MR23.LED0) ? Drive.Low : Drive.High);
    this.outputs[1].drive(this.isLit(this.phy.regs.MR23.LED1) ? Drive.Low : Drive.High);
  }

  private nextBlinkPhase(): void {
    const { state } = this;
    if (state.blink === 'showing') {
      state.blink = 'pausing';
    } else {
      state.blink = state.moreTraffic ? 'showing' : 'none';
      state.moreTraffic = false;
    }
    if (state.blink !== 'none') this.blinkEnd.afterTime(BLINK_TIME);
    this.update();
  }

  private isLit(source: number): boolean {
    const mode = this.linkMode();
    const traffic = this.state.blink === 'showing';
    const conditions: Partial<Record<number, boolean>> = {
      0: mode !== 0,
      1: traffic,
      5: isFast(mode),
      6: mode !== 0 && !isFast(mode),
      7: isFullDuplex(mode),
      8: mode !== 0 && !traffic,
    };
    return conditions[source] ?? false;
  }
}
