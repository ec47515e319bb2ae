import type { ChipContext } from '../../context';
import { Peripheral, type PeripheralIdentity } from '../../peripheral';

export class Can extends Peripheral {
  constructor(context: ChipContext, identity: PeripheralIdentity) {
    super(context, identity, {});
  }

  summary(): string {
    return 'not modelled';
  }

  protected afterReset(): void {
    // It has no state yet.
  }
}
