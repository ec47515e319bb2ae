import type { DeviceContext, DevicePin } from './device';

/** Its tone is the frequency of its pin, which is measured only while someone listens. */
export class Speaker {
  readonly pin: DevicePin;

  constructor(context: DeviceContext) {
    this.pin = context.pin('in');
  }
}
