import type { FirmwareFolder } from './semihosting/handles';

/** The files that a run reads and writes, by the names that the user wrote. `role` is what messages say a file is. */
export interface Files {
  /** Names are relative to this. */
  readonly folder: string;
  resolve(name: string): string;
  read(name: string, role: string, limit: number): Promise<Uint8Array>;
  /** For a file that its user opens itself. Returns the path. */
  addInput(name: string, role: string): string;
  /** As `addInput`, for each file in a folder and below it. */
  addInputsIn(name: string, role: string): void;
  /** For standard input, which the shell may have joined to a file. */
  addOpenInput(descriptor: number, role: string): void;
  /** Call before anything is written. It creates nothing. Several outputs of one role may share a file. Returns the path. */
  addOutput(name: string, role: string): string;
}

/** What a session needs from the computer that it runs on. */
export interface Host {
  /** Shared with the sessions of a script's nodes. */
  readonly files: Files;
  /** For semihosting. `onEscape` is called with each name that leads out of the folder. */
  openFirmwareFolder(onEscape: (name: string) => void): FirmwareFolder;
  /** Resolves once waiting input and output have had their turn. */
  nextTurn(): Promise<void>;
}

/** The hooks by which a feature (a port, a trace file, a card) takes part in a session. */
export interface Attachment {
  /** Passes the host's input to the input log. Returns true while there is more, which keeps slices short. */
  beforeSlice?(): boolean | undefined;
  /** The simulated time at which a slice should end, for a client that waits for each answer before it asks again. */
  nextLook?(): number;
  /** Something outside, which lives by the wall clock, is talking to the firmware. */
  needsWallClock?(): boolean;
  /** Its output is not being taken, so the machine should wait. */
  isCongested?(): boolean;
  /** Writes what the run has produced. A session that failed to start does not call it. */
  save?(): void | Promise<void>;
  /** Closes its files and ports, whether or not the session started. */
  finish?(): void | Promise<void>;
}
