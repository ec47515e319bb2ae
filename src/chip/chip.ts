import { Cpu, type CpuOptions } from '../cpu/cpu';
import type { Engine } from '../engine/engine';
import { Listeners } from '../engine/listeners';
import type { BusBlock } from '../engine/register-block';
import { Bus } from './bus';
import type { ChipContext } from './context';
import { INSTANCES } from './instances';
import { exceptionName, INTERRUPTS } from './interrupts';
import { Jtag } from './jtag/jtag';
import { DEFAULT_PART } from './parts';
import type { Part } from './parts/part';
import type { Peripheral } from './peripheral';
import { Adc } from './peripherals/adc/adc';
import { Can } from './peripherals/can/can';
import { Comparator } from './peripherals/comparator/comparator';
import { Mac } from './peripherals/ethernet/mac';
import { Phy } from './peripherals/ethernet/phy';
import { Gpio } from './peripherals/gpio/gpio';
import { I2c } from './peripherals/i2c/i2c';
import { Pwm } from './peripherals/pwm/pwm';
import { Qei } from './peripherals/qei/qei';
import { Ssi } from './peripherals/ssi/ssi';
import { Timer } from './peripherals/timer/timer';
import { Uart } from './peripherals/uart/uart';
import { SUPPLY_VOLTS } from './pins/drive';
import { Pins } from './pins/pins';
import { Quantity } from './quantity';
import { System, type Crystals } from './system';

/** The internal oscillator, which the chip runs from after a reset. */
export const RESET_HERTZ = 12e6;

export interface ChipOptions extends CpuOptions {
  readonly part?: Part;
  readonly lenient?: boolean;
  readonly crystals: Crystals;
}

interface Kinds {
  gpio: Gpio;
  ssi: Ssi;
  timer: Timer;
  uart: Uart;
  i2c: I2c;
  adc: Adc;
  comparator: Comparator;
  pwm: Pwm;
  qei: Qei;
  can: Can;
  phy: Phy;
  mac: Mac;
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
  /** All but the core's blocks. The PHY is among them, though it is not on the bus. */
  readonly peripherals: readonly Peripheral[];
  /** Every block of registers. */
  readonly blocks: readonly BusBlock[];
  private readonly byKind: { [K in keyof Kinds]: Kinds[K][] };

  constructor(engine: Engine, options: ChipOptions) {
    this.part = options.part ?? DEFAULT_PART;
    const lenient = options.lenient ?? false;
    this.bus = new Bus(engine.warnings, lenient);
    this.pins = new Pins(engine, lenient);
    this.cpu = new Cpu(engine, { bus: this.bus, lenient, exceptionName }, options);
    const context: ChipContext = (this.context = {
      ...engine,
      lenient,
      pins: this.pins,
      interrupt: (name) => this.cpu.states.line(INTERRUPTS[name]),
      adcTrigger: new Listeners(),
      derivedClocks: engine.state.add('derivedClocks', { pwmDivisor: 1, adcSamplesPerSecond: 125e3 }),
      onDerivedClocksChange: new Listeners(),
      vdd: new Quantity(engine, 'VDD', SUPPLY_VOLTS),
      vbat: new Quantity(engine, 'VBAT', 3),
      temperature: new Quantity(engine, 'temperature', 25),
    });

    const { GPIOA, GPIOB, GPIOC, GPIOD, GPIOE, GPIOF, GPIOG, TIMER0, TIMER1, TIMER2, TIMER3 } = INSTANCES;
    const gpio = [GPIOA, GPIOB, GPIOC, GPIOD, GPIOE, GPIOF, GPIOG].map((port) => new Gpio(context, port));
    // Its alarm is made first, so that an edge, made or skipped, comes before what other blocks do in that cycle.
    const ssi = new Ssi(context, INSTANCES.SSI0);
    const timers = [TIMER0, TIMER1, TIMER2, TIMER3].map((timer) => new Timer(context, timer));
    const uarts = [INSTANCES.UART0, INSTANCES.UART1].map((uart) => new Uart(context, uart));
    const i2c = new I2c(context, INSTANCES.I2C0);
    const adc = new Adc(context, INSTANCES.ADC);
    const comparator = new Comparator(context, INSTANCES.COMP);
    const pwm = new Pwm(context, INSTANCES.PWM);
    const qeis = [INSTANCES.QEI0, INSTANCES.QEI1].map((qei) => new Qei(context, qei));
    const can = new Can(context, INSTANCES.CAN0);
    const phy = new Phy(context, INSTANCES.PHY);
    const mac = new Mac(context, INSTANCES.MAC, phy);
    mac.timestampOutputs.forEach((output, half) => output.add((level) => timers[3].halves[half].inputChanged(level)));
    // prettier-ignore
    const controlled: Peripheral[] = [
      ...gpio, ...timers, ...uarts, ssi, i2c, adc, comparator, pwm,
      ...qeis, can, mac, phy,
    ];
    this.byKind = {
      gpio,
      ssi: [ssi],
      timer: timers,
      uart: uarts,
      i2c: [i2c],
      adc: [adc],
      comparator: [comparator],
      pwm: [pwm],
      qei: qeis,
      can: [can],
      phy: [phy],
      mac: [mac],
    };
    this.system = new System(context, this.cpu, controlled, options.crystals);
    this.jtag = new Jtag(context, this.cpu, this.system);
    this.peripherals = [...this.system.blocks, ...controlled];
    this.blocks = [...this.peripherals, ...this.cpu.blocks];
    for (const peripheral of this.peripherals) if (peripheral !== phy) this.bus.attach(peripheral);
  }

  /** The blocks of a kind, by instance number. Empty if the part has none. */
  blocksOf<K extends keyof Kinds>(kind: K): readonly Kinds[K][] {
    return this.byKind[kind];
  }

  /** The block that answers at an address. */
  blockAt(address: number): BusBlock | undefined {
    return this.bus.blockAt(address) ?? this.cpu.privateBus.blockAt(address);
  }
}
