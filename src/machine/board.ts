import type { Chip } from '../chip/chip';
import { Drive } from '../chip/pins/drive';
import type { Pin } from '../chip/pins/pin';
import type { PinDriver } from '../chip/pins/pin-outside';
import type { Crystals } from '../chip/context';
import { MICROSECOND } from '../engine/clock';
import { InputError } from '../engine/input-error';
import type { Alarm } from '../engine/scheduler';
import { didYouMean } from '../engine/suggest';
import { steady } from '../engine/waveform';
import { CanBus } from './links/can-bus';
import { Button } from '../devices/button';
import { CardSlot } from '../devices/sd-card/card-slot';
import { checkTurn, Encoder, ENCODER_NAMES } from '../devices/encoder';
import { I2cBus } from '../devices/buses/i2c-bus';
import { Led, LED_WIRING, type LedName } from '../devices/led';
import { Oled } from '../devices/oled/oled';
import { EthernetCable, SWITCH_PORT } from './links/ethernet-cable';
import { PinMeter } from './pin-meter';
import { SerialPort } from './links/serial-port';
import { checkTransfer, SpiHost } from './links/spi-host';
import { boardNamed, BUTTON_NAMES, type BoardName } from '../boards';
import type { Stimulus } from './stimulus';

/** How long a `reset` stimulus holds RST low. */
export const RESET_PULSE = 10 * MICROSECOND;

/** 02:00:00:00:89:62, a locally administered address, as USER_REG0 and USER_REG1 hold it: three bytes each, low first. */
const MAC_ADDRESS = [0x000002, 0x628900] as const;

const DRIVES = { low: Drive.Low, high: Drive.High, float: Drive.Float };

export function crystalsOf(name: BoardName): Crystals {
  return { mainHertz: 8e6, hibernation: name === 'bare' };
}

/** All that is around the chip. The bare board has no buttons, LEDs, display, speaker or card slot. */
export class Board {
  /** The far ends of UART0 and UART1. */
  readonly serialPorts: readonly SerialPort[];
  readonly encoders: readonly Encoder[];
  readonly i2c: I2cBus;
  readonly spiHost: SpiHost;
  readonly can: CanBus;
  readonly ethernet: EthernetCable;
  readonly buttons: readonly Button[] = [];
  readonly leds: readonly Led[] = [];
  readonly oled: Oled | undefined;
  /** The meter of its pin: `observe` it, and its reading is the tone. */
  readonly speaker: PinMeter | undefined;
  readonly cardSlot: CardSlot | undefined;
  private readonly meters: readonly PinMeter[];
  private readonly resetButton: PinDriver;
  private readonly resetRelease: Alarm;
  private readonly channel: (stimulus: Stimulus) => void;

  constructor(
    private readonly chip: Chip,
    readonly name: BoardName,
  ) {
    const { context, pins } = chip;
    this.channel = context.inputLog.channel('board', (stimulus) => this.apply(stimulus));
    this.meters = pins.all.map((pin) => new PinMeter(context, pin));
    this.resetButton = pins.get('RST').driver('the reset button');
    this.resetRelease = context.scheduler.alarm(() => this.resetButton.drive(Drive.Float));
    this.serialPorts = [0, 1].map((uart) => new SerialPort(chip, uart, { permanent: uart === 0 && name !== 'bare' }));
    this.encoders = ENCODER_NAMES.map((encoder) => new Encoder(context, encoder));
    this.i2c = new I2cBus(chip);
    this.spiHost = new SpiHost(chip);
    this.can = new CanBus(chip, name !== 'bare');
    this.ethernet = new EthernetCable(context, chip.blocksOf('phy')[0], name === 'bare' ? null : SWITCH_PORT);
    if (name === 'bare') return;

    chip.system.preloadUserRegisters(...MAC_ADDRESS);
    context.vbat.set(steady(0));
    pins.get('WAKE').driver('ground', Drive.Low);
    this.buttons = BUTTON_NAMES.map(
      (button) => new Button(button, pins.get(boardNamed(name).devices?.[button].pins.out ?? '')),
    );
    this.leds = Object.entries(LED_WIRING).map(([led, [pin, litBy]]) => new Led(led as LedName, pins.get(pin), litBy));
    this.speaker = this.meter('PG1');
    this.oled = new Oled(chip);
    this.cardSlot = new CardSlot(chip);
  }

  /** By its name, such as PF0, ADC1 or RST, or by that of its alternate function. */
  pin(name: string): Pin {
    const { all } = this.chip.pins;
    const pin = all.find((candidate) => candidate.name === name || candidate.functionName === name);
    if (pin) return pin;
    const names = all.flatMap((known) => [known.name, known.functionName ?? []].flat());
    throw new InputError(`The chip has no pin ${name}.${didYouMean(name, names)}`);
  }

