import * as vscode from 'vscode';
import { registerAlerts } from './alerts';
import { registerLanguage } from './language';
import { registerLaunching } from './launch/configurations';
import { registerPanel } from './panel';
import { registerPeripherals } from './peripherals';
import { registerProblems } from './problems';
import { Sessions } from './sessions';
import { registerTerminals } from './terminals';
import { registerTesting } from './testing';
import { registerInterrupts } from './views/interrupts';
import { rememberLoaders } from './views/loader-filters';
import { registerStatusBar } from './views/status-bar';
import { registerWelcome } from './welcome';

export function activate(context: vscode.ExtensionContext): void {
  const sessions = new Sessions();
  context.subscriptions.push(
    sessions,
    vscode.commands.registerCommand('lm3s.reset', () => sessions.active?.request('lm3s/reset')),
  );
  rememberLoaders(context.workspaceState, sessions);
  registerLaunching(context);
  registerWelcome(context);
  registerPeripherals(context, sessions);
  registerInterrupts(context, sessions);
  registerStatusBar(context, sessions);
  registerTerminals(context, sessions);
  registerProblems(context, sessions);
  registerAlerts(sessions);
  registerPanel(context, sessions);
  registerLanguage(context, sessions);
  registerTesting(context, sessions);
}
