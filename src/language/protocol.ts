/** What the language server has beyond LSP. The extension bundles this file: keep it small. */

import type { BlockState } from '../debugger/registers/register-catalogue';

export const SCRIPT_LANGUAGE = 'lm3s';

export interface InitializationOptions {
  /** The workspace is not trusted, so the files that scripts name are left unopened. */
  readonly isRestricted?: boolean;
  /** The client answers `LIVE_VALUES`. */
  readonly hasLiveValues?: boolean;
}

/** To the server: the hover for a position in one line of C, sent alone so that C files need no syncing. */
export const SOURCE_HOVER = 'lm3s/sourceHover';

export interface HoverQuery {
  readonly text: string;
  readonly character: number;
}

/** Offsets in a line, from 0. `end` is the one after the last. */
export interface Offsets {
  readonly start: number;
  readonly end: number;
}

export interface LineHover extends Offsets {
  readonly markdown: string;
}

/** To the client: the registers of the firmware that is being debugged, or null. */
export const LIVE_VALUES = 'lm3s/liveValues';

export interface LiveValues {
  /** The name of the debug session, if there are several. */
  readonly session?: string;
  readonly blocks: readonly BlockState[];
}
