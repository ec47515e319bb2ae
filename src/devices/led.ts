import type { DeviceContext, DevicePin, Level } from './device';

export class Led {
  readonly name: string;
  readonly pin: DevicePin;
  readonly litBy: Level;

  constructor(context: DeviceContext, { activeLow }: { activeLow?: boolean }) {
    this.name = context.name;
    this.pin = context.pin('in');
    this.litBy = activeLow ? 0 : 1;
  }

  /** At this instant. How bright a pulsed one looks follows from the duty of its pin. */
  get lit(): boolean {
    return !this.pin.floating && this.pin.level === this.litBy;
  }
}
