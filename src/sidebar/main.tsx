import { render } from 'preact';
import type { Models, ViewSize, ViewName } from '../extension/views/messages';
import { onMessage, tell } from './extension';
import { interruptItems } from './interrupts';
import type { Item } from './item';
import { TreeState } from './tree-state';
import { peripheralItems } from './peripherals';
import { selectedElement, Tree } from './tree';

interface View<Model> {
  readonly title: string;
  readonly items: (model: Model) => Item[];
  readonly ifEmpty?: string;
  /** The commands of its keys. */
  readonly keys?: Partial<Record<string, string>>;
}

const VIEWS: { [Name in ViewName]: View<Models[Name]> } = {
  peripherals: {
    title: 'Peripherals',
    items: peripheralItems,
    keys: { F2: 'edit', 'Ctrl+C': 'copyValue', 'Ctrl+F': 'find' },
  },
  interrupts: {
    title: 'Interrupts',
    items: interruptItems,
    ifEmpty: 'The firmware has not enabled or taken an interrupt yet.',
  },
};

const { body } = document;
const { title, items, ifEmpty, keys } = VIEWS[body.id as ViewName];
const root = body.appendChild(document.createElement('main'));
const tree = new TreeState();
let model: object | undefined;
let isMouseDown = false;
let selectedRow: string | undefined;

function change(action: () => void, scroll?: ScrollLogicalPosition): void {
  action();
  render(
    <>
      {model && tree.roots.length === 0 && <p>{ifEmpty}</p>}
      <Tree title={title} tree={tree} change={change} />
    </>,
    root,
  );
  if (scroll) selectedElement()?.scrollIntoView({ block: scroll });
  const row = tree.selected?.item.name;
  if (row !== selectedRow) tell({ kind: 'selected', row: (selectedRow = row) });
}

/** Rows must not move in the middle of a click. */
function showModel(): void {
  if (model && !isMouseDown) change(() => (tree.roots = items(model as never)));
}

const focusTree = (): void => root.querySelector<HTMLElement>('[role="tree"]')?.focus();

function setMouseDown(isDown: boolean): void {
  if (isMouseDown === isDown) return;
  isMouseDown = isDown;
  // The click comes after the release.
  setTimeout(showModel);
}

/** VS Code does not know which webview has the focus until it is told, and would give an early key to the editor. */
function onKeyDown(event: KeyboardEvent): void {
  const { key, ctrlKey, metaKey, altKey, shiftKey } = event;
  if (key.startsWith('Arrow')) body.classList.add('by-keys');
  const command = !altKey && !shiftKey && keys?.[ctrlKey || metaKey ? `Ctrl+${key.toUpperCase()}` : key];
  if (!command) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  tell({ kind: 'run', command, row: selectedRow });
}

onMessage.add((message) => {
  if (message.kind === 'show') {
    model = { ...model, ...message.parts };
    showModel();
  } else if (message.kind === 'reveal') {
    body.classList.remove('by-keys');
    change(() => tree.reveal(message.row), 'center');
    focusTree();
  } else change(() => tree.collapseAll(), 'nearest');
});

window.addEventListener('pointerdown', ({ button, target }) => {
  body.classList.remove('by-keys');
  setMouseDown(button === 0 && (target as Element).closest('[role="treeitem"]') !== null);
});
for (const type of ['pointerup', 'pointercancel', 'contextmenu', 'blur'])
  window.addEventListener(type, () => setMouseDown(false));
window.addEventListener('keydown', onKeyDown, true);
window.addEventListener('focus', () => {
  tell({ kind: 'focus', hasFocus: true });
  if (document.activeElement === body) focusTree();
});
window.addEventListener('blur', () => tell({ kind: 'focus', hasFocus: false }));

const room = (): ViewSize => ({ height: innerHeight, windowWidth: outerWidth, windowHeight: outerHeight });
window.addEventListener('resize', () => innerHeight > 0 && tell({ kind: 'resized', room: room() }));
change(() => undefined);
if (document.hasFocus()) focusTree();
tell({ kind: 'ready', room: room() });