  meter(pin: string): PinMeter {
    return this.meters[this.chip.pins.all.indexOf(this.pin(pin))];
  }

  /** From outside, between runs: it passes the door, so a replay repeats it. A bad one throws and is not recorded. */
  send(stimulus: Stimulus): void {
    this.check(stimulus);
    this.channel('bytes' in stimulus ? { ...stimulus, bytes: new Uint8Array(stimulus.bytes) } : stimulus);
  }

  /** From inside the machine, as a script's alarm is: it acts at once and is not recorded. */
  apply(stimulus: Stimulus): void {
    this.actionFor(stimulus)();
  }

  /** Throws an `InputError` if this board cannot take the stimulus. It changes nothing. */
  check(stimulus: Stimulus): void {
    this.actionFor(stimulus);
  }

  private actionFor(stimulus: Stimulus): () => void {
    switch (stimulus.kind) {
      case 'pin': {
        const pin = this.pin(stimulus.pin);
        if (!Object.hasOwn(DRIVES, stimulus.drive))
          throw new InputError(`A pin is high, low or float, not ${stimulus.drive}.`);
        return () => pin.force(DRIVES[stimulus.drive]);
      }
      case 'voltage': {
        const pin = this.pin(stimulus.pin);
        return () => pin.setSource(stimulus.waveform);
      }
      case 'quantity': {
        const { temperature, vdd, vbat } = this.chip.context;
        const quantity = [temperature, vdd, vbat].find(({ name }) => name === stimulus.quantity);
        if (!quantity) throw new InputError(`There is no ${stimulus.quantity} to set.`);
        return () => quantity.set(stimulus.waveform);
      }
      case 'button': {
        const button = this.buttons.find(({ name }) => name === stimulus.button);
        if (!button) throw new InputError(`The ${this.name} board has no ${stimulus.button} button.`);
        return () => button.hold(stimulus.held);
      }
      case 'reset':
        return () => {
          this.resetButton.drive(Drive.Low);
          this.resetRelease.afterTime(RESET_PULSE);
        };
      case 'power-cycle':
        return () => this.chip.system.powerCycle();
      case 'uart':
      case 'break': {
        const port = numbered(this.serialPorts, 'UART', stimulus.uart);
        return () => (stimulus.kind === 'uart' ? port.send(stimulus.bytes) : port.sendBreak());
      }
      case 'turn': {
        const encoder = numbered(this.encoders, 'QEI', stimulus.encoder);
        checkTurn(stimulus.counts, stimulus.duration);
        return () => encoder.turn(stimulus.counts, stimulus.duration);
      }
      case 'attach': {
        const options = { ...stimulus, kind: stimulus.device };
        this.i2c.checkAttach(options);
        return () => this.i2c.attach(options);
      }
      case 'lm75': {
        const attached = this.i2c.devices.flatMap(({ kind, address }) => (kind === 'lm75' ? address : []));
        const addresses = stimulus.address === undefined ? attached : [stimulus.address];
        if (addresses.length === 0) throw new InputError('No lm75 is attached.');
        for (const address of addresses) this.i2c.checkTemperature(address, stimulus.celsius);
        return () => addresses.forEach((address) => this.i2c.setTemperature(address, stimulus.celsius));
      }
      case 'i2c':
        this.i2c.checkTransfer(stimulus.transfer);
        return () => this.i2c.transfer(stimulus.transfer);
      case 'spi':
        checkTransfer(stimulus.transfer);
        return () => this.spiHost.transfer(stimulus.transfer);
      case 'can':
      case 'can-node':
      case 'can-level':
        return this.can.actionFor(stimulus);
      case 'ethernet':
      case 'cable':
        return this.ethernet.actionFor(stimulus);
      case 'wire': {
        const [from, to] = [this.pin(stimulus.from), this.pin(stimulus.to)];
        if (from === to) throw new InputError(`A wire needs two pins, but both ends are ${from.name}.`);
        return () => from.wireTo(to);
      }
      case 'card': {
        const { cardSlot } = this;
        const { card } = stimulus;
        if (!cardSlot) throw new InputError(`The ${this.name} board has no card slot.`);
        if (card !== null && !cardSlot.knows(card)) throw new InputError(`There is no card ${card}.`);
        return () => cardSlot.insert(card);
      }
      default:
        throw new InputError(`The board takes no ${(stimulus as { kind: string }).kind} stimulus.`);
    }
  }
}

function numbered<T>(items: readonly T[], name: string, index: number): T {
  if (!(index in items)) throw new InputError(`The chip has no ${name}${index}.`);
  return items[index];
}
