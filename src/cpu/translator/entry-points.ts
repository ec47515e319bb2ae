import { ControlFlow, successorsOf } from './control-flow';
import type { Step } from './region';

/** One case of a dispatch on the entry point's number: these numbers jump to this step. */
export interface DispatchCase {
  readonly to: Step;
  readonly numbers: number[];
  /** The step is the entry point itself, and not the head of a loop around it. */
  readonly arrives: boolean;
}

/**
 * The places where a region can be entered, so that code which is resumed or returned to needs no second translation:
 * its start, the heads of its loops, and the steps after its calls. The caller passes the entry point's number. A loop
 * can be entered only at its head, so the root and each enclosing loop's head dispatch on that number.
 */
export class EntryPoints {
  /** By number. The region's start is 0. */
  readonly steps: readonly Step[];
  /** A pseudo-step before the start, which holds the first dispatch. */
  readonly root: Step;
  /** The flow from the root, with the edges of the dispatches. */
  readonly flow: ControlFlow;
  /** An edge into the middle of a loop re-enters through the root. */
  readonly isReentered: boolean;
  private readonly dispatches = new Map<Step, DispatchCase[]>();

  constructor(start: Step) {
    this.root = { ...start, next: start, afterCall: undefined, targets: new Map() };
    const plain = new ControlFlow(this.root, successorsOf);
    const sideEntries = plain.refusedTargets.filter(canEnterAt);
    const resumed = plain.ordered.filter((step) => canEnterAt(step) && isWorthResuming(step, plain));
    this.steps = [...new Set([start, ...resumed, ...sideEntries])];
    this.isReentered = sideEntries.length > 0;
    this.steps.forEach((step, number) => number > 0 && this.leadTo(step, number, plain));
    const withCases = (step: Step): Step[] => [...successorsOf(step), ...this.from(step).map(({ to }) => to)];
    this.flow = this.dispatches.size === 0 ? plain : new ControlFlow(this.root, withCases);
  }

  from(head: Step): readonly DispatchCase[] {
    return this.dispatches.get(head) ?? [];
  }

  private leadTo(entryPoint: Step, number: number, flow: ControlFlow): void {
    for (let to = entryPoint; to !== this.root;) {
      const head = flow.of(to).outerHead ?? this.root;
      const cases = this.dispatches.get(head) ?? [];
      const arrives = to === entryPoint;
      const shared = arrives ? undefined : cases.find((each) => each.to === to && !each.arrives);
      if (shared) shared.numbers.push(number);
      else this.dispatches.set(head, [...cases, { to, numbers: [number], arrives }]);
      to = head;
    }
  }
}

const canEnterAt = ({ call, itState }: Step): boolean => call === undefined && itState === 0;

/** A dispatch would slow a tight loop, whose head is never far. */
function isWorthResuming(step: Step, flow: ControlFlow): boolean {
  const { loop, followsCall, outerHead } = flow.of(step);
  return (loop !== undefined || followsCall) && !(outerHead && flow.of(outerHead).loop?.isTight);
}
