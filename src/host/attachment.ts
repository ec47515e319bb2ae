import type { Simulation } from './simulation';

/** A feature's part in one simulation. */
export interface Attachment {
  /** Passes the host's input through the door. Returns true while there is more, which keeps slices short. */
  beforeSlice?(): boolean;
  /** The simulated time at which a slice should end, for a client that waits for each answer before it asks again. */
  nextLook?(): number;
  /** Something outside, which lives by the wall clock, is talking to the firmware. */
  needsWallClock?(): boolean;
  /** Its output is not being taken, so the machine should wait. */
  isCongested?(): boolean;
  /** Writes what the run has produced. A simulation that failed to start does not call it. */
  save?(): void | Promise<void>;
  /** Closes its files and ports, whether or not the simulation started. */
  finish?(): void | Promise<void>;
}

/** Sets a feature up, if the options ask for it. The machine is put together, and not yet powered. */
export type Feature = (simulation: Simulation) => Attachment | undefined | Promise<Attachment | undefined>;
