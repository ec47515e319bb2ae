import { Cpu, type CpuOptions } from '../cpu/cpu';
import type { Engine } from '../engine/engine';
import { Listeners } from '../engine/listeners';
import type { BusBlock } from '../engine/register-block';
import { Bus } from './bus';
import type { ChipContext } from './context';
import { INSTANCES } from './instances';
import { exceptionName, INTERRUPTS } from './interrupts';
import { Jtag } from './jtag/jtag';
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
  readonly lenient?: boolean;
  readonly crystals: Crystals;
}

/** The LM3S8962. */
export class Chip {
  readonly context: ChipContext;
  readonly cpu: Cpu;
  readonly pins: Pins;
  readonly bus: Bus;
  readonly system: System;
  readonly jtag: Jtag;
  readonly gpio: readonly Gpio[];
  readonly timers: readonly Timer[];
  readonly uarts: readonly Uart[];
  readonly ssi: Ssi;
  readonly i2c: I2c;
  readonly adc: Adc;
  readonly comparator: Comparator;
  readonly pwm: Pwm;
  readonly qeis: readonly Qei[];
  readonly can: Can;
  readonly phy: Phy;
  readonly mac: Mac;
  /** All but the core's blocks. The PHY is among them, though it is not on the bus. */
  readonly peripherals: readonly Peripheral[];
  /** Every block of registers. */
  readonly blocks: readonly BusBlock[];

  constructor(engine: Engine, options: ChipOptions) {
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
    this.gpio = [GPIOA, GPIOB, GPIOC, GPIOD, GPIOE, GPIOF, GPIOG].map((port) => new Gpio(context, port));
    // Its alarm is made first, so that an edge, made or skipped, comes before what other blocks do in that cycle.
    this.ssi = new Ssi(context, INSTANCES.SSI0);
    this.timers = [TIMER0, TIMER1, TIMER2, TIMER3].map((timer) => new Timer(context, timer));
    this.uarts = [INSTANCES.UART0, INSTANCES.UART1].map((uart) => new Uart(context, uart));
    this.i2c = new I2c(context, INSTANCES.I2C0);
    this.adc = new Adc(context, INSTANCES.ADC);
    this.comparator = new Comparator(context, INSTANCES.COMP);
    this.pwm = new Pwm(context, INSTANCES.PWM);
    this.qeis = [INSTANCES.QEI0, INSTANCES.QEI1].map((qei) => new Qei(context, qei));
    this.can = new Can(context, INSTANCES.CAN0);
    this.phy = new Phy(context, INSTANCES.PHY);
    this.mac = new Mac(context, INSTANCES.MAC, this.phy);
    this.mac.timestampOutputs.forEach((output, half) =>
      output.add((level) => this.timers[3].halves[half].inputChanged(level)),
    );
    // prettier-ignore
    const controlled: Peripheral[] = [
      ...this.gpio, ...this.timers, ...this.uarts, this.ssi, this.i2c, this.adc, this.comparator, this.pwm,
      ...this.qeis, this.can, this.mac, this.phy,
    ];
    this.system = new System(context, this.cpu, controlled, options.crystals);
    this.jtag = new Jtag(context, this.cpu, this.system);
    this.peripherals = [...this.system.blocks, ...controlled];
    this.blocks = [...this.peripherals, ...this.cpu.blocks];
    for (const peripheral of this.peripherals) if (peripheral !== this.phy) this.bus.attach(peripheral);
  }

  /** The block that answers at an address. */
  blockAt(address: number): BusBlock | undefined {
    return this.bus.blockAt(address) ?? this.cpu.privateBus.blockAt(address);
  }
}
