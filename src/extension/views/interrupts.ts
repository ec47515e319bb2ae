import * as vscode from 'vscode';
import { pendingControl } from '../../adapter/views/pending';
import type { InterruptState } from '../../adapter/views/protocol';
import { hex } from '../../engine/format';
import { setContext } from '../context-keys';
import type { Sessions } from '../sessions';
import { DIMMED } from './decorations';
import { LiveUpdates } from './live-updates';

const VIEW = 'lm3s.interrupts';

const LOOKS = {
  active: new vscode.ThemeIcon(
    'debug-stackframe',
    new vscode.ThemeColor('debugIcon.breakpointCurrentStackframeForeground'),
  ),
  pending: new vscode.ThemeIcon('zap', new vscode.ThemeColor('list.warningForeground')),
  enabled: new vscode.ThemeIcon('circle-filled', new vscode.ThemeColor('debugIcon.startForeground')),
  disabled: new vscode.ThemeIcon('circle', new vscode.ThemeColor('disabledForeground')),
};

/** Most core exceptions are always enabled, which says nothing of whether the firmware uses them. */
const isInUse = ({ irq, isEnabled, isPending, isActive, count }: InterruptState): boolean =>
  (isEnabled && irq !== undefined) || isPending || isActive || count > 0;

function treeItem(interrupt: InterruptState): vscode.TreeItem {
  const { exception, irq, name, isEnabled, isPending, isActive, priority, count, handler, vector } = interrupt;
  const states = [isActive && 'active', isPending && 'pending', !isEnabled && 'disabled'].filter(Boolean).join(', ');
  const taken = count.toLocaleString('en');
  const traits = [
    interrupt.source && 'sourced',
    pendingControl(exception, !isPending) && (isPending ? 'clearable' : 'pendable'),
  ];
  // A string, not Markdown: the handler's name comes from the firmware.
  const tooltip = [
    `${name}: ${irq === undefined ? '' : `IRQ ${irq}, `}exception ${exception}`,
    `State: ${states || 'enabled'}`,
    `Priority: ${priority}${priority < 0 ? ' (fixed)' : ' (0 is the most urgent)'}`,
    `Taken: ${count === 1 ? 'once' : `${taken} times`}`,
    `Handler: ${handler ?? (vector & 1 ? 'unnamed' : 'none')} (vector ${hex(vector)})`,
  ].join('\n');
  return {
    id: name,
    label: name,
    description: [
      states,
      count > 0 && `${taken}×`,
      `priority ${priority}`,
      handler ?? (vector & 1 ? hex(vector) : 'no handler'),
    ]
      .filter(Boolean)
      .join(' · '),
    tooltip,
    iconPath: LOOKS[isActive ? 'active' : isPending ? 'pending' : isEnabled ? 'enabled' : 'disabled'],
    resourceUri: isEnabled || isPending ? undefined : DIMMED,
    contextValue: traits.filter(Boolean).join(' '),
    accessibilityInformation: { label: tooltip.replaceAll('\n', '. ') },
  };
}

/** Its elements are the interrupts' names. */
class InterruptsTree implements vscode.TreeDataProvider<string> {
  interrupts = new Map<string, InterruptState>();
  private readonly changes = new vscode.EventEmitter<string[] | undefined>();
  readonly onDidChangeTreeData = this.changes.event;

  show(list: readonly InterruptState[]): void {
    const before = this.interrupts;
    this.interrupts = new Map(list.map((each) => [each.name, each]));
    const changed = list.filter((each) => JSON.stringify(each) !== JSON.stringify(before.get(each.name)));
    if (list.length !== before.size || changed.some(({ name }) => !before.has(name))) this.changes.fire(undefined);
    else if (changed.length > 0) this.changes.fire(changed.map(({ name }) => name));
  }

  getChildren(parent?: string): string[] {
    return parent === undefined ? [...this.interrupts.keys()] : [];
  }

  getTreeItem(name: string): vscode.TreeItem {
    const interrupt = this.interrupts.get(name);
    return interrupt ? treeItem(interrupt) : { id: name, label: name };
  }
}

export function registerInterrupts(context: vscode.ExtensionContext, sessions: Sessions): void {
  const tree = new InterruptsTree();
  const view = vscode.window.createTreeView(VIEW, { treeDataProvider: tree });
  let showsAll = false;
  const updates = new LiveUpdates(sessions, async (session) => {
    const { interrupts } = await session.request('lm3s/interrupts');
    if (!interrupts) return;
    tree.show(showsAll ? interrupts : interrupts.filter(isInUse));
    const message = tree.interrupts.size === 0 ? 'The firmware has not enabled or taken an interrupt yet.' : undefined;
    const description = sessions.nameIfSeveral(session);
    if (view.message !== message) view.message = message;
    if (view.description !== description) view.description = description;
  });

  function showAll(all: boolean): void {
    setContext('showsAllInterrupts', (showsAll = all));
    updates.refresh();
  }

  async function setPending(name: string, pending: boolean): Promise<void> {
    const [session, interrupt] = [sessions.active, tree.interrupts.get(name)];
    if (interrupt) await session?.request('lm3s/setPending', { exception: interrupt.exception, pending });
    session?.noteChange();
  }

  async function goToHandler(name: string): Promise<void> {
    const source = tree.interrupts.get(name)?.source;
    if (!source) return;
    const selection = new vscode.Range(source.line - 1, 0, source.line - 1, 0);
    await vscode.window.showTextDocument(vscode.Uri.file(source.path), { selection });
  }

  context.subscriptions.push(
    view,
    updates,
    view.onDidChangeVisibility(({ visible }) => (updates.isVisible = visible)),
    sessions.onDidChangeActive((session) => session ?? tree.show([])),
    vscode.commands.registerCommand(`${VIEW}.showAll`, () => showAll(true)),
    vscode.commands.registerCommand(`${VIEW}.showUsed`, () => showAll(false)),
    vscode.commands.registerCommand(`${VIEW}.goToHandler`, goToHandler),
    vscode.commands.registerCommand(`${VIEW}.setPending`, (name: string) => setPending(name, true)),
    vscode.commands.registerCommand(`${VIEW}.clearPending`, (name: string) => setPending(name, false)),
  );
  updates.isVisible = view.visible;
}
