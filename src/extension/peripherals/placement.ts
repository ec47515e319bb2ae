import * as vscode from 'vscode';
import type { Sessions } from '../sessions';
import type { LiveTree } from '../views/live-tree';
import type { ViewSize } from '../views/messages';
import { opensOnStart, run } from '../workbench';

const MOVED_KEY = 'hasMovedPeripherals';
/** In pixels: a window that has room for two side bars, the code and the panel, and a view of a dozen rows. */
const WIDE_WINDOW = 1280;
const ROOMY_VIEW = 264;
/** More than the borders between editors take, and less than any side bar. */
const SASHES = 50;

const fillsSideBar = (room?: ViewSize): boolean => room !== undefined && room.height > 0.7 * room.windowHeight;

/** In pixels, or NaN while editors lie above each other. It is the only sign of whether a side bar has opened. */
async function editorsWidth(): Promise<number> {
  const layout = await run<{ orientation: number; groups: { size?: number }[] }>('vscode.getEditorLayout');
  return layout.orientation === 0 ? layout.groups.reduce((sum, { size = NaN }) => sum + size, 0) : NaN;
}

/**
 * VS Code 1.100 has no API for this, so it drives Move View, whose third choice is New Secondary Side Bar Entry (in
 * 1.139 too). The commands are sent together, so that no keystroke comes between them.
 */
async function moveToSecondarySideBar(view: string): Promise<void> {
  // The choices differ for a view that is alone in its container.
  await run(`${view}.resetViewLocation`);
  await Promise.all([
    run('workbench.action.moveFocusedView', view),
    run('workbench.action.quickOpenSelectNext'),
    run('workbench.action.quickOpenSelectNext'),
    run('workbench.action.acceptSelectedQuickOpenItem'),
  ]);
}

/**
 * Opens the view when debugging starts. Run and Debug leaves it five rows, so in a wide window it is moved to the
 * secondary side bar, once: afterwards it stays wherever the user drags it.
 */
export function keepInSight(
  tree: LiveTree<'peripherals'>,
  memento: vscode.Memento,
  sessions: Sessions,
): vscode.Disposable {
  let stage: 'opening' | 'moving' | undefined;
  let widthBefore = NaN;
  /** Whether the secondary side bar was open already, as it often is for Chat. Then it is not ours to close. */
  let wasBarOpen = false;
  const hasOpenedBar = (): boolean =>
    !wasBarOpen && memento.get(MOVED_KEY, false) && tree.isVisible && fillsSideBar(tree.room);

  async function arrange({ height, windowWidth }: ViewSize): Promise<void> {
    const before = stage;
    stage = undefined;
    if (before) wasBarOpen = Math.abs((await editorsWidth()) - widthBefore) < SASHES;
    // Moving a view gives it the focus.
    if (before === 'moving') await run('workbench.action.focusActiveEditorGroup');
    if (before !== 'opening') return;
    if (windowWidth < WIDE_WINDOW) {
      if (hasOpenedBar()) await run('workbench.action.closeAuxiliaryBar');
    } else if (height < ROOMY_VIEW && !memento.get(MOVED_KEY)) {
      stage = 'moving';
      await memento.update(MOVED_KEY, true);
      widthBefore = await editorsWidth();
      await moveToSecondarySideBar(tree.id);
    }
  }

  return vscode.Disposable.from(
    tree.onDidLoad(arrange),
    tree.onDidAppear(async () => {
      if (!opensOnStart('peripherals')) return;
      stage = 'opening';
      widthBefore = await editorsWidth();
      await run(`${tree.id}.open`, { preserveFocus: true });
    }),
    sessions.onDidEnd(() => {
      // The view goes with the last session, and would leave an empty bar.
      if (sessions.all.length === 0 && opensOnStart('peripherals') && hasOpenedBar())
        void run('workbench.action.closeAuxiliaryBar');
    }),
  );
}
