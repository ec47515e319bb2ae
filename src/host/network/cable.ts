import { SWITCH_PORT } from '../../machine/links/ethernet-cable';
import type { Machine } from '../../machine/machine';

/** Plugs the Ethernet cable in, unless it is already. Call before the machine is powered. */
export function plugCable({ board }: Machine): void {
  if (!board.ethernet?.isPluggedAtStart) board.apply({ kind: 'cable', partner: SWITCH_PORT });
}
