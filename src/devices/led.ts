import type { Level } from '../chip/pins/drive';
import type { Pin } from '../chip/pins/pin';

/** The LEDs of the evaluation board: their pins, and the level that lights them. */
export const LED_WIRING = { status: ['PF0', 1], link: ['PF3', 0], activity: ['PF2', 0] } as const;
export type LedName = keyof typeof LED_WIRING;

export class Led {
  constructor(
    readonly name: LedName,
    readonly pin: Pin,
    readonly litBy: Level,
  ) {}

  /** Now. For how bright a pulsed one is, ask the meter of its pin. */
  get lit(): boolean {
    return !this.pin.floating && this.pin.level === this.litBy;
  }
}
