import type { Extent } from '../../language/protocol';

/** What leads up to a member: `queue->items[i].` */
const OWNERS = /(?:[a-z_]\w*(?:\[[^[\]]*\])*(?:\.|->|::))*$/i;

/** What the debugger should show for a word of C: the word, with all that it is a member of. */
export function hoveredExpression(line: string, { start, end }: Extent): Extent {
  return { start: start - (OWNERS.exec(line.slice(0, start))?.[0].length ?? 0), end };
}
