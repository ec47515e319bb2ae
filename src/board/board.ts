import type { Chip } from '../chip/chip';
import { Drive, type Pin, type PinDriver } from '../chip/pin';
import type { Crystals } from '../chip/system';
import { MICROSECOND } from '../engine/clock';
import { InputError } from '../engine/input-error';
import type { Alarm } from '../engine/scheduler';
import { Button } from './devices/button';
import { CardSlot } from './devices/card-slot';
import { Led, LED_WIRING, type LedName } from './devices/led';
import { Oled } from './devices/oled';
import { PinMeter } from './pin-meter';
import { BUTTON_NAMES, BUTTON_PINS, type Stimulus } from './stimulus';

export const BOARD_NAMES = ['ek-lm3s8962', 'bare'] as const;
export type BoardName = (typeof BOARD_NAMES)[number];

/** How long a `reset` stimulus holds RST low. */
export const RESET_PULSE = 10 * MICROSECOND;

const DRIVES = { low: Drive.Low, high: Drive.High, float: Drive.Float };

export function crystalsOf(name: BoardName): Crystals {
  return { mainHertz: 8e6, hibernation: name === 'bare' };
}

/** All that is around the chip. The bare board has no buttons, LEDs, display, speaker or card slot. */
export class Board {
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
    this.channel = context.door.channel('board', (stimulus) => this.apply(stimulus));
    this.meters = pins.all.map((pin) => new PinMeter(context, pin));
    this.resetButton = pins.get('RST').driver('the reset button', Drive.PullUp);
    this.resetRelease = context.scheduler.alarm(() => this.resetButton.drive(Drive.PullUp));
    if (name === 'bare') return;

    pins.get('WAKE').driver('ground', Drive.Low);
    this.buttons = BUTTON_NAMES.map((button) => new Button(button, pins.get(BUTTON_PINS[button])));
    this.leds = Object.entries(LED_WIRING).map(([led, [pin, litBy]]) => new Led(led as LedName, pins.get(pin), litBy));
    this.speaker = this.meter('PG1');
    this.oled = new Oled(chip);
    this.cardSlot = new CardSlot(context.state);
  }

  /** By its name, such as PF0, ADC1 or RST, or by that of its alternate function. */
  pin(name: string): Pin {
    const pin = this.chip.pins.all.find((candidate) => candidate.name === name || candidate.functionName === name);
    if (!pin) throw new InputError(`The chip has no pin ${name}.`);
    return pin;
  }

  meter(pin: string): PinMeter {
    return this.meters[this.chip.pins.all.indexOf(this.pin(pin))];
  }

  /** From outside, between runs: it passes the door, so a replay repeats it. A bad one throws and is not recorded. */
  send(stimulus: Stimulus): void {
    this.check(stimulus);
    this.channel(stimulus);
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
        return () => pin.force(DRIVES[stimulus.drive]);
      }
      case 'voltage': {
        const pin = this.pin(stimulus.pin);
        return () => pin.setSource(stimulus.waveform);
      }
      case 'quantity': {
        const { temperature, vdd, vbat } = this.chip.context;
        return () => ({ temperature, VDD: vdd, VBAT: vbat })[stimulus.quantity].set(stimulus.waveform);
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
        throw new InputError(`The board takes no ${stimulus.kind} stimulus.`);
    }
  }
}
