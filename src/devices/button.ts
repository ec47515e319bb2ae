import type { DeviceContext } from './device';

/** It shorts its pin to ground, and has no pull-up of its own. */
export class Button {
  static readonly title = (name: string): string => `the ${name} button`;
  readonly name: string;
  private readonly state: { held: boolean };

  constructor(context: DeviceContext) {
    this.name = context.name;
    this.state = context.state('contact', { held: false });
    const pin = context.pin('out');
    context.input('held', (held: boolean) => {
      this.state.held = held;
      pin.drive(held ? 0 : 'float');
      pin.reclaim();
    });
  }

  get held(): boolean {
    return this.state.held;
  }
}
