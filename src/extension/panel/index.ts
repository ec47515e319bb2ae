import * as vscode from 'vscode';
import type { TrackedSession } from '../tracked-session';
import type { Sessions } from '../sessions';
import { opensOnStart } from '../workbench';
import { keepLastViews } from './last-views';
import { Panel } from './panel';
import { makeRoom } from './placement';

/** Each session has a panel of its own. */
export function registerPanel(context: vscode.ExtensionContext, sessions: Sessions): void {
  const panels = new Set<Panel>();
  let opening = Promise.resolve();

  function updateAll(): void {
    for (const panel of panels) panel.update(sessions.nameIfSeveral(panel.session));
  }

  async function open(session: TrackedSession, preserveFocus: boolean): Promise<void> {
    const known = [...panels];
    const existing = known.find((each) => each.session === session) ?? known.find((each) => each.session.hasEnded);
    if (existing && (existing.session === session || vscode.window.tabGroups.all.length > 1)) {
      existing.session = session;
      existing.reveal(preserveFocus);
    } else {
      // A panel left in the only editor group would be covered by the first stop.
      existing?.dispose();
      const viewColumn = await makeRoom();
      const panel: Panel = new Panel(context, session, { viewColumn, preserveFocus }, () => panels.delete(panel));
      panels.add(panel);
    }
    updateAll();
  }

  /** Sessions that start together take turns to make room. */
  function show(session: TrackedSession, preserveFocus: boolean): Promise<void> {
    return (opening = opening.catch(() => undefined).then(() => open(session, preserveFocus)));
  }

  function start(session: TrackedSession): void {
    if (opensOnStart('panel')) return void show(session, true);
    const idle = [...panels].find((each) => each.session.hasEnded);
    if (idle) idle.session = session;
    updateAll();
  }

  keepLastViews(sessions);
  context.subscriptions.push(
    sessions.onDidCreate((session) => session.onWillShowException(() => panels.forEach((panel) => panel.holdFocus()))),
    sessions.onDidStart(start),
    sessions.onDidEnd(updateAll),
    sessions.onDidChangeState(updateAll),
    vscode.commands.registerCommand('lm3s.showPanel', () => sessions.active && show(sessions.active, false)),
    { dispose: () => panels.forEach((panel) => panel.dispose()) },
  );
}
