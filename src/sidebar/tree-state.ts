import type { Item } from './item';

/** An item with its position in the tree. */
export interface TreeLine {
  readonly item: Item;
  readonly parent: TreeLine | undefined;
  /** These count from 1. */
  readonly level: number;
  readonly position: number;
  readonly siblings: number;
  /** Undefined if it has no children. */
  readonly isOpen: boolean | undefined;
}

/** Letters typed within this time of each other spell one name. */
const TYPING_MS = 800;

/** Which items of a tree are open and which is selected. It outlasts the items, which each reading replaces. */
export class TreeState {
  roots: readonly Item[] = [];
  private selectedId: string | undefined;
  private readonly open = new Set<string>();
  private typed = { text: '', time: -Infinity };

  /** The visible lines, from the top. */
  get lines(): TreeLine[] {
    const below = (items: readonly Item[], parent?: TreeLine): TreeLine[] =>
      items.flatMap((item, index) => {
        const isOpen = item.children && this.open.has(item.id);
        const level = (parent?.level ?? 0) + 1;
        const line = { item, parent, level, position: index + 1, siblings: items.length, isOpen };
        return item.children && isOpen ? [line, ...below(item.children(), line)] : [line];
      });
    return below(this.roots);
  }

  get selected(): TreeLine | undefined {
    return this.lines.find(({ item }) => item.id === this.selectedId);
  }

  select(line: TreeLine | undefined): void {
    if (line) this.selectedId = line.item.id;
  }

  toggle(line: TreeLine | undefined): void {
    if (line?.item.children && !this.open.delete(line.item.id)) this.open.add(line.item.id);
  }

  /** Moves the selection by some lines, and no further than either end. */
  move(by: number): void {
    const { lines } = this;
    const index = lines.findIndex(({ item }) => item.id === this.selectedId);
    this.select(lines[Math.max(Math.min(index + by, lines.length - 1), 0)]);
  }

  inward(): void {
    const { selected } = this;
    if (selected?.isOpen) this.move(1);
    else this.toggle(selected);
  }

  outward(): void {
    const { selected } = this;
    if (selected?.isOpen) this.toggle(selected);
    else this.select(selected?.parent);
  }

  collapseAll(): void {
    for (let line = this.selected; line; line = line.parent) this.select(line);
    this.open.clear();
  }

  /** Selects and opens an item. Its id is that of its parent, a dot and more. */
  reveal(id: string): void {
    const parts = id.split('.');
    parts.forEach((_, index) => this.open.add(parts.slice(0, index + 1).join('.')));
    this.selectedId = id;
  }

  /** Selects the next line whose label starts with what is being typed. */
  type(letter: string, time: number): void {
    const goesOn = time - this.typed.time < TYPING_MS;
    const text = (goesOn ? this.typed.text : '') + letter.toUpperCase();
    this.typed = { text, time };
    const { lines } = this;
    const start = Math.max(lines.findIndex(({ item }) => item.id === this.selectedId) + (goesOn ? 0 : 1), 0);
    const fromHere = [...lines.slice(start), ...lines.slice(0, start)];
    this.select(fromHere.find(({ item }) => item.look().label.toUpperCase().startsWith(text)));
  }
}
