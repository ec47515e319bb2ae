import type { Step } from './region';

export interface Loop {
  readonly steps: ReadonlySet<Step>;
  readonly isInnermost: boolean;
}

/** Where a step stands in the flow of its region. */
export interface Position {
  /** In an order where every edge goes forward, but for those back to the head of a loop. */
  readonly order: number;
  readonly predecessors: Step[];
  /** The last step that every way to it passes. */
  dominator: Step | undefined;
  /** The steps with several ways in that it dominates directly, last first. */
  readonly joins: Step[];
  /** The loop that it is the head of. */
  loop: Loop | undefined;
}

export const successorsOf = (step: Step): Step[] =>
  [step.next, ...step.targets.values(), step.afterCall].filter((successor) => successor !== undefined);

/**
 * Finds the loops and joins that let a region be written with WebAssembly's nested blocks. An edge into the middle of
 * a loop cannot be written so: `canFollow` refuses it, and the code leaves the region there.
 */
export class ControlFlow {
  readonly ordered: readonly Step[];
  private readonly positions = new Map<Step, Position>();

  constructor(entry: Step) {
    this.ordered = reversePostorder(entry);
    this.ordered.forEach((step, order) =>
      this.positions.set(step, { order, predecessors: [], dominator: undefined, joins: [], loop: undefined }),
    );
    const latches = new Map<Step, Step[]>();
    for (const step of this.ordered) {
      const position = this.of(step);
      position.dominator = position.predecessors.reduce<Step | undefined>(
        (a, b) => (a ? this.commonDominator(a, b) : b),
        undefined,
      );
      if (position.dominator && this.isJoin(step)) this.of(position.dominator).joins.unshift(step);
      for (const successor of successorsOf(step)) {
        if (!this.isBackward(step, successor)) this.of(successor).predecessors.push(step);
        else if (this.canFollow(step, successor)) latches.set(successor, [...(latches.get(successor) ?? []), step]);
      }
    }
    for (const [head, ends] of latches) {
      const steps = new Set([head, ...ends]);
      for (const step of steps) {
        if (step === head) continue;
        for (const before of [...this.of(step).predecessors, ...(latches.get(step) ?? [])]) steps.add(before);
      }
      this.of(head).loop = { steps, isInnermost: ![...steps].some((step) => step !== head && latches.has(step)) };
    }
  }

  of(step: Step): Position {
    return this.positions.get(step) as Position;
  }

  isJoin(step: Step): boolean {
    return this.of(step).predecessors.length > 1;
  }

  isBackward(from: Step, to: Step): boolean {
    return this.of(to).order <= this.of(from).order;
  }

  canFollow(from: Step, to: Step): boolean {
    return !this.isBackward(from, to) || this.commonDominator(from, to) === to;
  }

  private commonDominator(first: Step, second: Step): Step {
    let [a, b] = [first, second];
    while (a !== b) {
      if (this.of(a).order > this.of(b).order) a = this.of(a).dominator ?? b;
      else b = this.of(b).dominator ?? a;
    }
    return a;
  }
}

function reversePostorder(entry: Step): Step[] {
  const finished: Step[] = [];
  const visited = new Set<Step>();
  const visit = (step: Step): void => {
    if (visited.has(step)) return;
    visited.add(step);
    successorsOf(step).forEach(visit);
    finished.push(step);
  };
  visit(entry);
  return finished.reverse();
}
