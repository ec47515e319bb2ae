import { Drive } from '../chip/pins/drive';
import type { Pin } from '../chip/pins/pin';
import type { PinDriver } from '../chip/pins/pin-outside';

/** It shorts its pin to ground, and has no pull-up of its own. */
export class Button {
  private readonly contact: PinDriver;

  constructor(
    readonly name: string,
    readonly pin: Pin,
  ) {
    this.contact = pin.driver(`the ${name} button`);
  }

  get held(): boolean {
    return this.contact.current === Drive.Low;
  }

  /** The button takes its pin back from whatever the user had put on it. */
  hold(held: boolean): void {
    this.contact.drive(held ? Drive.Low : Drive.Float);
    if (this.pin.overridden) this.pin.force(Drive.Float);
  }
}
