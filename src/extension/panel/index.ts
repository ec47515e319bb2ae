import * as vscode from 'vscode';
import type { Session } from '../session';
import type { Sessions } from '../sessions';
import { keepLastTrace } from './last-trace';
import { keepLastViews } from './last-views';
import { Panel } from './panel';

/** Each session has a panel of its own. */
export function registerPanel(context: vscode.ExtensionContext, sessions: Sessions): void {
  const panels = new Set<Panel>();

  function updateAll(): void {
    for (const panel of panels) panel.update(sessions.nameIfSeveral(panel.session));
  }

  function show(session: Session, preserveFocus: boolean): void {
    const known = [...panels];
    const existing = known.find((each) => each.session === session) ?? known.find((each) => each.session.hasEnded);
    if (existing) {
      existing.session = session;
      existing.reveal(preserveFocus);
    } else {
      const panel: Panel = new Panel(context, session, { preserveFocus, onClose: () => panels.delete(panel) });
      panels.add(panel);
    }
    updateAll();
  }

  function start(session: Session): void {
    if (vscode.workspace.getConfiguration('lm3s').get('panel.openOnStart', true)) return show(session, true);
    const idle = [...panels].find((each) => each.session.hasEnded);
    if (idle) idle.session = session;
    updateAll();
  }

  context.subscriptions.push(
    sessions.onDidCreate(keepLastViews),
    sessions.onDidCreate(keepLastTrace),
    sessions.onDidStart(start),
    sessions.onDidEnd(updateAll),
    sessions.onDidChangeState(updateAll),
    vscode.commands.registerCommand('lm3s.showPanel', () => sessions.active && show(sessions.active, false)),
    { dispose: () => panels.forEach((panel) => panel.dispose()) },
  );
}
