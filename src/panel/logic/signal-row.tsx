import type { JSX } from 'preact';
import type { Channel, Row } from '../../debugger/logic/model';
import { Icon, IconButton, onKeys } from '../controls';
import { Curves } from './curves';
import { Gaps } from './gaps';
import { Lane, type Click } from './lane';
import type { Scale } from './scale';
import type { Viewport } from './viewport';
import { Wave } from './waves';

const ICONS: Partial<Record<Channel['kind'], string>> = { pin: 'pulse', interrupt: 'zap', variable: 'symbol-variable' };

interface SignalRowProps {
  readonly channel: Channel;
  readonly row: Row | undefined;
  readonly scale: Scale;
  readonly end: number;
  readonly grid: string;
  readonly isFirst: boolean;
  readonly onMove: (viewport: Viewport) => void;
  readonly onClick: (click: Click) => void;
  readonly onStep: (direction: 1 | -1, event: KeyboardEvent) => void;
  readonly onEnter: () => void;
  /** Without a channel, removes the row. */
  readonly onChange: (channel?: Channel) => void;
}

const rowOf = ({ currentTarget }: Event): HTMLElement | null => (currentTarget as Element).closest('.row');
const focus = (element: Element | null | undefined): void => void (element instanceof HTMLElement && element.focus());

/** A channel: its name, its value at cursor A, and its lane. */
export function SignalRow(props: SignalRowProps): JSX.Element {
  const { channel, row, scale, end, grid, isFirst, onMove, onClick, onStep, onEnter, onChange } = props;
  const canCurve = channel.kind === 'pin' || channel.kind === 'variable';
  const isCurve = canCurve && channel.curve === true;

  // A button here is hidden when the pointer leaves, and would take the focus with it.
  function toggleCurve(event: Event): void {
    focus(rowOf(event));
    if (canCurve) onChange({ ...channel, curve: !isCurve });
  }

  function remove(event: Event): void {
    const element = rowOf(event);
    focus(element?.nextElementSibling ?? element?.previousElementSibling ?? element?.closest('.logic'));
    onChange();
  }

  const keys = onKeys({
    ArrowLeft: (event) => onStep(-1, event),
    ArrowRight: (event) => onStep(1, event),
    ArrowUp: (event) => focus(rowOf(event)?.previousElementSibling),
    ArrowDown: (event) => focus(rowOf(event)?.nextElementSibling),
    Enter: onEnter,
    Delete: remove,
    c: toggleCurve,
  });

  return (
    <div
      class={`row ${channel.kind} ${isCurve ? 'curve' : ''}`}
      role="listitem"
      tabIndex={isFirst ? 0 : -1}
      onKeyDown={keys}
    >
      <div class="label" title={channel.name}>
        <Icon name={ICONS[channel.kind] ?? 'symbol-text'} />
        <span class="name">{channel.name}</span>
        <span class="value">{row?.value}</span>
        {canCurve && (
          <IconButton
            icon="graph-line"
            label={`Draw ${channel.name} as a Curve (C)`}
            pressed={isCurve}
            tabIndex={-1}
            onClick={toggleCurve}
          />
        )}
        <IconButton icon="close" label={`Remove ${channel.name}`} tabIndex={-1} onClick={remove} />
      </div>
      {row?.error ? (
        <span class="error" title={row.error}>
          {row.error}
        </span>
      ) : (
        <Lane {...{ scale, row, onMove, onClick }}>
          <path class="grid" d={grid} />
          {row?.curves ? (
            <Curves {...{ row, scale }} isVoltage={channel.kind === 'pin'} />
          ) : (
            row && <Wave {...{ channel, row, scale, end }} />
          )}
          <Gaps gaps={row?.gaps ?? []} scale={scale} />
        </Lane>
      )}
    </div>
  );
}
