import type { Step } from './region';

export interface Loop {
  readonly steps: ReadonlySet<Step>;
  /** It holds no other loop, and no call that is sure to leave the region. */
  readonly isTight: boolean;
}

/** A step's place in the control-flow graph of its region. */
export class Position {
  readonly predecessors: Step[] = [];
  /** Its immediate dominator. */
  dominator: Step | undefined = undefined;
  /** The steps with several predecessors that it immediately dominates, last first. */
  readonly joins: Step[] = [];
  /** The loop that it is the head of. */
  loop: Loop | undefined = undefined;
  /** The head of the innermost other loop that it is in. */
  outerHead: Step | undefined = undefined;
  followsCall = false;

  /** `order` is in reverse postorder: only a loop's back edges go to a lower number. */
  constructor(readonly order: number) {}
}

export function successorsOf({ next, targets, afterCall }: Step): Step[] {
  const successors = next ? [next] : [];
  if (targets.size > 0) successors.push(...targets.values());
  if (afterCall) successors.push(afterCall);
  return successors;
}

/**
 * Finds the loops and joins that let a region be written with WebAssembly's nested blocks. An edge into the middle of
 * a loop cannot be written so, and `canFollow` refuses it.
 */
export class ControlFlow {
  readonly ordered: readonly Step[];
  readonly refusedTargets: Step[] = [];
  private readonly positions = new Map<Step, Position>();

  constructor(entry: Step, successors: (step: Step) => Step[]) {
    this.ordered = reversePostorder(entry, successors);
    this.ordered.forEach((step, order) => this.positions.set(step, new Position(order)));
    const latches = new Map<Step, Step[]>();
    for (const step of this.ordered) {
      const position = this.of(step);
      for (const before of position.predecessors)
        position.dominator = this.commonDominator(position.dominator ?? before, before);
      if (position.dominator && this.isJoin(step)) this.of(position.dominator).joins.unshift(step);
      if (step.afterCall) this.of(step.afterCall).followsCall = true;
      for (const successor of successors(step)) {
        if (!this.isBackward(step, successor)) this.of(successor).predecessors.push(step);
        else if (this.canFollow(step, successor)) latches.set(successor, [...(latches.get(successor) ?? []), step]);
        else this.refusedTargets.push(successor);
      }
    }
    // Outer loops come first, so that the innermost head is the one that stays.
    for (const head of this.ordered) if (latches.has(head)) this.findLoop(head, latches);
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

  private findLoop(head: Step, latches: ReadonlyMap<Step, Step[]>): void {
    const steps = new Set([head, ...(latches.get(head) ?? [])]);
    let isTight = true;
    for (const step of steps) {
      if (step.afterCall && step.targets.size === 0) isTight = false;
      if (step === head) continue;
      const position = this.of(step);
      position.outerHead = head;
      for (const before of position.predecessors) steps.add(before);
      for (const latch of latches.get(step) ?? []) steps.add(latch);
      if (latches.has(step)) isTight = false;
    }
    this.of(head).loop = { steps, isTight };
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

function reversePostorder(entry: Step, successors: (step: Step) => Step[]): Step[] {
  const finished: Step[] = [];
  const visited = new Set<Step>();
  const visit = (step: Step): void => {
    if (visited.has(step)) return;
    visited.add(step);
    successors(step).forEach(visit);
    finished.push(step);
  };
  visit(entry);
  return finished.reverse();
}
