import * as vscode from 'vscode';
import type { InterruptState } from '../../debugger/hardware/interrupts';
import { setContext } from '../workbench';
import type { Sessions } from '../sessions';
import { LiveTree } from './live-tree';

export function registerInterrupts(context: vscode.ExtensionContext, sessions: Sessions): void {
  let interrupts: readonly InterruptState[] = [];
  let showsAll = false;
  const named = (name: string): InterruptState | undefined => interrupts.find((each) => each.name === name);
  const tree: LiveTree<'interrupts'> = new LiveTree('interrupts', context.extensionUri, sessions, async (session) => {
    interrupts = (await session.request('lm3s/interrupts')).interrupts ?? interrupts;
    tree.show({ interrupts, showsAll });
  });

  function showAll(all: boolean): void {
    setContext('showsAllInterrupts', (showsAll = all));
    tree.updates.refresh();
  }

  async function setPending(name: string, pending: boolean): Promise<void> {
    const [session, interrupt] = [sessions.active, named(name)];
    if (interrupt) await session?.request('lm3s/setPending', { exception: interrupt.exception, pending });
    session?.noteChange();
  }

  async function goToHandler(name: string): Promise<void> {
    const source = named(name)?.source;
    if (!source) return;
    const selection = new vscode.Range(source.line - 1, 0, source.line - 1, 0);
    await vscode.window.showTextDocument(vscode.Uri.file(source.path), { selection });
  }

  tree.addRowCommands({
    goToHandler,
    setPending: (name) => setPending(name, true),
    clearPending: (name) => setPending(name, false),
  });
  context.subscriptions.push(
    tree,
    vscode.commands.registerCommand(`${tree.id}.showAll`, () => showAll(true)),
    vscode.commands.registerCommand(`${tree.id}.showUsed`, () => showAll(false)),
  );
}
