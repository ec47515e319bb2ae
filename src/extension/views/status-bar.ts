import * as vscode from 'vscode';
import type { Sessions } from '../sessions';
import { LiveUpdates } from './live-updates';
import { statusText, statusTooltip } from './status-text';

const TOGGLE = 'lm3s.toggleRealtime';
/** Just after VS Code's own item for the debug session. */
const PRIORITY = 29;

export function registerStatusBar(context: vscode.ExtensionContext, sessions: Sessions): void {
  const item = vscode.window.createStatusBarItem('status', vscode.StatusBarAlignment.Left, PRIORITY);
  item.name = 'lm3s-sim';
  item.command = TOGGLE;
  const updates = new LiveUpdates(sessions, async (session) => {
    const status = await session.request('lm3s/status');
    if (session !== sessions.active) return;
    const text = statusText(status, session.isRunning);
    item.text = `$(${status.realtime ? 'watch' : 'rocket'}) ${text}`;
    item.tooltip = statusTooltip(status, session.isRunning);
    item.accessibilityInformation = { label: `Simulated time ${text}`, role: 'button' };
    item.show();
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
    item,
    updates,
    sessions.onDidChangeActive((session) => session ?? item.hide()),
    vscode.commands.registerCommand(TOGGLE, toggle),
  );
}
