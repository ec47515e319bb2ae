import * as vscode from 'vscode';
import { hex } from '../../engine/format';
import { setContext } from '../context-keys';
import type { Sessions } from '../sessions';
import { LiveUpdates } from '../views/live-updates';
import { editRow } from './edit';
import { addressOf, bitRange, formatValue, pathOf, type Row, valueOf } from './rows';
import { PeripheralsTree, type SessionState } from './tree';

const VIEW = 'lm3s.peripherals';
const REVEALED_KEY = 'hasRevealedPeripherals';

function pickRow(rows: Iterable<Row>): Thenable<{ row: Row } | undefined> {
  const items = [...rows].map((row) => {
    const { block, register, field } = row;
    const address = addressOf(row);
    const place = field ? `[${bitRange(field)}]` : address === undefined ? '' : hex(address);
    return { label: row.name, description: `${place}  ${(field ?? register ?? block).about}`, row };
  });
  const placeHolder = 'Find a block, register or field by name, address or description';
  return vscode.window.showQuickPick(items, { placeHolder, matchOnDescription: true });
}

export function registerPeripherals(context: vscode.ExtensionContext, sessions: Sessions): void {
  const tree = new PeripheralsTree(context.workspaceState);
  const view = vscode.window.createTreeView(VIEW, { treeDataProvider: tree, showCollapseAll: true });
  /** `view.selection` is empty for a moment whenever the row's block is redrawn. */
  let selected: Row | undefined;
  const noteBreaks = (): void => setContext('hasRegisterBreaks', (tree.state?.watched.size ?? 0) > 0);
  const updates = new LiveUpdates(sessions, async (session) => {
    await tree.update(session);
    noteBreaks();
    const description = sessions.nameIfSeveral(session);
    if (view.description !== description) view.description = description;
  });

  async function watch(state: SessionState, names: readonly string[]): Promise<void> {
    const paths = names.flatMap((name) => tree.rows.get(name) ?? []).flatMap((row) => pathOf(row) ?? []);
    await state.session.request('lm3s/breakOnChange', { paths });
    state.watched = new Set(names);
    noteBreaks();
    tree.redrawChanged();
  }

  async function find(): Promise<void> {
    if (sessions.active && !view.visible) await tree.update(sessions.active);
    const picked = await pickRow(tree.rows.values());
    if (picked && tree.state) await view.reveal(picked.row, { focus: true, expand: true });
  }

  /** An added view starts collapsed, where nobody would find it. From then on it stays as the user leaves it. */
  async function revealOnce(): Promise<void> {
    if (context.workspaceState.get(REVEALED_KEY)) return;
    await context.workspaceState.update(REVEALED_KEY, true);
    await vscode.commands.executeCommand(`${VIEW}.open`, { preserveFocus: true });
  }

  const { clipboard } = vscode.env;
  const rowCommands: Record<string, (row: Row, state: SessionState) => unknown> = {
    edit: editRow,
    pin: (row) => tree.setPinned(row, true),
    unpin: (row) => tree.setPinned(row, false),
    copyName: (row) => clipboard.writeText(row.name),
    copyAddress: (row) => clipboard.writeText(hex(addressOf(row) ?? 0)),
    copyValue(row, { readings }) {
      const text = (each: Row): string => formatValue(each, valueOf(each, readings));
      return clipboard.writeText(
        row.register ? text(row) : row.children.map((each) => `${each.name} = ${text(each)}`).join('\n'),
      );
    },
    breakOnChange: (row, state) => watch(state, [...state.watched, row.name]),
    removeBreak: (row, state) =>
      watch(
        state,
        [...state.watched].filter((name) => name !== row.name),
      ),
  };

  context.subscriptions.push(
    view,
    updates,
    view.onDidChangeVisibility(({ visible }) => (updates.isVisible = visible)),
    view.onDidChangeSelection(({ selection }) => (selected = selection.at(0))),
    view.onDidExpandElement(({ element }) => tree.expanded.add(element)),
    view.onDidCollapseElement(({ element }) => tree.expanded.delete(element)),
    sessions.onDidChangeActive((session) => {
      if (session) return void revealOnce();
      selected = undefined;
      tree.clear();
      noteBreaks();
    }),
    vscode.commands.registerCommand(`${VIEW}.find`, find),
    vscode.commands.registerCommand(`${VIEW}.removeBreaks`, () => tree.state && watch(tree.state, [])),
    ...Object.entries(rowCommands).map(([name, action]) =>
      vscode.commands.registerCommand(`${VIEW}.${name}`, (...given: (Row | undefined)[]) => {
        // A menu gives its row, and a key gives none.
        const row = given.length > 0 ? given[0] : (view.selection.at(0) ?? selected);
        return row && tree.state && action(row, tree.state);
      }),
    ),
  );
  updates.isVisible = view.visible;
}
