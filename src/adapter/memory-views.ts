import type { DebugProtocol } from '@vscode/debugprotocol';
import { hex } from '../engine/format';

const MOST_REFERENCES = 64;

/**
 * The memory that the client has read, by the reference that it used. A client does not relate one reference to
 * another, so a write must be reported under each one that shows it.
 */
export class MemoryViews {
  private readonly views = new Map<string, { base: number; start: number; end: number }>();

  /** `base` is the address that the reference stands for. */
  add(reference: string, base: number, address: number, count: number): void {
    const { start = address, end = address } = this.views.get(reference) ?? {};
    this.views.delete(reference);
    this.views.set(reference, { base, start: Math.min(start, address), end: Math.max(end, address + count) });
    if (this.views.size > MOST_REFERENCES) this.views.delete([...this.views.keys()][0]);
  }

  /** The `memory` events for a write. One that no view shows is reported under its own address. */
  eventsFor(address: number, count: number): DebugProtocol.MemoryEvent['body'][] {
    const events = [...this.views]
      .filter(([, { start, end }]) => address < end && address + count > start)
      .map(([memoryReference, { base }]) => ({ memoryReference, offset: address - base, count }));
    return events.length > 0 ? events : [{ memoryReference: hex(address), offset: 0, count }];
  }
}
