import * as vscode from 'vscode';
import type { TrackedSession } from '../tracked-session';
import type { Sessions } from '../sessions';
import { UartTerminal } from './uart-terminal';

export function registerTerminals(context: vscode.ExtensionContext, sessions: Sessions): void {
  const terminals: UartTerminal[] = [];
  const of = (session: TrackedSession | undefined): UartTerminal[] =>
    terminals.filter((each) => each.session === session);
  const find = (session: TrackedSession, uart: 0 | 1): UartTerminal | undefined =>
    of(session).find((each) => each.uart === uart);

  function join(session: TrackedSession, uart: 0 | 1): void {
    const ended = terminals.filter((each) => each.session.hasEnded);
    const reused = [...of(session), ...ended].find((each) => each.uart === uart);
    if (reused) reused.serve(session);
    else terminals.push(new UartTerminal(uart, session));
  }

  async function showUart(): Promise<void> {
    const items = of(sessions.active).map((terminal) => ({ label: terminal.name, terminal }));
    if (items.length === 0) {
      return void vscode.window.showInformationMessage('No UART has a terminal. Set "uart0" or "uart1" to "stdio".');
    }
    const picked =
      items.length === 1 ? items[0] : await vscode.window.showQuickPick(items, { placeHolder: 'Select a UART' });
    picked?.terminal.show();
  }

  sessions.on('lm3s/launched', ({ uarts }, session) => {
    for (const uart of uarts) join(session, uart);
    // Firmware may wait for a key before it prints. UART1 is seldom used, so its terminal waits to be needed.
    find(session, 0)?.open();
  });
  sessions.on('lm3s/uartOutput', ({ uart, data }, session) => find(session, uart)?.write(Buffer.from(data, 'base64')));
  context.subscriptions.push(
    sessions.onDidEnd((session) => of(session).forEach((terminal) => terminal.noteEnd())),
    vscode.commands.registerCommand('lm3s.showUart', showUart),
    { dispose: () => terminals.forEach((terminal) => terminal.dispose()) },
  );
}
