import * as vscode from 'vscode';
import type { Sessions } from '../sessions';
import { LiveUpdates } from './live-updates';
import { statusText, statusTooltip } from './status-text';

const TOGGLE = 'lm3s.toggleRealtime';
/** Just after VS Code's own item for the debug session. */
const PRIORITY = 29;

export function registerStatusBar(context: vscode.ExtensionContext, sessions: Sessions): void {
  // Two items, since VS Code rebuilds an icon whenever its text changes, which loses a click on it.
  const items = ['pace', 'status'].map((id, index) => {
    const item = vscode.window.createStatusBarItem(id, vscode.StatusBarAlignment.Left, PRIORITY - index / 10);
    return Object.assign(item, { name: `lm3s-sim ${id}`, command: TOGGLE });
  });
  const [pace, item] = items;
  const updates = new LiveUpdates(sessions, async (session) => {
    const status = await session.request('lm3s/status');
    if (session !== sessions.active) return;
    const text = statusText(status, session.isRunning);
    pace.text = status.realtime ? '$(watch)' : '$(rocket)';
    pace.accessibilityInformation = { label: status.realtime ? 'Real time' : 'Full speed', role: 'button' };
    item.text = text;
    pace.tooltip = item.tooltip = statusTooltip(status, session.isRunning);
    item.accessibilityInformation = { label: `Simulated time ${text}`, role: 'button' };
    for (const each of items) each.show();
  });
  updates.isVisible = true;

  async function toggle(): Promise<void> {
    const session = sessions.active;
    if (!session) return;
    const { realtime } = await session.request('lm3s/status');
    await session.request('lm3s/setRealtime', { realtime: !realtime });
    updates.refresh();
  }

  context.subscriptions.push(
    ...items,
    updates,
    sessions.onDidChangeActive((session) => session ?? items.forEach((each) => each.hide())),
    vscode.commands.registerCommand(TOGGLE, toggle),
  );
}
