import type { JSX } from 'preact';
import { onKeys } from '../panel/controls';
import type { Outline } from './outline';
import { elementId, TreeRow } from './tree-row';

const ROW_PIXELS = 22;

interface Props {
  readonly title: string;
  readonly outline: Outline;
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

/** It has the keys of VS Code's own trees. */
export function Tree({ title, outline, change }: Props): JSX.Element {
  const { lines, selected } = outline;
  const key = (action: () => void) => (): void => change(action, 'nearest');
  const page = (): number => Math.max(Math.floor(window.innerHeight / ROW_PIXELS) - 1, 1);
  const toggle = key(() => outline.toggle(outline.selected));
  const keys = onKeys({
    ArrowDown: key(() => outline.move(1)),
    ArrowUp: key(() => outline.move(-1)),
    PageDown: key(() => outline.move(page())),
    PageUp: key(() => outline.move(-page())),
    End: key(() => outline.move(Infinity)),
    Home: key(() => outline.move(-Infinity)),
    ArrowRight: key(() => outline.inward()),
    ArrowLeft: key(() => outline.outward()),
    Enter: toggle,
    ' ': toggle,
    ContextMenu: openMenu,
  });

  function onKeyDown(event: KeyboardEvent): void {
    const { key, ctrlKey, metaKey, altKey, shiftKey, timeStamp, target } = event;
    if (target instanceof HTMLButtonElement && (key === 'Enter' || key === ' ')) return;
    if (ctrlKey || metaKey || altKey) {
      if (key === 'ArrowLeft' && !altKey) change(() => outline.collapseAll(), 'nearest');
    } else if (/^[\w.]$/.test(key)) change(() => outline.type(key, timeStamp), 'nearest');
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
            onSelect={() => change(() => outline.select(line))}
            onToggle={() => change(() => outline.toggle(line))}
          />
        ))}
      </div>
      <footer id="details">{selected?.item.look().details}</footer>
    </>
  );
}
