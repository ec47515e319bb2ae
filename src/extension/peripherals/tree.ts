import * as vscode from 'vscode';
import type { Session } from '../session';
import { tooltip, treeItem } from './items';
import { Readings } from './readings';
import { buildRows, inOrderOfInterest, pinnedCopy, type Row, withDescendants } from './rows';

const PINS_KEY = 'pinnedRegisters';

/** What each session has of its own. */
export interface SessionState {
  readonly session: Session;
  readonly readings: Readings;
  /** The names of the rows whose change stops the debugger. */
  watched: ReadonlySet<string>;
}

export class PeripheralsTree implements vscode.TreeDataProvider<Row> {
  /** That of the session on show. */
  state: SessionState | undefined;
  /** Every block, register and field, by name. */
  readonly rows = new Map<string, Row>();
  readonly expanded = new Set<Row>();
  private blocks: Row[] = [];
  private ordered: Row[] = [];
  private pins: Row[] = [];
  private readonly states = new WeakMap<Session, SessionState>();
  /** How each row was last given to VS Code. */
  private readonly shown = new Map<Row, string>();
  private readonly changes = new vscode.EventEmitter<Row[] | undefined>();
  readonly onDidChangeTreeData = this.changes.event;

  constructor(private readonly memento: vscode.Memento) {}

  async update(session: Session): Promise<void> {
    if (this.blocks.length === 0) await this.build(session);
    const { stop } = session;
    const { blocks } = await session.request('lm3s/blockStates');
    // In the middle of a step, wait for its end: the marks are to show what the whole step did.
    if (!blocks || stop !== session.stop) return;
    const state = this.states.get(session) ?? { session, readings: new Readings(), watched: new Set() };
    this.states.set(session, state);
    state.readings.add(blocks, stop);
    const before = this.getChildren();
    this.state = state;
    this.ordered = inOrderOfInterest(this.blocks, state.readings);
    if (this.getChildren().some((row, index) => row !== before[index])) this.redrawAll();
    else this.redrawChanged();
  }

  clear(): void {
    this.state = undefined;
    this.expanded.clear();
    this.redrawAll();
  }

  async setPinned(row: Row, pinned: boolean): Promise<void> {
    this.pins = [...this.pins.filter(({ name }) => name !== row.name), ...(pinned ? [pinnedCopy(row)] : [])];
    this.redrawAll();
    await this.memento.update(
      PINS_KEY,
      this.pins.map(({ name }) => name),
    );
  }

  redrawChanged(): void {
    const changed = [...this.shown]
      .filter(([row, item]) => item !== JSON.stringify(this.itemFor(row)))
      .map(([row]) => row);
    // One that is still to be seen will be asked for again.
    for (const row of changed) this.shown.delete(row);
    if (changed.length > 0) this.changes.fire(changed);
  }

  getChildren(row?: Row): Row[] {
    return this.state ? (row?.children ?? [...this.pins, ...this.ordered]) : [];
  }

  getParent(row: Row): Row | undefined {
    return row.parent;
  }

  getTreeItem(row: Row): vscode.TreeItem {
    const item = this.itemFor(row);
    this.shown.set(row, JSON.stringify(item));
    return item;
  }

  resolveTreeItem(item: vscode.TreeItem, row: Row): vscode.TreeItem {
    return { ...item, tooltip: this.state && tooltip(row, this.state.readings) };
  }

  private itemFor(row: Row): vscode.TreeItem {
    if (!this.state) return { id: row.id, label: row.name };
    const isPinned = this.pins.some(({ name }) => name === row.name);
    return treeItem(row, this.state.readings, {
      isPinned,
      isWatched: this.state.watched.has(row.name),
      isExpanded: this.expanded.has(row),
    });
  }

  private redrawAll(): void {
    this.shown.clear();
    this.changes.fire(undefined);
  }

  private async build(session: Session): Promise<void> {
    const { blocks } = await session.request('lm3s/blocks');
    if (this.blocks.length > 0) return;
    this.blocks = buildRows(blocks);
    for (const row of this.blocks.flatMap(withDescendants)) this.rows.set(row.name, row);
    this.pins = this.memento
      .get<string[]>(PINS_KEY, [])
      .flatMap((name) => this.rows.get(name) ?? [])
      .map(pinnedCopy);
  }
}
