import { formatFrequency, hex } from '../../../engine';
import { Peripheral, type BlockDescription, type ChipContext } from '../../peripheral';
import { Drive, type Level, type PinFunction } from '../../pins';
import { clearing } from '../../status-and-clear';
import type { I2cCore } from './core';
import { Master } from './master';
import { I2C_REGISTERS } from './registers';
import { Slave } from './slave';
import { Wires, type Wire } from './wires';

const MFE = 0x10;
const SFE = 0x20;

/** The I2C block: a master and a slave on the pins SCL and SDA, with one interrupt between them. */
export class I2c extends Peripheral<typeof I2C_REGISTERS> implements I2cCore {
  readonly signals: Readonly<Record<Wire, PinFunction>>;
  readonly wires: Wires;
  private readonly master: Master;
  private readonly slave: Slave;

  constructor(context: ChipContext, description: BlockDescription) {
    super(context, description, I2C_REGISTERS);
    const { name, regs } = this;
    this.wires = new Wires(context.state, `${name}.wires`, {
      sense: (wire) => (regs.I2CMCR.LPBK ? 1 : this.signals[wire].input),
      drive: (wire, level) => this.drivePin(wire, level),
    });
    const claim = (wire: Wire): PinFunction => this.claim(wire, { idle: 1, changed: () => this.look() });
    this.signals = { scl: claim('scl'), sda: claim('sda') };
    this.master = new Master(this);
    this.slave = new Slave(this);

    const update = (): void => this.updateInterrupt();
    this.hook({
      I2CMCS: { value: () => this.master.status, write: (written) => this.master.command(written) },
      I2CMIMR: { write: update },
      // The vendor's library also writes a 1 here to clear the interrupt, for the sake of older chips.
      I2CMMIS: { value: () => this.masterInterrupt, accept: (written) => written !== 1 },
      I2CMICR: clearing(regs.I2CMRIS, update),
      I2CMCR: { write: (written, previous) => this.configured(previous & ~written) },
      I2CSCSR: { write: (written) => this.slave.setActive((written & 1) === 1) },
      I2CSDR: { read: () => this.slave.dataRead(), write: () => this.slave.dataWritten() },
      I2CSIMR: { write: update },
      I2CSMIS: { value: () => this.slaveInterrupt },
      I2CSICR: clearing(regs.I2CSRIS, update),
    });
  }

  summary(): string {
    const { I2CMCR, I2CSOAR } = this.regs;
    const roles = [
      I2CMCR.MFE ? `master at ${formatFrequency(this.master.hertz)}` : [],
      this.slave.enabled ? `slave ${hex(I2CSOAR.OAR, 2)}` : [],
    ].flat();
    if (roles.length === 0) return 'disabled';
    return `${roles.join(', ')}${I2CMCR.LPBK ? ', loopback' : ''}, bus ${this.wires.busy ? 'busy' : 'free'}`;
  }

  protected afterReset(): void {
    this.slave.setActive(false);
    this.configured(MFE | SFE);
    this.updateInterrupt();
  }

  protected override afterGating(): void {
    this.look();
  }

  private get masterInterrupt(): number {
    return this.regs.I2CMRIS.value & this.regs.I2CMIMR.value;
  }

  private get slaveInterrupt(): number {
    return this.regs.I2CSRIS.value & this.regs.I2CSIMR.value;
  }

  updateInterrupt(): void {
    this.irq.set((this.masterInterrupt | this.slaveInterrupt) !== 0);
  }

  private look(): void {
    if (this.clock.running) this.wires.look();
  }

  /** A lenient chip brings its own pull-ups, as QEMU needs none. */
  private drivePin(wire: Wire, level: Level): void {
    const released = this.context.lenient ? Drive.PullUp : Drive.Float;
    this.signals[wire].drive(level === 0 && !this.regs.I2CMCR.LPBK ? Drive.Low : released);
  }

  private configured(disabled: number): void {
    const abandons = disabled & MFE && this.master.inTransfer;
    if (disabled & MFE) this.master.reset();
    if (disabled & SFE) this.slave.leaveBus();
    this.wires.outputChanged('scl');
    this.wires.outputChanged('sda');
    if (abandons || (disabled && !(this.regs.I2CMCR.value & (MFE | SFE)))) this.wires.forgetTransfer();
  }

  checkPins(): void {
    if (this.regs.I2CMCR.LPBK) return;
    for (const signal of [this.signals.scl, this.signals.sda]) {
      const { pin } = signal;
      const [, port, bit] = pin.name;
      signal.expectRouted(`${this.name} begins a transfer`);
      if (!signal.routed || !pin.pad.alternate) continue;
      if (!pin.pad.openDrain) {
        this.warn(
          `${pin.name}.push-pull`,
          `${pin.name} carries ${signal.name} but is not open drain, so on a real chip it fights the other devices. ` +
            `Set bit ${bit} of GPIO${port}.GPIOODR.`,
        );
      }
      if (pin.floating) {
        this.warn(
          `${pin.name}.no-pull-up`,
          `Nothing pulls ${signal.name} up, so the transfer cannot go on. ` +
            `Attach a device, which brings the resistors, or set bit ${bit} of GPIO${port}.GPIOPUR.`,
        );
      }
    }
  }
}
