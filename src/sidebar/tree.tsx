import type { JSX } from 'preact';
import { onKeys } from '../panel/controls';
import type { TreeState } from './tree-state';
import { elementId, TreeRow } from './tree-row';

const ROW_PIXELS = 22;

interface Props {
  readonly title: string;
  readonly tree: TreeState;
  /** Makes a change to the outline, and draws it. `scroll` says where the selection is then to be. */
  readonly change: (action: () => void, scroll?: ScrollLogicalPosition) => void;
}

export const selectedElement = (): Element | null => document.querySelector('[aria-selected="true"]');

/** VS Code shows the menu of the element that the event comes from, and the focus is on the tree as a whole. */
function openMenu(): void {
  const row = selectedElement();
  if (!row) return;
  const { left, bottom } = row.getBoundingClientRect();
  const place = { clientX: left + 2 * ROW_PIXELS, clientY: bottom };
  row.dispatchEvent(new MouseEvent('contextmenu', { bubbles: true, cancelable: true, ...place }));
}

/** A tree with the key bindings of VS Code's own. */
export function Tree({ title, tree, change }: Props): JSX.Element {
  const { lines, selected } = tree;
  const key = (action: () => void) => (): void => change(action, 'nearest');
  const page = (): number => Math.max(Math.floor(window.innerHeight / ROW_PIXELS) - 1, 1);
  const toggle = key(() => tree.toggle(tree.selected));
  const keys = onKeys({
    ArrowDown: key(() => tree.move(1)),
    ArrowUp: key(() => tree.move(-1)),
    PageDown: key(() => tree.move(page())),
    PageUp: key(() => tree.move(-page())),
    End: key(() => tree.move(Infinity)),
    Home: key(() => tree.move(-Infinity)),
    ArrowRight: key(() => tree.inward()),
    ArrowLeft: key(() => tree.outward()),
    Enter: toggle,
    ' ': toggle,
    ContextMenu: openMenu,
  });

  function onKeyDown(event: KeyboardEvent): void {
    const { key, ctrlKey, metaKey, altKey, shiftKey, timeStamp, target } = event;
    if (target instanceof HTMLButtonElement && (key === 'Enter' || key === ' ')) return;
    if (ctrlKey || metaKey || altKey) {
      if (key === 'ArrowLeft' && !altKey) change(() => tree.collapseAll(), 'nearest');
    } else if (/^[\w.]$/.test(key)) change(() => tree.type(key, timeStamp), 'nearest');
    else (shiftKey ? onKeys({ F10: openMenu }) : keys)(event);
  }

  return (
    <>
      <div
        role="tree"
        tabIndex={0}
        aria-label={title}
        aria-activedescendant={selected && elementId(selected)}
        aria-describedby="details"
        onKeyDown={onKeyDown}
        onContextMenu={(event) => event.target === event.currentTarget && event.preventDefault()}
      >
        {lines.map((line) => (
          <TreeRow
            key={line.item.id}
            line={line}
            isSelected={line.item.id === selected?.item.id}
            onSelect={() => change(() => tree.select(line))}
            onToggle={() => change(() => tree.toggle(line))}
          />
        ))}
      </div>
      <footer id="details">{selected?.item.look().details}</footer>
    </>
  );
}
