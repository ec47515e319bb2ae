import type { JSX } from 'preact';
import { Icon, IconButton } from '../panel/controls';
import { tell } from './extension';
import type { TreeLine } from './tree-state';

interface Props {
  readonly line: TreeLine;
  readonly isSelected: boolean;
  readonly onSelect: () => void;
  readonly onToggle: () => void;
}

/** An element's id may hold no space. */
export const elementId = ({ item }: TreeLine): string => item.id.replaceAll(' ', '-');

export function TreeRow({ line, isSelected, onSelect, onToggle }: Props): JSX.Element {
  const { item, level, isOpen } = line;
  const { label, value, description, icon, isDimmed, hasChanged, actions, traits, details } = item.look();
  const menu = { row: item.name, viewItem: traits.filter(Boolean).join(' '), preventDefaultContextMenuItems: true };
  const spoken = [value === undefined ? label : `${label} = ${value}`, hasChanged && 'changed', description];
  return (
    <div
      role="treeitem"
      id={elementId(line)}
      class={isDimmed ? 'dimmed' : undefined}
      style={{ '--level': level }}
      aria-level={level}
      aria-posinset={line.position}
      aria-setsize={line.siblings}
      aria-expanded={isOpen}
      aria-selected={isSelected}
      aria-label={spoken.filter(Boolean).join(', ')}
      data-vscode-context={JSON.stringify(menu)}
      // A title that changed with each reading would never stay long enough to be shown.
      onPointerEnter={({ currentTarget }) => (currentTarget.title = details)}
      onMouseDown={onSelect}
      onClick={onToggle}
    >
      <span class="twistie">{isOpen !== undefined && <Icon name={isOpen ? 'chevron-down' : 'chevron-right'} />}</span>
      {icon && (
        <span class={`icon ${icon[1] ?? ''}`}>
          <Icon name={icon[0]} />
        </span>
      )}
      <span class="text">
        <span class="label">{label}</span>
        {value !== undefined && ' = '}
        {value !== undefined && <span class={hasChanged ? 'value highlight' : 'value'}>{value}</span>}
        <span class="description">{description}</span>
      </span>
      {hasChanged && value === undefined && !isOpen && <span class="dot" title="Has changed" />}
      <span class="actions" onClick={(event) => event.stopPropagation()}>
        {actions.map(({ command, title, icon }) => (
          <IconButton
            icon={icon}
            label={title}
            tabIndex={isSelected ? 0 : -1}
            onClick={() => tell({ kind: 'run', command, row: item.name })}
          />
        ))}
      </span>
    </div>
  );
}
