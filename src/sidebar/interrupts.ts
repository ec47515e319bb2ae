import { pendingControl } from '../debugger/hardware/pending';
import type { InterruptState } from '../debugger/hardware/interrupts';
import { hex } from '../engine';
import type { Models } from '../extension/views/messages';
import type { Action, Item, RowLook } from './item';

const ICONS = { active: 'debug-stackframe', pending: 'zap', enabled: 'circle-filled', disabled: 'circle' };
const GO_TO_HANDLER: Action = { command: 'goToHandler', title: 'Go to Handler', icon: 'go-to-file' };

/** Most core exceptions are always enabled, which says nothing of whether the firmware uses them. */
const isInUse = ({ irq, isEnabled, isPending, isActive, count }: InterruptState): boolean =>
  (isEnabled && irq !== undefined) || isPending || isActive || count > 0;

function lookOf(interrupt: InterruptState): RowLook {
  const { exception, irq, name, isEnabled, isPending, isActive, priority, count, handler, vector, source } = interrupt;
  const states = [isActive && 'active', isPending && 'pending', !isEnabled && 'disabled'].filter(Boolean).join(', ');
  const state = isActive ? 'active' : isPending ? 'pending' : isEnabled ? 'enabled' : 'disabled';
  const taken = count.toLocaleString('en');
  const target = handler ?? (vector & 1 ? hex(vector) : 'no handler');
  return {
    label: name,
    description: [states, count > 0 && `${taken}×`, `priority ${priority}`, target].filter(Boolean).join(' · '),
    icon: [ICONS[state], state],
    isDimmed: !isEnabled && !isPending,
    actions: source ? [GO_TO_HANDLER] : [],
    traits: [source && 'sourced', pendingControl(exception, !isPending) && (isPending ? 'clearable' : 'pendable')],
    details: [
      `${name}: ${irq === undefined ? '' : `IRQ ${irq}, `}exception ${exception}`,
      `State: ${states || 'enabled'}`,
      `Priority: ${priority}${priority < 0 ? ' (fixed)' : ' (0 is the most urgent)'}`,
      `Taken: ${count === 1 ? 'once' : `${taken} times`}`,
      `Handler: ${handler ?? (vector & 1 ? 'unnamed' : 'none')} (vector ${hex(vector)})`,
    ].join('\n'),
  };
}

export function interruptItems({ interrupts, showsAll }: Models['interrupts']): Item[] {
  return interrupts
    .filter((each) => showsAll || isInUse(each))
    .map((each) => ({ id: each.name, name: each.name, look: () => lookOf(each) }));
}
