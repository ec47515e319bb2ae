import type { StateStore } from '../engine';
import type { LoaderMessage } from './describe';

const CHUNK_LENGTH = 256;
const MOST_CHUNKS = 128;

/** The latest messages, as machine state. They are frozen, in frozen chunks, so that a snapshot costs little. */
export class MessageLog {
  private readonly state = { dropped: 0, chunks: [] as (readonly LoaderMessage[])[], recent: [] as LoaderMessage[] };

  constructor(store: StateStore) {
    store.add('loader.messages', this.state);
  }

  /** The number of the oldest that is kept. */
  get first(): number {
    return this.state.dropped;
  }

  /** How many there have been. */
  get count(): number {
    const { dropped, chunks, recent } = this.state;
    return dropped + CHUNK_LENGTH * chunks.length + recent.length;
  }

  push(message: LoaderMessage): void {
    const { state } = this;
    if (state.recent.push(Object.freeze(message)) < CHUNK_LENGTH) return;
    if (state.chunks.push(Object.freeze(state.recent.splice(0))) <= MOST_CHUNKS) return;
    state.chunks.shift();
    state.dropped += CHUNK_LENGTH;
  }

  /** `start` must be no less than `first`. */
  slice(start: number, end = this.count): LoaderMessage[] {
    const { dropped, chunks, recent } = this.state;
    return Array.from({ length: Math.max(0, Math.min(end, this.count) - start) }, (_, offset) => {
      const index = start + offset - dropped;
      return (chunks.at(Math.floor(index / CHUNK_LENGTH)) ?? recent)[index % CHUNK_LENGTH];
    });
  }
}
