import { ControlFlow, successorsOf } from './control-flow';
import type { Step } from './region';

/** A way from a gate to a step, for the entrances with these numbers. */
export interface Shortcut {
  readonly to: Step;
  readonly numbers: number[];
  /** The step is the entrance itself, and not a gate further in. */
  readonly arrives: boolean;
}

/**
 * The places where a region can be entered, so that code which is resumed or returned to needs no second translation:
 * its start, the heads of its loops, and the steps after its calls. The caller passes the entrance's number. A loop
 * can be entered only at its head, so the way leads through a gate at the head of each loop around the entrance.
 */
export class EntryPoints {
  /** By number. The region's start is 0. */
  readonly steps: readonly Step[];
  /** It stands for the gate before the start, and is no instruction. */
  readonly portal: Step;
  /** The flow from the portal, with the shortcuts. */
  readonly flow: ControlFlow;
  /** An edge into the middle of a loop goes round by the portal. */
  readonly isReentered: boolean;
  private readonly gates = new Map<Step, Shortcut[]>();

  constructor(start: Step) {
    this.portal = { ...start, next: start, afterCall: undefined, targets: new Map() };
    const plain = new ControlFlow(this.portal, successorsOf);
    const detours = plain.refusedTargets.filter(canEnterAt);
    const resumed = plain.ordered.filter((step) => canEnterAt(step) && isWorthResuming(step, plain));
    this.steps = [...new Set([start, ...resumed, ...detours])];
    this.isReentered = detours.length > 0;
    this.steps.forEach((step, number) => number > 0 && this.leadTo(step, number, plain));
    const withShortcuts = (step: Step): Step[] => [...successorsOf(step), ...this.from(step).map(({ to }) => to)];
    this.flow = this.gates.size === 0 ? plain : new ControlFlow(this.portal, withShortcuts);
  }

  from(gate: Step): readonly Shortcut[] {
    return this.gates.get(gate) ?? [];
  }

  private leadTo(entryPoint: Step, number: number, flow: ControlFlow): void {
    for (let to = entryPoint; to !== this.portal;) {
      const gate = flow.of(to).outerHead ?? this.portal;
      const shortcuts = this.gates.get(gate) ?? [];
      const arrives = to === entryPoint;
      const shared = arrives ? undefined : shortcuts.find((each) => each.to === to && !each.arrives);
      if (shared) shared.numbers.push(number);
      else this.gates.set(gate, [...shortcuts, { to, numbers: [number], arrives }]);
      to = gate;
    }
  }
}

const canEnterAt = ({ call, itState }: Step): boolean => call === undefined && itState === 0;

/** A gate would slow a tight loop, whose head is never far. */
function isWorthResuming(step: Step, flow: ControlFlow): boolean {
  const { loop, followsCall, outerHead } = flow.of(step);
  return (loop !== undefined || followsCall) && !(outerHead && flow.of(outerHead).loop?.isTight);
}
