import { InputError } from '../../engine/input-error';
import type { DeviceContext } from '../device';
import { SdCard, type BlockStore } from './sd-card';

/** What a card holds at first. It must give the same bytes every time. */
export type BlockSource = Omit<BlockStore, 'write'>;

/** Blocks are kept in frozen groups, which a snapshot saves by reference: a write copies one group. */
type Group = Readonly<Record<number, Uint8Array>>;
const BLOCKS_IN_GROUP = 256;

/** A microSD slot, and the cards that can go in it. What firmware writes to a card is machine state. */
export class CardSlot implements BlockStore {
  static readonly title = (): string => 'the SD card';
  readonly controller: SdCard;
  private readonly sources: BlockSource[] = [];
  private readonly state: { card: number | null; written: Record<string, Group> };

  constructor(context: DeviceContext) {
    this.state = context.state('slot', { card: null, written: {} });
    const { state } = this;
    const controller = (this.controller = new SdCard(context, this));
    const spi = context.spi({
      select: () => (state.card === null ? undefined : controller.select()),
      exchange: (byte) => (state.card === null ? undefined : controller.exchange(byte)),
    });
    const insert = (card: number | null): void => {
      state.card = card;
      controller.powerOn();
      spi.restart();
    };
    context.input('card', insert, (card) => {
      if (card !== null && !(card in this.sources)) throw new InputError(`There is no card ${card}.`);
    });
    context.onReset((cause) => cause === 'power-on' && insert(state.card));
  }

  /** 0 without a card. */
  get blockCount(): number {
    return this.state.card === null ? 0 : this.sources[this.state.card].blockCount;
  }

  /** Makes a card known, and gives the number by which a stimulus inserts it. */
  add(source: BlockSource): number {
    return this.sources.push(source) - 1;
  }

  read(block: number): Uint8Array {
    const { card, written } = this.state;
    if (card === null) throw new Error('The card slot is empty.');
    const group = written[groupKey(card, block)] as Group | undefined;
    return group?.[block] ?? this.sources[card].read(block);
  }

  write(block: number, bytes: Uint8Array): void {
    const { card, written } = this.state;
    if (card === null) throw new Error('The card slot is empty.');
    const key = groupKey(card, block);
    written[key] = Object.freeze({ ...written[key], [block]: bytes.slice() });
  }

  /** What firmware has written to a card so far, by block number. */
  writtenBlocks(card: number): Map<number, Uint8Array> {
    const groups = Object.entries(this.state.written).filter(([key]) => key.startsWith(`${card}:`));
    const blocks = groups.flatMap(([, group]) => Object.entries(group));
    return new Map(blocks.map(([block, bytes]) => [Number(block), bytes]));
  }
}

const groupKey = (card: number, block: number): string => `${card}:${Math.floor(block / BLOCKS_IN_GROUP)}`;
