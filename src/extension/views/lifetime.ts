import * as vscode from 'vscode';
import { DEBUG_TYPE } from '../tracked-session';
import type { Sessions } from '../sessions';
import { opensOnStart } from '../workbench';

/** A panel that is hidden never loads. */
const LONGEST_WAIT_MS = 3000;

/**
 * Shows a view while there is a session. In a browser, webviews share a service worker, and of two that start together
 * one may stay blank, so there the panel goes first.
 */
export function followSessions(sessions: Sessions, setShown: (isShown: boolean) => void): vscode.Disposable {
  let waiting: NodeJS.Timeout | undefined;
  function settle(): void {
    clearTimeout(waiting);
    waiting = undefined;
    setShown(sessions.all.length > 0);
  }
  const panelGoesFirst = (): boolean => vscode.env.uiKind === vscode.UIKind.Web && opensOnStart('panel');
  return vscode.Disposable.from(
    sessions.onDidStart(() => (panelGoesFirst() ? (waiting ??= setTimeout(settle, LONGEST_WAIT_MS)) : settle())),
    sessions.onDidEnd(settle),
    vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
      createDebugAdapterTracker: () => ({
        onWillReceiveMessage: ({ command }) => waiting && command?.startsWith('lm3s/panel/') && settle(),
      }),
    }),
  );
}
