import { randomUUID } from 'node:crypto';
import path from 'node:path';
import * as vscode from 'vscode';
import { DEBUG_TYPE, type TrackedSession } from '../tracked-session';
import type { Sessions } from '../sessions';
import type { TestOutcome } from './run-script';

/**
 * Runs a script under the debugger, until its session ends. A pass ends the session. A failure leaves it stopped for
 * inspection, and calls `onFailure` at once.
 */
export async function debugScript(
  sessions: Sessions,
  script: vscode.Uri,
  testRun: vscode.TestRun,
  onFailure: (verdict: TestOutcome) => void,
): Promise<TestOutcome | undefined> {
  const id = randomUUID();
  const isOurs = ({ debugSession }: TrackedSession): boolean => debugSession.configuration.__test === id;
  let verdict: TestOutcome | undefined = { outcome: 'skipped', message: '' };
  let refusal = { message: 'The debugger could not start this script. Run it to see why.' };
  const listeners: vscode.Disposable[] = [];
  const ended = new Promise((resolve) => listeners.push(sessions.onDidEnd((each) => isOurs(each) && resolve(each))));
  listeners.push(
    sessions.onDidCreate((session) => {
      if (!isOurs(session)) return;
      const stop = (): unknown => vscode.debug.stopDebugging(session.debugSession);
      listeners.push(
        session.on('lm3s/testRefused', (event) => (refusal = event)),
        testRun.token.onCancellationRequested(stop),
        session.on('lm3s/testEnded', ({ failure, problems }) => {
          verdict = failure === undefined ? { outcome: 'passed', message: '' } : undefined;
          if (failure === undefined) stop();
          else onFailure({ outcome: 'failed', message: failure, problems });
        }),
      );
    }),
  );
  const { fsPath } = script;
  const launch = { name: path.basename(fsPath), script: fsPath, cwd: path.dirname(fsPath), __test: id };
  try {
    const configuration = { type: DEBUG_TYPE, request: 'launch', ...launch };
    if (await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(script), configuration, { testRun })) {
      await ended;
      return verdict;
    }
    return { outcome: 'error', ...refusal };
  } finally {
    vscode.Disposable.from(...listeners).dispose();
  }
}
