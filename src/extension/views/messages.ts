import type { InterruptState } from '../../debugger/hardware/interrupts';
import type { BlockInfo } from '../../debugger/registers/register-catalogue';
import type { BlockReading } from '../peripherals/readings';

/** What the page of each view draws. */
export interface Models {
  peripherals: {
    readonly blocks: readonly BlockInfo[];
    /** All of one moment, in the order of `blocks`. */
    readonly reading: readonly BlockReading[];
    /** The names of rows. */
    readonly pinned: readonly string[];
    readonly watched: Readonly<Record<string, 'enabled' | 'disabled'>>;
  };
  interrupts: { readonly interrupts: readonly InterruptState[]; readonly showsAll: boolean };
}

export type ViewName = keyof Models;

/** In pixels. */
export interface ViewSize {
  readonly height: number;
  readonly windowWidth: number;
  readonly windowHeight: number;
}

export type ToPage =
  /** The first has the whole model, and later ones the parts that have changed. */
  | { readonly kind: 'show'; readonly parts: object }
  | { readonly kind: 'reveal'; readonly row: string }
  | { readonly kind: 'collapseAll' };

export type FromPage =
  | { readonly kind: 'ready' | 'resized'; readonly room: ViewSize }
  | { readonly kind: 'focus'; readonly hasFocus: boolean }
  | { readonly kind: 'selected'; readonly row: string | undefined }
  /** `command` is the last part of the id of one of the view's commands. */
  | { readonly kind: 'run'; readonly command: string; readonly row: string | undefined };
