import type { ComponentType } from 'preact';
import { BoardTab } from './board/board-tab';
import { LoaderTab } from './bootloader/loader-tab';
import { CanTab } from './can/can-tab';
import { LogicTab } from './logic/logic-tab';
import { PinsTab } from './pins/pins-tab';

export interface Tab {
  readonly title: string;
  /** Mounted only while its tab is in front. It gets its data with `useView`. */
  readonly Content: ComponentType;
}

export const TABS: readonly Tab[] = [
  { title: 'Board', Content: BoardTab },
  { title: 'Pins', Content: PinsTab },
  { title: 'Logic', Content: LogicTab },
  { title: 'Loader', Content: LoaderTab },
  { title: 'CAN', Content: CanTab },
];
