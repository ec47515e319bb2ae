import { DownCounter } from '../../down-counter';
import { Peripheral, type BlockDescription, type ChipContext } from '../../peripheral';
import type { PinFunction } from '../../pins';
import { RoutingCheck } from '../../routing-check';
import { statusAndClear } from '../../status-and-clear';
import { QEI_REGISTERS } from './registers';

/** The three inputs as bits of one number, in the order of INVA, INVB and INVI. */
const A = 1;
const B = 2;
const INDEX = 4;
const INVERT_SHIFT = 9;

/** A quadrature encoder interface. It turns PhA, PhB and IDX into a position and a velocity, and has one interrupt. */
export class Qei extends Peripheral<typeof QEI_REGISTERS> {
  private readonly inputs: readonly PinFunction[];
  private readonly routing: readonly RoutingCheck[];
  private readonly timer = new DownCounter(this.context.state, `${this.name}.timer`, this.clock);
  private readonly periodEnd = this.clock.alarm(() => this.endPeriod());
  /** The inputs as last sampled, and the edges that the velocity predivider holds. */
  private readonly state = this.context.state.add(this.name, { levels: 0, predivided: 0, timing: false });

  constructor(context: ChipContext, description: BlockDescription) {
    super(context, description, QEI_REGISTERS);
    const { regs, clock, name } = this;
    // The inputs are sampled by the clock, which is how two edges can come at once.
    const sampling = clock.alarm(() => this.sample());
    const changed = (): void => {
      if (!sampling.isSet) sampling.afterCycles(1);
    };
    this.inputs = ['a', 'b', 'index'].map((role) => this.claim(role, { changed }));
    this.routing = this.inputs.map((input) => new RoutingCheck(context, clock, input, `${name} is enabled`));

    this.hook({
      QEICTL: { write: () => this.configure() },
      QEILOAD: { write: () => this.configure() },
      QEIPOS: {
        read: () => this.warnOfZeroMaximum(),
        isSpent: () => !regs.QEICTL.ENABLE || regs.QEIMAXPOS.value !== 0,
      },
      QEITIME: { value: () => this.timer.count },
      QEIINTEN: { write: () => this.updateInterrupt() },
      QEIISC: statusAndClear(regs.QEIRIS, regs.QEIINTEN, () => {
        this.schedulePeriodEnd();
        this.updateInterrupt();
      }),
    });
  }

  summary(): string {
    const { QEICTL, QEIPOS, QEISTAT, QEISPEED } = this.regs;
    if (!QEICTL.ENABLE) return 'disabled';
    const speed = QEICTL.VELEN ? `, ${QEISPEED.value} pulses a period` : '';
    return `position ${QEIPOS.value}, ${QEISTAT.DIRECTION ? 'reverse' : 'forward'}${speed}`;
  }

  protected afterReset(): void {
    this.configure();
    this.timer.count = 0;
    this.state.levels = this.levels;
    this.state.predivided = 0;
    this.updateInterrupt();
  }

  protected override afterHaltChange(): void {
    this.configure();
  }

  private get stalled(): boolean {
    return this.cpuHalted && this.regs.QEICTL.STALLEN === 1;
  }

  private get levels(): number {
    const [a, b, index] = this.inputs;
    return a.input * A + b.input * B + index.input * INDEX;
  }

  private configure(): void {
    const { timer, regs, state } = this;
    const { ENABLE, VELEN, SIGMODE, SWAP, RESMODE } = regs.QEICTL;
    const starts = !state.timing && ENABLE && VELEN;
    state.timing = (ENABLE & VELEN) === 1;
    timer.configure(regs.QEILOAD.value, 1, state.timing && !this.stalled);
    if (starts) timer.count = regs.QEILOAD.value;
    this.schedulePeriodEnd();
    // A clock with no direction signal is a fair way to count pulses, and the index is often left out.
    const needed = [!SIGMODE || !SWAP, !SIGMODE || SWAP === 1, RESMODE === 1];
    this.routing.forEach((check, n) => check.setInUse(ENABLE === 1 && needed[n]));
  }

