import type { Cpu } from '../cpu/cpu';
import { SRAM_OFFSET } from '../cpu/memory-map';
import { InputError, Listeners } from '../engine';
import type { ChipContext } from './context';
import { describedBlocks } from './parts';
import type { Peripheral } from './peripheral';
import { Flash } from './peripherals/flash/flash';
import { ResidentRegisters, type ResidentValues } from './peripherals/flash/resident-registers';
import { BLANK_CONTENT, Hibernation, type HibernationContent } from './peripherals/hibernation/hibernation';
import { Sysctl, type ResetCause } from './peripherals/sysctl/sysctl';
import { Watchdog } from './peripherals/watchdog/watchdog';
import { PowerSequencer, type PowerState } from './power';

export type { PowerState, ResetCause };

/** All that outlasts a loss of VDD. */
export interface NonVolatile {
  readonly flash: Uint8Array;
  readonly committed: ResidentValues;
  readonly hibernation: HibernationContent;
}

const POWER_SUMMARIES = { off: 'no power', hibernating: 'hibernating', reset: 'in reset' };

/**
 * Clocks, resets and power, with the blocks that control them.
 * Call what changes the chip between instructions, and from outside a run only through the input log.
 */
export class System {
  readonly sysctl: Sysctl;
  readonly flash: Flash;
  /**
   * A reset begins, and nothing has changed yet: the CPU still shows where it was. A loss of power, by hibernation too,
   * begins the power-on reset. `cpu.hooks.onReset` tells when a reset ends.
   */
  readonly onReset = new Listeners<ResetCause>();
  private readonly hibernation: Hibernation | undefined;
  private readonly resident: ResidentRegisters;
  private readonly sequencer: PowerSequencer;

  constructor(
    context: ChipContext,
    private readonly cpu: Cpu,
    private readonly gated: readonly Peripheral[],
  ) {
    const hibernation = (this.hibernation = gated.find((block) => block instanceof Hibernation));
    this.resident = new ResidentRegisters(context, cpu.memory);
    const hibernationTrouble = (): string | undefined =>
      hibernation ? hibernation.clockTrouble : `The ${context.part.name} has no hibernation module.`;
    const sources = { mainHertz: context.crystals.mainHertz, hibernationTrouble };
    const [[sysctlBlock], [flashBlock]] = ['sysctl', 'flash'].map((kind) => describedBlocks(context.part, kind));
    const sysctl = (this.sysctl = new Sysctl(context, sysctlBlock, sources, gated, this.resident));
    this.flash = new Flash(context, flashBlock, cpu.memory, this.resident, () => sysctl.regs.USECRL.USEC);
    this.sequencer = new PowerSequencer(context, {
      cpu,
      sysctl,
      hibernation,
      onReset: this.onReset,
      resetBlocks: (cause) => context.warnings.suspendDuring(() => this.resetBlocks(cause)),
      losePower: () => cpu.memory.setBytes(SRAM_OFFSET, new Uint8Array(cpu.memory.sram.length)),
    });

    cpu.activity.onSleepChange.add((mode) => sysctl.setSleepMode(mode));
    cpu.coreDebug.onHaltChange.add((halted) => gated.forEach((block) => block.setCpuHalted(halted)));
    cpu.scb.onResetRequest.add((scope) => scope === 'system' && this.sequencer.reset('software'));
    gated.find((block) => block instanceof Watchdog)?.onResetRequest.add(() => this.sequencer.reset('watchdog'));
  }

  get power(): PowerState {
    return this.sequencer.current;
  }

  /** USER_DBG locks probes out. */
  get debugDisabled(): boolean {
    return this.resident.debugDisabled;
  }

  /** Such as "50 MHz from the PLL" or "hibernating". */
  summary(): string {
    return this.power === 'on' ? this.sysctl.summary() : POWER_SUMMARIES[this.power];
  }

  /** Call once. It keeps what was loaded into SRAM. */
  powerOn(): void {
    this.sequencer.switchOn();
  }

  /** Takes VDD away and gives it back, in no time. SRAM is lost, and a hibernation ends. */
  powerCycle(): void {
    this.sequencer.cycle();
  }

  /** A reset that takes no time, as for a debugger: unless something holds it, the CPU stands at its first instruction. */
  resetNow(cause: 'pin' | 'software'): void {
    this.sequencer.reset(cause);
    this.sequencer.skipDelay();
  }

  /** Commits USER_REG0 and USER_REG1, as the maker of a board does. Call before `powerOn`. */
  preloadUserRegisters(user0: number, user1: number): void {
    this.resident.commitUserRegisters(user0, user1);
  }

  /** Unlocks a chip: erases all flash, and gives the committed registers their factory values from the next power-on. */
  recover(): void {
    this.flash.wipe();
    this.resident.restoreFactoryValues();
  }

  /** A copy. A flash operation that is under way has not changed anything yet. */
  exportNonVolatile(): NonVolatile {
    return {
      flash: this.cpu.memory.flash.slice(),
      committed: this.resident.committed,
      hibernation: this.hibernation?.content ?? BLANK_CONTENT,
    };
  }

  /** Call before `powerOn`, and before loading images that are to replace parts of it. */
  importNonVolatile({ flash, committed, hibernation }: NonVolatile): void {
    const { memory } = this.cpu;
    const { length } = memory.flash;
    if (flash.subarray(length).some((byte) => byte !== 0xff))
      throw new InputError(`The saved flash has content beyond the ${length >> 10} KB of the ${memory.map.partName}.`);
    memory.setBytes(0, flash.subarray(0, length));
    this.resident.committed = committed;
    if (this.hibernation) this.hibernation.content = hibernation;
  }

  private resetBlocks(cause: ResetCause): void {
    this.cpu.hold();
    for (const block of [...this.gated, this.flash]) if (block !== this.hibernation) block.reset();
    this.hibernation?.resetWithChip();
    this.sysctl.resetFor(cause);
    if (cause === 'power-on') this.resident.powerOn();
  }
}
