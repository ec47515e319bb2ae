import type { Simulation } from './simulation';

/** A feature's part in one simulation. */
export interface Attachment {
  /** Passes the host's input through the door. Returns true while there is more, which keeps slices short. */
  beforeSlice?(): boolean;
  /** Writes its files and closes its ports. It is also called when a later feature fails to attach. */
  finish?(): void | Promise<void>;
}

/**
 * Sets a feature up if the options ask for it, importing its code only then. The machine is put together, and neither
 * loaded nor powered.
 */
export type Feature = (simulation: Simulation) => Attachment | undefined | Promise<Attachment | undefined>;
