import * as vscode from 'vscode';
import type { BlockInfo } from '../../debugger/registers/register-catalogue';
import { hex } from '../../engine';
import { setContext } from '../workbench';
import type { TrackedSession } from '../tracked-session';
import type { Sessions } from '../sessions';
import { LiveTree } from '../views/live-tree';
import { breakOnChange, removeBreaks, watchedRows } from './breakpoints';
import { editRow } from './edit';
import { pickRow } from './find';
import { keepInSight } from './placement';
import { type BlockReading, Readings } from './readings';
import { addressOf, buildRows, byName, formatValue, type ChipRow, valueOf } from './rows';

const PINS_KEY = 'pinnedRegisters';
/** The id that VS Code gives this command in a tree of its own. */
const COLLAPSE_ALL = 'workbench.actions.treeView.lm3s.peripherals.collapseAll';

export function registerPeripherals(context: vscode.ExtensionContext, sessions: Sessions): void {
  const readingsOf = new WeakMap<TrackedSession, Readings>();
  let blocks: readonly BlockInfo[] = [];
  let rows = new Map<string, ChipRow>();
  let pinned = context.workspaceState.get<readonly string[]>(PINS_KEY, []);
  let shown: { readonly session: TrackedSession; readonly reading: readonly BlockReading[] } | undefined;
  const tree = new LiveTree('peripherals', context.extensionUri, sessions, update);

  function draw(): void {
    const watched = watchedRows();
    setContext('hasRegisterBreaks', Object.keys(watched).length > 0);
    if (shown) tree.show({ blocks, reading: shown.reading, pinned, watched });
  }

  async function update(session: TrackedSession): Promise<void> {
    if (blocks.length === 0) {
      ({ blocks } = await session.request('lm3s/blocks'));
      rows = byName(buildRows(blocks));
    }
    const { stop } = session;
    const states = (await session.request('lm3s/blockStates')).blocks;
    // Skip a reading taken mid-step: the highlights should show the whole step's changes.
    if (!states || stop !== session.stop) return;
    const readings = readingsOf.get(session) ?? new Readings();
    readingsOf.set(session, readings);
    shown = { session, reading: readings.add(states, stop) };
    draw();
  }

  async function find(): Promise<void> {
    if (sessions.active && (!shown || !tree.isVisible)) await update(sessions.active);
    const all = [...rows.values()];
    const row = await (tree.hasFocus ? tree.ask(() => pickRow(all, { ignoreFocusOut: true })) : pickRow(all));
    if (row && shown) await tree.reveal(row.name);
  }

  async function setPinned(name: string, isPinned: boolean): Promise<void> {
    pinned = [...pinned.filter((other) => other !== name), ...(isPinned ? [name] : [])];
    draw();
    await context.workspaceState.update(PINS_KEY, pinned);
  }

  const onRow =
    (action: (row: ChipRow, reading: readonly BlockReading[], session: TrackedSession) => unknown) =>
    (name: string): unknown => {
      const row = rows.get(name);
      return row && shown && action(row, shown.reading, shown.session);
    };

  const { clipboard } = vscode.env;
  tree.addRowCommands({
    edit: onRow((row, reading, session) => tree.ask(() => editRow(row, reading, session))),
    pin: (name) => setPinned(name, true),
    unpin: (name) => setPinned(name, false),
    copyName: (name) => clipboard.writeText(name),
    copyAddress: onRow((row) => clipboard.writeText(hex(addressOf(row) ?? 0))),
    copyValue: onRow((row, reading) => {
      const text = (each: ChipRow): string => formatValue(each, valueOf(each, reading));
      return clipboard.writeText(
        row.register ? text(row) : row.children.map((each) => `${each.name} = ${text(each)}`).join('\n'),
      );
    }),
    breakOnChange,
    removeBreak: removeBreaks,
  });

  context.subscriptions.push(
    tree,
    keepInSight(tree, context.globalState, sessions),
    vscode.debug.onDidChangeBreakpoints(draw),
    sessions.onDidChangeActive((session) => {
      if (!session) shown = undefined;
    }),
    vscode.commands.registerCommand(`${tree.id}.find`, find),
    vscode.commands.registerCommand(`${tree.id}.removeBreaks`, () => removeBreaks()),
    vscode.commands.registerCommand(COLLAPSE_ALL, () => tree.post({ kind: 'collapseAll' })),
  );
}
