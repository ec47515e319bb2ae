import type { StateStore } from '../../engine';

/** Stands in the queue for a break, which holds the line low for two frames. */
export const BREAK = -1;
/** Shorter chunks are joined, so that bytes that come one by one do not make a long list. */
const SHORT_CHUNK = 4096;

/** Frozen, so a snapshot holds it by reference. */
interface Chunk {
  readonly items: Int16Array;
}

/** What the host has yet to send. However much that is, saving it costs little. */
export class SerialQueue {
  private readonly state = { chunks: [] as Chunk[], offset: 0, length: 0 };

  constructor(state: StateStore, name: string) {
    state.add(name, this.state);
  }

  get length(): number {
    return this.state.length;
  }

  /** The oldest item. The queue must not be empty. */
  get head(): number {
    return this.state.chunks[0].items[this.state.offset];
  }

  push(added: ArrayLike<number>): void {
    if (added.length === 0) return;
    const { chunks } = this.state;
    const joins = chunks.length > 0 && chunks[chunks.length - 1].items.length < SHORT_CHUNK;
    const before = (joins ? chunks.pop()?.items : undefined) ?? [];
    const items = new Int16Array(before.length + added.length);
    items.set(before);
    items.set(added, before.length);
    chunks.push(Object.freeze({ items }));
    this.state.length += added.length;
  }

  dropHead(): void {
    const { state } = this;
    state.length--;
    if (++state.offset < state.chunks[0].items.length) return;
    state.chunks.shift();
    state.offset = 0;
  }
}
