import type { ComponentType } from 'preact';
import { BoardTab } from './board/board-tab';
import { LoaderTab } from './bootloader/loader-tab';
import { CanTab } from './can/can-tab';
import { LogicTab } from './logic/logic-tab';
import { PinsTab } from './pins/pins-tab';

/** A tab's content is mounted only while it is in front. It gets its data with `useView`. */
export const TABS: readonly { title: string; Content: ComponentType }[] = [
  { title: 'Board', Content: BoardTab },
  { title: 'Pins', Content: PinsTab },
  { title: 'Logic', Content: LogicTab },
  { title: 'Loader', Content: LoaderTab },
  { title: 'CAN', Content: CanTab },
];
