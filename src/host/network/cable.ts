import { SWITCH_PORT } from '../../machine/links/ethernet-cable';
import type { Machine } from '../../machine/machine';

/** The evaluation board has its cable in already. Call before the machine is powered. */
export function plugCable({ board }: Machine): void {
  if (board.name === 'bare') board.apply({ kind: 'cable', partner: SWITCH_PORT });
}
