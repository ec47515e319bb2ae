import {
  type Alarm,
  bit,
  bits,
  type Engine,
  fieldMask,
  formatFrequency,
  READ_ONLY,
  RegisterBlock,
  type RegisterTable,
} from '../../engine';
import type { ExceptionStates } from '../exceptions/exception-states';
import { SYSTICK } from '../exceptions/numbers';
import { SYSTEM_CONTROL_SPACE } from './nvic';

// prettier-ignore
export const SYSTICK_REGISTERS = {
  STCTRL: { offset: 0x010, readSensitive: true, about: 'Control and status', fields: {
    ENABLE: bit(0, 'The counter runs'),
    INTEN: bit(1, 'Reaching 0 raises the SysTick exception'),
    CLK_SRC: bit(2, 'What it counts', { values: { 0: 'reference clock, which this chip lacks', 1: 'system clock' } }),
    COUNT: bit(16, 'It has reached 0 since the last read', READ_ONLY),
  } },
  STRELOAD: { offset: 0x014, about: 'Reload value', fields: { RELOAD: bits(23, 0, 'One less than the period in cycles') } },
  STCURRENT: { offset: 0x018, about: 'Current value', fields: { CURRENT: bits(23, 0, 'The count; any write clears it') } },
} satisfies RegisterTable;

/** The system timer. STCURRENT and COUNT are stored as of the cycle `since`, and worked out from there. */
export class SysTick extends RegisterBlock<typeof SYSTICK_REGISTERS> {
  private readonly state = this.engine.state.add(this.name, { since: 0, coreHalted: false });
  private readonly tick: Alarm;

  constructor(
    engine: Engine,
    states: ExceptionStates,
    private readonly lenient: boolean,
  ) {
    super(engine, { name: 'SYSTICK', about: 'System timer', base: SYSTEM_CONTROL_SPACE }, SYSTICK_REGISTERS);
    this.tick = engine.scheduler.alarm(() => {
      states.setPending(SYSTICK, true);
      this.catchUp();
      this.schedule();
    });
    const { STCTRL, STCURRENT } = this.regs;
    this.hook({
      STCTRL: {
        value: () => STCTRL.value | (this.hasReachedZero ? fieldMask(SYSTICK_REGISTERS.STCTRL.fields.COUNT) : 0),
        read: () => {
          this.catchUp();
          STCTRL.COUNT = 0;
        },
        write: () => {
          if (STCTRL.ENABLE && !STCTRL.CLK_SRC) this.warnOfNoClock();
          this.schedule();
        },
      },
      STRELOAD: { write: () => this.schedule() },
      STCURRENT: {
        value: () => this.current,
        write: () => {
          STCURRENT.value = STCTRL.COUNT = 0;
          this.schedule();
        },
      },
    });
  }

  summary(): string {
    const { RELOAD } = this.regs.STRELOAD;
    if (!this.counting || RELOAD === 0) return 'stopped';
    return `${formatFrequency(this.engine.clock.hertz / (RELOAD + 1))}${this.regs.STCTRL.INTEN ? ', interrupting' : ''}`;
  }

  reset(): void {
    this.resetRegisters();
    this.tick.cancel();
  }

  /** It stops while a probe halts the core. */
  setCoreHalted(halted: boolean): void {
    this.catchUp();
    this.state.coreHalted = halted;
    this.schedule();
  }

  override write(offset: number, value: number, lanes = -1): void {
    this.catchUp();
    super.write(offset, value, lanes);
  }

  private get counting(): boolean {
    return this.regs.STCTRL.ENABLE === 1 && !this.state.coreHalted && (this.regs.STCTRL.CLK_SRC === 1 || this.lenient);
  }

  /** When it next steps from 1 to 0. With a reload of 0 it stays at 0 from then on. */
  private get zeroCycle(): number {
    const { CURRENT } = this.regs.STCURRENT;
    const { RELOAD } = this.regs.STRELOAD;
    if (!this.counting || (CURRENT === 0 && RELOAD === 0)) return Infinity;
    return this.state.since + (CURRENT || RELOAD + 1);
  }

  private get hasReachedZero(): boolean {
    return this.engine.clock.cycle >= this.zeroCycle;
  }

  private get current(): number {
    const { CURRENT } = this.regs.STCURRENT;
    const { RELOAD } = this.regs.STRELOAD;
    const elapsed = this.counting ? this.engine.clock.cycle - this.state.since : 0;
    return elapsed <= CURRENT ? CURRENT - elapsed : RELOAD - ((elapsed - CURRENT - 1) % (RELOAD + 1));
  }

  private catchUp(): void {
    if (this.hasReachedZero) this.regs.STCTRL.COUNT = 1;
    this.regs.STCURRENT.value = this.current;
    this.state.since = this.engine.clock.cycle;
  }

  private schedule(): void {
    this.tick.atCycle(this.regs.STCTRL.INTEN ? this.zeroCycle : Infinity);
  }

  private warnOfNoClock(): void {
    this.warn(
      'no-clock',
      'SysTick is enabled on the reference clock, which this chip lacks, so a real one does not count. Set CLK_SRC, bit 2 of STCTRL.',
    );
  }
}
