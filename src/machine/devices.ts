import type { Chip } from '../chip/chip';
import { I2cBus } from '../devices/buses/i2c-bus';
import type { DeviceDescription, DeviceType } from '../devices/device';
import { DEVICE_TYPES } from '../devices/types';
import { hex, InputError } from '../engine';
import { WiredContext, wiredPin, type Display } from './device-context';
import type { Action, Handlers } from './stimulus';

type Types = typeof DEVICE_TYPES;

interface Device {
  readonly type: string;
  readonly model: object;
  readonly context: WiredContext;
  readonly bus: I2cBus | undefined;
}

/** A device that was attached in mid-run, when the machine can take no more parts of state. */
interface Attached {
  readonly name: string;
  readonly description: DeviceDescription;
  readonly parts: Record<string, object>;
}

/** The devices of a board, and the I2C buses that they share. */
export class Devices {
  private readonly all: Device[] = [];
  private readonly buses = new Map<string, I2cBus>();
  private readonly attached = this.chip.context.state.add<Attached[]>('devices.attached', []);
  private readonly i2cPins = this.chip.blocksOf('i2c').at(0)?.description.signals;
  /** How many of `all` belong to the board itself. */
  private fixedCount = 0;

  constructor(
    private readonly chip: Chip,
    private readonly boardName: string,
  ) {
    // A restore changes which devices are attached, so they are built again around the state that it brought.
    chip.context.state.onRestore.add(() => {
      for (const { context, bus } of this.all.splice(this.fixedCount))
        context.i2cSlaves.forEach((slave) => bus?.remove(slave));
      for (const { name, description, parts } of this.attached) this.connect(this.build(name, description, parts));
    });
  }

  get display(): Display | undefined {
    return this.all.find(({ context }) => context.displays.length > 0)?.context.displays[0];
  }

  /** Call only while the machine is being built. */
  add(name: string, description: DeviceDescription): void {
    this.connect(this.build(name, description));
    this.fixedCount++;
  }

  ofType<K extends keyof Types>(type: K): InstanceType<Types[K]>[] {
    return this.all.filter((device) => device.type === type).map(({ model }) => model as InstanceType<Types[K]>);
  }

  /** The bus on the pins of the chip's first I2C block. */
  i2cBus(): I2cBus | undefined {
    return this.i2cPins && this.busOf('I2C', { type: '', pins: this.i2cPins });
  }

  /** `input` reaches any device. The other kinds are short for it, and have errors in their own terms. */
  handlers(): Handlers {
    const find = (type: string, name: string | undefined, error: string): string => {
      const device = this.all.find((each) => each.type === type && (name ?? each.context.name) === each.context.name);
      if (!device) throw new InputError(error);
      return device.context.name;
    };
    const lacks = (what: string): string => `The ${this.boardName} board has no ${what}.`;
    return {
      input: ({ device, input, value }) => this.input(device, input, value),
      button: ({ button, held }) => this.input(find('button', button, lacks(`${button} button`)), 'held', held),
      card: ({ card }) => this.input(find('sd-card', undefined, lacks('card slot')), 'card', card),
      turn: ({ encoder, counts, duration }) =>
        this.input(find('encoder', `QEI${encoder}`, `The chip has no QEI${encoder}.`), 'turn', [counts, duration]),
      lm75: ({ address, celsius }) => {
        const sensors = this.all.filter(
          ({ type, context }) => type === 'lm75' && (address === undefined || context.i2cSlaves[0].address === address),
        );
        const where = address === undefined ? '' : ` at ${hex(address, 2)}`;
        if (sensors.length === 0) throw new InputError(`No lm75 is attached${where}.`);
        const actions = sensors.map(({ context }) => this.input(context.name, 'temperature', celsius));
        return () => actions.forEach((action) => action());
      },
    };
  }

  /** Builds a device for the chip's I2C bus, which changes nothing in the machine. The result attaches it. */
  prepareAttach(type: string, options: { readonly address: number }): Action {
    const description = Object.freeze({ ...options, type, pins: this.i2cPins ?? {} });
    const name = `${type}@${hex(options.address, 2)}`;
    const parts = {};
    const device = this.build(name, description, parts);
    return () => {
      this.attached.push({ name, description, parts });
      this.connect(device);
    };
  }

  private input(device: string, name: string, value: unknown): Action {
    const prepare = this.all.find(({ context }) => context.name === device)?.context.inputs.get(name);
    if (!prepare) throw new InputError(`The ${this.boardName} board has no ${device}.${name} to set.`);
    return prepare(value);
  }

  private busOf(device: string, description: DeviceDescription): I2cBus {
    const [scl, sda] = ['scl', 'sda'].map((pin) => wiredPin(this.chip, device, description, pin));
    const name = `i2cBus.${scl.name}.${sda.name}`;
    const bus = this.buses.get(name) ?? new I2cBus(this.chip.context, name, { scl, sda });
    this.buses.set(name, bus);
    return bus;
  }

  private build(name: string, description: DeviceDescription, attachedParts?: Attached['parts']): Device {
    const { type } = description;
    if (!Object.hasOwn(DEVICE_TYPES, type)) throw new InputError(`The type of ${name}, ${type}, is not known.`);
    const Type: DeviceType = DEVICE_TYPES[type as keyof Types];
    const context = new WiredContext(this.chip, name, Type.title?.(name) ?? `the ${name}`, description, attachedParts);
    const model = new Type(context, description as never);
    const bus = context.i2cSlaves.length > 0 ? this.busOf(name, description) : undefined;
    for (const slave of context.i2cSlaves) bus?.checkSlave(slave);
    return { type, model, context, bus };
  }

  private connect(device: Device): void {
    this.all.push(device);
    for (const slave of device.context.i2cSlaves) device.bus?.add(slave, device.type);
  }
}
