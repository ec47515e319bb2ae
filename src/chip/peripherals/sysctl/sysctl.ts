import type { SleepMode } from '../../../cpu/connections';
import { fieldValue, hex, Listeners, type RegisterHooks } from '../../../engine';
import { Peripheral, type BlockDescription, type ChipContext } from '../../peripheral';
import { statusAndClear } from '../../status-and-clear';
import type { ResidentRegisters } from '../flash/resident-registers';
import { ClockTree, type ClockSources } from './clock-tree';
import { Gates } from './gates';
import { LDO_VOLTAGES, sysctlRegisters, type SysctlTable } from './registers';

const RESC_FIELDS = { pin: 'EXT', 'power-on': 'POR', 'brown-out': 'BOR', watchdog: 'WDT', software: 'SW' } as const;

export type ResetCause = keyof typeof RESC_FIELDS;

/** System control. It runs the clock tree and the gates, raises one interrupt, and shows the registers kept in flash. */
export class Sysctl extends Peripheral<SysctlTable> {
  /** PBORCTL was written. */
  readonly onBrownOutControl = new Listeners();
  private readonly tree: ClockTree;
  private readonly gates: Gates;

  constructor(
    context: ChipContext,
    description: BlockDescription,
    sources: ClockSources,
    gated: readonly Peripheral[],
    resident: ResidentRegisters,
  ) {
    super(context, description, sysctlRegisters(context.part));
    const { regs } = this;
    this.tree = new ClockTree(context, regs, sources, () => this.raise('PLLLRIS'));
    this.gates = new Gates(context, regs, gated);

    const gating: RegisterHooks = { write: () => this.gates.update() };
    const resetting: RegisterHooks = { write: () => this.gates.updateResets() };
    this.hook({
      PBORCTL: { write: () => this.onBrownOutControl.emit() },
      LDOPCTL: { write: () => this.checkLdo() },
      SRCR0: resetting,
      SRCR1: resetting,
      SRCR2: resetting,
      IMC: { write: () => this.updateInterrupt() },
      MISC: statusAndClear(regs.RIS, regs.IMC, () => this.updateInterrupt()),
      RCC: {
        read: () => this.tree.relyOnCrystal(),
        write: (_, previous) => {
          this.tree.configure(regs.RCC.XTAL !== fieldValue(this.table.RCC.fields.XTAL, previous));
          this.gates.update();
        },
      },
      RCC2: { write: () => this.tree.configure() },
      RCGC0: gating,
      RCGC1: gating,
      RCGC2: gating,
      ...resident.hooks(),
    });
  }

  summary(): string {
    return this.tree.summary();
  }

  /** Resets the block as part of the whole chip. RESC gathers causes until the next power-on. */
  resetFor(cause: ResetCause): void {
    const earlier = this.regs.RESC.value;
    this.reset();
    this.regs.RESC.value = cause === 'power-on' ? 0 : earlier;
    this.regs.RESC[RESC_FIELDS[cause]] = 1;
  }

  setSleepMode(mode: SleepMode): void {
    this.tree.setDeepSleep(mode === 'deep-sleep');
    this.gates.setSleepMode(mode);
  }

  raise(event: 'BORRIS' | 'PLLLRIS'): void {
    this.regs.RIS[event] = 1;
    this.updateInterrupt();
  }

  protected afterReset(): void {
    this.tree.reset();
    this.gates.update();
    this.gates.updateResets();
    this.updateInterrupt();
  }

  private updateInterrupt(): void {
    this.irq.set((this.regs.RIS.value & this.regs.IMC.value) !== 0);
  }

  private checkLdo(): void {
    const { VADJ } = this.regs.LDOPCTL;
    if (VADJ in LDO_VOLTAGES) return;
    this.warn('ldo', `LDOPCTL.VADJ is set to ${hex(VADJ, 2)}, which is reserved. Use 0x00 to 0x05, or 0x1B to 0x1F.`);
  }
}
