import type { DebugProtocol } from '@vscode/debugprotocol';
import { hex } from '../engine';
import { addressOf } from './requests';

const MOST_REFERENCES = 64;

/**
 * The memory that the client has read, by the reference that it used. A client does not relate one reference to
 * another, so a write must be reported under each one that shows it.
 */
export class MemoryViews {
  private readonly views = new Map<string, { start: number; end: number }>();

  add(reference: string, address: number, count: number): void {
    const { start = address, end = address } = this.views.get(reference) ?? {};
    this.views.delete(reference);
    this.views.set(reference, { start: Math.min(start, address), end: Math.max(end, address + count) });
    if (this.views.size > MOST_REFERENCES) this.views.delete([...this.views.keys()][0]);
  }

  /** The `memory` events for a write. One that no view shows is reported under its own address. */
  eventsFor(address: number, count: number): DebugProtocol.MemoryEvent['body'][] {
    const events = [...this.views]
      .filter(([, { start, end }]) => address < end && address + count > start)
      .map(([memoryReference]) => ({ memoryReference, offset: address - addressOf(memoryReference), count }));
    return events.length > 0 ? events : [{ memoryReference: hex(address), offset: 0, count }];
  }
}