  /** Applies inversion and swap. */
  private conditioned(levels: number): number {
    const { QEICTL } = this.regs;
    const inverted = levels ^ ((QEICTL.value >> INVERT_SHIFT) & (A | B | INDEX));
    return QEICTL.SWAP ? (inverted & INDEX) | (inverted & A ? B : 0) | (inverted & B ? A : 0) : inverted;
  }

  private sample(): void {
    const { QEICTL, QEIRIS, QEIPOS } = this.regs;
    const before = this.conditioned(this.state.levels);
    this.state.levels = this.levels;
    if (!QEICTL.ENABLE || this.stalled) return;
    const now = this.conditioned(this.state.levels);
    const rose = now & ~before;
    if (!QEICTL.SIGMODE) {
      this.decodeQuadrature((now ^ before) & (A | B), now);
    } else if (rose & A) {
      // A guess: the clock counts as it rises, and the direction input has the sense of QEISTAT.DIRECTION.
      this.setDirection((now & B) !== 0);
      this.countEdge();
    }
    if (rose & INDEX) {
      QEIRIS.INTINDEX = 1;
      if (QEICTL.RESMODE) QEIPOS.value = 0;
    }
    this.updateInterrupt();
  }

  private decodeQuadrature(changed: number, now: number): void {
    const { QEICTL, QEISTAT, QEIRIS } = this.regs;
    if (changed === 0) return;
    QEISTAT.ERROR = Number(changed === (A | B));
    QEIRIS.INTERROR |= QEISTAT.ERROR;
    if (QEISTAT.ERROR) return;
    // Going forward PhA leads: its edges make the phases differ, and those of PhB make them equal again.
    const phasesDiffer = !(now & A) !== !(now & B);
    this.setDirection(phasesDiffer !== (changed === A));
    if (changed === A || QEICTL.CAPMODE) this.countEdge();
  }

  private setDirection(reverse: boolean): void {
    const { QEISTAT, QEIRIS } = this.regs;
    if (QEISTAT.DIRECTION !== Number(reverse)) QEIRIS.INTDIR = 1;
    QEISTAT.DIRECTION = Number(reverse);
  }

  private countEdge(): void {
    const { QEICTL, QEISTAT, QEIPOS, QEIMAXPOS, QEICOUNT } = this.regs;
    const position = QEIPOS.value;
    if (QEISTAT.DIRECTION) QEIPOS.value = position === 0 ? QEIMAXPOS.value : position - 1;
    else QEIPOS.value = position === QEIMAXPOS.value ? 0 : position + 1;
    if (!QEICTL.VELEN || ++this.state.predivided < 1 << QEICTL.VELDIV) return;
    this.state.predivided = 0;
    QEICOUNT.value++;
    if (!this.periodEnd.isSet) this.schedulePeriodEnd();
  }

  private endPeriod(): void {
    const { QEISPEED, QEICOUNT, QEIRIS } = this.regs;
    QEISPEED.value = QEICOUNT.value;
    QEICOUNT.value = 0;
    QEIRIS.INTTIMER = 1;
    this.schedulePeriodEnd();
    this.updateInterrupt();
  }

  /** With the shaft at rest and the flag set, one period is like the next, and none needs an event. */
  private schedulePeriodEnd(): void {
    const { QEISPEED, QEICOUNT, QEIRIS } = this.regs;
    const matters = QEICOUNT.value !== 0 || QEISPEED.value !== 0 || !QEIRIS.INTTIMER;
    this.periodEnd.atCycle(matters ? this.timer.nextReload : Infinity);
  }

  private updateInterrupt(): void {
    this.irq.set((this.regs.QEIRIS.value & this.regs.QEIINTEN.value) !== 0);
  }

  private warnOfZeroMaximum(): void {
    this.warn(
      'no-maximum',
      `The position of ${this.name} is read while QEIMAXPOS is 0, so it wraps at once and never leaves 0. ` +
        'Set QEIMAXPOS to the highest position.',
    );
  }
}
