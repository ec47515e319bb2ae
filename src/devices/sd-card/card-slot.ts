import type { Chip } from '../../chip/chip';
import { NO_REPLY } from '../../chip/peripherals/ssi/master';
import { SdCard, type BlockStore } from './sd-card';
import { SpiSlave } from '../buses/spi-slave';

/** What a card holds at first. It must give the same bytes every time. */
export interface BlockSource {
  readonly blockCount: number;
  read(block: number): Uint8Array;
}

/** Blocks are kept in frozen groups, which a snapshot saves by reference: a write copies one group. */
type Group = Readonly<Record<number, Uint8Array>>;
const BLOCKS_IN_GROUP = 256;

/** The microSD slot, selected by PG0, and the cards that can go in it. What firmware writes to a card is machine state. */
export class CardSlot implements BlockStore {
  private readonly controller: SdCard;
  private readonly spi: SpiSlave;
  private readonly sources: BlockSource[] = [];
  private readonly state: { card: number | null; written: Record<string, Group> };

  constructor(chip: Chip) {
    this.state = chip.context.state.add('card.slot', { card: null, written: {} });
    const controller = (this.controller = new SdCard(chip.context, this));
    this.spi = new SpiSlave(chip, 'SD card', chip.pins.get('PG0'), {
      select: () => (this.card === null ? NO_REPLY : controller.select()),
      exchange: (byte) => (this.card === null ? NO_REPLY : controller.exchange(byte)),
    });
    chip.system.onReset.add((cause) => cause === 'power-on' && this.insert(this.card));
  }

  /** The card that is in the slot. */
  get card(): number | null {
    return this.state.card;
  }

  /** 0 without a card. */
  get blockCount(): number {
    return this.state.card === null ? 0 : this.sources[this.state.card].blockCount;
  }

  /** Makes a card known, and gives the number by which a stimulus inserts it. */
  add(source: BlockSource): number {
    return this.sources.push(source) - 1;
  }

  knows(card: number): boolean {
    return card in this.sources;
  }

  insert(card: number | null): void {
    this.state.card = card;
    this.controller.powerOn();
    this.spi.restart();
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
