import type { PortView } from '../cpu/connections';
import { GatedClock } from '../engine/gated-clock';
import { RegisterBlock, type BlockIdentity } from '../engine/register-block';
import type { RegisterTable } from '../engine/register-table';
import type { ChipContext } from './context';
import type { InterruptName } from './interrupts';

/** A block's bit in RCGCn, SCGCn, DCGCn and SRCRn. */
export interface Gate {
  readonly register: 0 | 1 | 2;
  readonly bit: number;
}

export interface PeripheralIdentity extends BlockIdentity {
  /** A block without one is always clocked. */
  readonly gate?: Gate;
  readonly interrupts: readonly InterruptName[];
}

/** A block on the peripheral bus, with its clock gate and its reset. */
export abstract class Peripheral<T extends RegisterTable = RegisterTable> extends RegisterBlock<T> {
  readonly gate: Gate | undefined;
  readonly interrupts: readonly InterruptName[];
  /** Count and set alarms by this, and the block freezes while its gate is shut. */
  readonly clock: GatedClock;
  readonly control: { heldInReset: boolean; clockedByLenience: boolean; cpuHalted: boolean };

  constructor(
    protected readonly context: ChipContext,
    identity: PeripheralIdentity,
    table: T,
  ) {
    super(context, identity, table);
    this.gate = identity.gate;
    this.interrupts = identity.interrupts;
    this.clock = new GatedClock(context, identity.name, identity.gate === undefined);
    this.control = context.state.add(`${identity.name}.control`, {
      heldInReset: false,
      clockedByLenience: false,
      cpuHalted: false,
    });
  }

  /** Only a GPIO port has it. */
  viewPort?(): PortView;

  get heldInReset(): boolean {
    return this.control.heldInReset;
  }

  /** The chip calls this at power-on too, once every block has been made. */
  reset(): void {
    this.resetRegisters();
    this.clock.cancelAlarms();
    this.afterReset();
  }

  /** SRCRn: while held, the block stays as after reset and ignores writes. */
  holdInReset(held: boolean): void {
    if (held && !this.control.heldInReset) this.context.warnings.suspendDuring(() => this.reset());
    this.control.heldInReset = held;
  }

  setClocked(clocked: boolean): void {
    const running = clocked || this.control.clockedByLenience;
    if (running === this.clock.running) return;
    this.clock.setRunning(running);
    this.afterGating();
  }

  clockLeniently(): void {
    this.control.clockedByLenience = true;
    this.setClocked(true);
  }

  /** A probe halts the CPU while time runs on, which is when a block's stall bits matter. */
  setCpuHalted(halted: boolean): void {
    this.control.cpuHalted = halted;
    this.afterHaltChange();
  }

  protected get cpuHalted(): boolean {
    return this.control.cpuHalted;
  }

  protected afterHaltChange(): void {
    // Most blocks run on.
  }

  /** Registers are at their reset values and gated alarms are off: reset the rest, pins and interrupt lines included. */
  protected abstract afterReset(): void;

  /** The gate has opened or shut. */
  protected afterGating(): void {
    // Counters and alarms on `clock` need nothing here.
  }
}
