import { Cpu, type CpuOptions } from '../cpu/cpu';
import { type BusBlock, type Engine, Listeners } from '../engine';
import { Bus } from './bus';
import type { ChipContext, Crystals } from './context';
import { Jtag } from './jtag/jtag';
import { blockNamed, buildBlocks, type Kind, type KINDS } from './kinds';
import { DEFAULT_PART, exceptionName, type Part } from './parts';
import type { Peripheral } from './peripheral';
import { Pins, SUPPLY_VOLTS } from './pins';
import { Quantity } from './quantity';
import { System } from './system';

/** The internal oscillator, which the chip runs from after a reset. */
export const RESET_HERTZ = 12e6;

export interface ChipOptions extends CpuOptions {
  readonly part?: Part;
  readonly lenient?: boolean;
  readonly crystals: Crystals;
}

/** A microcontroller, built from the description of its part. */
export class Chip {
  readonly part: Part;
  readonly context: ChipContext;
  readonly cpu: Cpu;
  readonly pins: Pins;
  readonly bus: Bus;
  readonly system: System;
  readonly jtag: Jtag;
  /** All but the core's blocks, in the order of the description. */
  readonly peripherals: readonly Peripheral[];
  /** Every block of registers. */
  readonly blocks: readonly BusBlock[];
  /** The same, without those that have no address. */
  readonly mappedBlocks: readonly BusBlock[];
  private readonly built: readonly Peripheral[];

  constructor(engine: Engine, options: ChipOptions) {
    const part = (this.part = options.part ?? DEFAULT_PART);
    const lenient = options.lenient ?? false;
    this.bus = new Bus(engine.warnings, lenient);
    this.pins = new Pins(engine, part, lenient);
    this.cpu = new Cpu(engine, { part, bus: this.bus, lenient, exceptionName: (n) => this.exceptionName(n) }, options);
    const context: ChipContext = (this.context = {
      ...engine,
      part,
      crystals: options.crystals,
      lenient,
      pins: this.pins,
      interrupt: (irq) => this.cpu.states.line(irq),
      adcTrigger: new Listeners(),
      derivedClocks: engine.state.add('derivedClocks', { pwmDivisor: 1, adcSamplesPerSecond: 125e3 }),
      onDerivedClocksChange: new Listeners(),
      vdd: new Quantity(engine, 'VDD', SUPPLY_VOLTS),
      vbat: new Quantity(engine, 'VBAT', 3),
      temperature: new Quantity(engine, 'temperature', 25),
    });

    this.built = buildBlocks(context);
    this.system = new System(context, this.cpu, this.built);
    this.jtag = new Jtag(context, this.cpu, this.system);
    const all = [this.system.sysctl, this.system.flash, ...this.built];
    this.peripherals = part.blocks.map(({ name }) => blockNamed(all, name));
    this.blocks = [...this.peripherals, ...this.cpu.blocks];
    const onBus = this.peripherals.filter(({ description }) => !description.isOffBus);
    this.mappedBlocks = [...onBus, ...this.cpu.blocks];
    for (const peripheral of onBus) this.bus.attach(peripheral);
  }

  /** The blocks of a kind, by instance number. Empty if the part has none. */
  blocksOf<K extends Kind>(kind: K): InstanceType<(typeof KINDS)[K]>[] {
    return this.built.filter((block): block is InstanceType<(typeof KINDS)[K]> => block.description.kind === kind);
  }

  exceptionName(exception: number): string {
    return exceptionName(this.part, exception);
  }

  /** The block that answers at an address. */
  blockAt(address: number): BusBlock | undefined {
    return this.bus.blockAt(address) ?? this.cpu.privateBus.blockAt(address);
  }
}
