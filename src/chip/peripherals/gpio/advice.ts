import { hex, MILLISECOND } from '../../../engine';
import type { Core } from '../../peripheral';
import type { Pin } from '../../pins';
import { UNLOCK_KEY, type GPIO_REGISTERS } from './registers';

/** Firmware may give an output its level first and enable it after, so that it does not glitch. */
const SET_UP_TIME = 2 * MILLISECOND;
const ALL_PINS = 0xff;

type Port = Core<typeof GPIO_REGISTERS> & { readonly pins: readonly Pin[] };

/** Warns of mistakes with a GPIO port, of which the hardware gives no sign. */
export class GpioAdvice {
  /** Outputs that were written while not digitally enabled, and by which instruction. */
  private readonly early = this.port.context.state.add(`${this.port.name}.advice`, { pins: 0, pc: 0 });
  private readonly review = this.port.context.scheduler.alarm(() => this.warnOfDisabledOutputs());

  constructor(
    private readonly port: Port,
    private readonly jtagPins: number,
  ) {}

  reset(): void {
    this.early.pins = 0;
    this.review.cancel();
  }

  read(mask: number): void {
    const message = (pin: string, bit: number): string => notEnabled(`${pin} is read as an input`, bit, this.port.name);
    this.warnOfEach(this.unreadable(mask), 'unread', message);
    this.warnOfFloating(this.floating(mask));
  }

  /** The pins of a read that names only inputs, none of which is digitally enabled. */
  unreadable(mask: number): number {
    return mask === ALL_PINS || mask & this.inUse ? 0 : mask;
  }

  get inUse(): number {
    const { regs } = this.port;
    return regs.GPIODIR.value | regs.GPIOAFSEL.value | regs.GPIODEN.value;
  }

  /** The inputs of a read that nothing drives or pulls. */
  floating(mask: number): number {
    const { regs, pins } = this.port;
    const settled = regs.GPIODIR.value | regs.GPIOAFSEL.value | regs.GPIOPUR.value | regs.GPIOPDR.value;
    const suspects = mask & regs.GPIODEN.value & ~settled;
    let floating = 0;
    for (let bit = 0; suspects >> bit !== 0; bit++) {
      if ((suspects >> bit) & 1 && pins[bit]?.floating) floating |= 1 << bit;
    }
    return floating;
  }

  outputsChanged(outputs: number): void {
    const { early, review } = this;
    const disabled = outputs & this.disabledOutputs;
    if (disabled === 0) return;
    if (early.pins & disabled) return this.warnOfDisabledOutputs();
    if (early.pins === 0) early.pc = this.port.context.warnings.currentPc();
    early.pins |= disabled;
    review.afterTime(SET_UP_TIME);
  }

  /** Call once GPIOAFSEL has its new value. A write for other pins may sweep over the locked ones, and that is fine. */
  functionsChosen(written: number, previous: number): void {
    const { name, regs } = this.port;
    const now = regs.GPIOAFSEL.value;
    const givenAway = previous & ~now & this.jtagPins;
    const refused = (written ^ now) & this.jtagPins;
    if (givenAway) {
      this.port.warn(
        'jtag',
        `JTAG has lost ${this.names(givenAway)}. On a real board no probe can attach from here on, ` +
          'so keep a way back, such as a button that restores GPIOAFSEL.',
      );
    } else if (refused && now === previous) {
      this.port.warn(
        'uncommitted',
        `${name}.GPIOAFSEL is locked for ${this.names(refused)}, so this write does nothing. ` +
          `Write ${hex(UNLOCK_KEY)} to GPIOLOCK and set ${hex(refused, 2)} in GPIOCR first.`,
      );
    }
  }

  commitRefused(): void {
    this.port.warn(
      'locked',
      `${this.port.name}.GPIOCR is locked, so this write does nothing. Write ${hex(UNLOCK_KEY)} to GPIOLOCK first.`,
    );
  }

  private get disabledOutputs(): number {
    const { regs } = this.port;
    return regs.GPIODIR.value & ~regs.GPIOAFSEL.value & ~regs.GPIODEN.value;
  }

  private warnOfDisabledOutputs(): void {
    const { pins, pc } = this.early;
    const message = (pin: string, bit: number): string =>
      notEnabled(`${pin} is written as an output`, bit, this.port.name);
    this.warnOfEach(pins & this.disabledOutputs, 'not-digital', message, pc);
    this.reset();
  }

  private warnOfFloating(mask: number): void {
    const message = (pin: string, bit: number): string =>
      `${pin} is read while nothing drives or pulls it, so a real chip gives a random level. ` +
      `Set bit ${bit} of ${this.port.name}.GPIOPUR or GPIOPDR.`;
    this.warnOfEach(mask, 'floating', message);
  }

  private warnOfEach(mask: number, kind: string, message: (pin: string, bit: number) => string, pc?: number): void {
    this.port.pins.forEach(({ name }, bit) => {
      if ((mask >> bit) & 1) this.port.warn(`${name}.${kind}`, message(name, bit), pc);
    });
  }

  private names(mask: number): string {
    return this.port.pins.flatMap((pin, bit) => ((mask >> bit) & 1 ? pin.name : [])).join(', ');
  }
}

const notEnabled = (use: string, bit: number, port: string): string =>
  `${use}, but it is not digitally enabled. Set bit ${bit} of ${port}.GPIODEN.`;
