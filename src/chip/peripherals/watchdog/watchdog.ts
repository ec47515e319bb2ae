import { formatDuration, hex, Listeners, SECOND } from '../../../engine';
import { Peripheral, type BlockDescription, type ChipContext } from '../../peripheral';
import { WATCHDOG_REGISTERS } from './registers';

const UNLOCK_KEY = 0x1acce551;
const CONTROL_BITS = 0b11;

/** The watchdog timer. Its first time-out interrupts; a second, with the first uncleared, can reset the chip. */
export class Watchdog extends Peripheral<typeof WATCHDOG_REGISTERS> {
  /** Emitted from an alarm, so between instructions. */
  readonly onResetRequest = new Listeners();
  private readonly timeOut = this.clock.alarm(() => this.expire());
  /** The counter stood at `count` in cycle `since`. It shows 0 for one cycle before it reloads. */
  private readonly state = this.context.state.add(this.name, { count: 0, since: 0, counting: false });

  constructor(context: ChipContext, description: BlockDescription) {
    super(context, description, WATCHDOG_REGISTERS);
    const { regs } = this;
    const accept = (): boolean => this.isUnlocked();
    this.hook({
      WDTLOAD: {
        accept,
        write: (interval) => {
          if (interval === 0) regs.WDTRIS.value = 1;
          this.reload();
        },
      },
      WDTVALUE: { value: () => this.count },
      WDTCTL: { accept: (written) => accept() && this.isStillOpen(written), write: () => this.reload() },
      WDTICR: {
        accept,
        write: () => {
          regs.WDTRIS.value = 0;
          if (regs.WDTLOAD.value === 0 && this.state.counting) regs.WDTRIS.value = 1;
          this.reload();
        },
      },
      WDTMIS: { value: () => regs.WDTRIS.value & regs.WDTCTL.INTEN },
      WDTTEST: { accept, write: () => this.countFrom(this.count) },
      WDTLOCK: { write: (written) => (regs.WDTLOCK.value = written === UNLOCK_KEY ? 0 : 1) },
    });
  }

  summary(): string {
    const { WDTCTL, WDTRIS, WDTLOCK } = this.regs;
    const lock = WDTLOCK.value ? ', locked' : '';
    if (!WDTCTL.INTEN) return `off${lock}`;
    if (WDTRIS.value && !WDTCTL.RESEN) return `timed out${lock}`;
    const left = formatDuration((this.count * SECOND) / this.context.clock.hertz);
    return `${WDTRIS.value ? 'resets' : 'interrupts'} in ${left}${lock}`;
  }

  protected override afterHaltChange(): void {
    this.countFrom(this.count);
  }

  protected afterReset(): void {
    this.reload();
  }

  private get count(): number {
    const { count, since, counting } = this.state;
    const left = counting ? count - (this.clock.cycle - since) : count;
    const period = this.regs.WDTLOAD.value + 1;
    return ((left % period) + period) % period;
  }

  private reload(): void {
    this.countFrom(this.regs.WDTLOAD.value);
  }

  private countFrom(count: number): void {
    const { state, regs } = this;
    state.count = count;
    state.since = this.clock.cycle;
    state.counting = regs.WDTCTL.INTEN === 1 && !(regs.WDTTEST.STALL && this.cpuHalted);
    const hasEffect = !regs.WDTRIS.value || regs.WDTCTL.RESEN;
    this.timeOut.afterCycles(state.counting && hasEffect ? count || regs.WDTLOAD.value + 1 : Infinity);
    this.irq.set((regs.WDTRIS.value & regs.WDTCTL.INTEN) !== 0);
  }

  private expire(): void {
    if (this.regs.WDTRIS.value) return this.onResetRequest.emit();
    this.regs.WDTRIS.value = 1;
    this.countFrom(0);
  }

  private isUnlocked(): boolean {
    if (this.regs.WDTLOCK.value === 0) return true;
    this.warn(
      'locked',
      `The watchdog is locked, so this write does nothing. Write ${hex(UNLOCK_KEY)} to WDTLOCK first.`,
    );
    return false;
  }

  private isStillOpen(written: number): boolean {
    const { WDTCTL } = this.regs;
    if (!WDTCTL.INTEN) return true;
    if ((written & CONTROL_BITS) !== WDTCTL.value) {
      this.warn(
        'running',
        'WDTCTL is fixed from when INTEN is set until a reset, so this write does nothing. ' +
          'Choose RESEN before the watchdog is started.',
      );
    }
    return false;
  }
}
