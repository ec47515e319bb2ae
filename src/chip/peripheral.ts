import type { PortView } from '../cpu/connections';
import type { InterruptLine } from '../cpu/exceptions/interrupt-line';
import { GatedClock, RegisterBlock, type RegisterTable } from '../engine';
import type { ChipContext } from './context';
import { type BlockDescription, type Gate, signalOf } from './parts';
import type { PinFunction, PinFunctionHooks } from './pins';

export type { BlockDescription, ChipContext };

/** What the parts of any block, such as its transmitter and receiver, need of it. */
export type Core<T extends RegisterTable> = Pick<
  Peripheral<T>,
  'context' | 'name' | 'clock' | 'regs' | 'claim' | 'warn'
>;

/** A block on the peripheral bus, with its clock gate and its reset. */
export abstract class Peripheral<T extends RegisterTable = RegisterTable> extends RegisterBlock<T> {
  readonly gate: Gate | undefined;
  /** Its cycles and alarms pause while the block's gate is shut. */
  readonly clock: GatedClock;
  readonly control: { heldInReset: boolean; clockedByLenience: boolean; cpuHalted: boolean };
  /** Its interrupt lines, in the order of the description, and the first of them. */
  protected readonly irqs: readonly InterruptLine[];
  protected readonly irq: InterruptLine;

  constructor(
    readonly context: ChipContext,
    readonly description: BlockDescription,
    table: T,
  ) {
    super(context, description, table);
    this.gate = description.gate;
    this.irqs = Object.values(description.interrupts).map(context.interrupt);
    this.irq = this.irqs[0];
    this.clock = new GatedClock(context, description.name, description.gate === undefined);
    this.control = context.state.add(`${description.name}.control`, {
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

  /** Takes the signal that the description gives for a role, such as `tx`. */
  claim(role: string, hooks?: PinFunctionHooks): PinFunction {
    return this.context.pins.claim(signalOf(this.description, role), hooks);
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
