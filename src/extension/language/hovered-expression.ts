import type { Offsets } from '../../language/protocol';

/** The part of an expression before a member: `queue->items[i].` */
const OWNERS = /(?:[a-z_]\w*(?:\[[^[\]]*\])*(?:\.|->|::))*$/i;

/** Extends a hovered word of C to the whole member expression. */
export function hoveredExpression(line: string, { start, end }: Offsets): Offsets {
  return { start: start - (OWNERS.exec(line.slice(0, start))?.[0].length ?? 0), end };
}
