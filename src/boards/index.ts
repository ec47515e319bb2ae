import { BARE } from './bare';
import type { BoardDescription } from './description';
import { EK_LM3S8962 } from './ek-lm3s8962';

const BOARDS = [EK_LM3S8962, BARE] as const;

export type BoardName = (typeof BOARDS)[number]['name'];
export const BOARD_NAMES: readonly BoardName[] = BOARDS.map(({ name }) => name);
export const DEFAULT_BOARD = EK_LM3S8962;

export const boardNamed = (name: BoardName = DEFAULT_BOARD.name): BoardDescription => BOARDS[BOARD_NAMES.indexOf(name)];

/** The names of a board's devices of one type. */
export const devicesOn = ({ devices = {} }: BoardDescription, type: string): string[] =>
  Object.keys(devices).filter((name) => devices[name].type === type);

const onAnyBoard = (type: string): string[] => [...new Set(BOARDS.flatMap((board) => devicesOn(board, type)))];

/** A script is parsed before its board is known, so it may name those of any board. */
export const BUTTON_NAMES = onAnyBoard('button');
export const LED_NAMES = onAnyBoard('led');
