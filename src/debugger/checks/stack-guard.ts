import { type AddressRange, extent, hex, inRange, inRanges } from '../../engine';
import type { Program } from '../program';
import { all } from '../control/traps';

/** SP may start this far below the top of a new stack, which may hold a saved context. */
const NEAR_TOP = 64;

/** The end of the static data that lies below the main stack, or 0. */
function floorOf({ machine, symbols }: Program): number {
  const top = machine.cpu.registers.mainStackTop;
  const declared = symbols.reserved('stack');
  const isDeclared = declared !== undefined && inRange(declared, top - 1);
  // A stack inside an array that is not declared as the stack has no reliable limit.
  if (!isDeclared && inRanges(symbols.staticData(), top - 1)) return 0;
  const bound = isDeclared ? declared.start : top;
  return Math.min(bound, symbols.staticData().findLast(({ start }) => start < bound)?.end ?? 0);
}

function explain(program: Program, reach: number): string {
  const floor = floorOf(program);
  const top = program.machine.cpu.registers.mainStackTop;
  const victim = [1, 2, 3, 4].map((back) => program.symbols.symbolAt(floor - back)).find((each) => each?.size);
  return (
    `Stack overflow: the stack has grown to ${hex(reach)}, into static data${victim ? ` (${victim.name})` : ''}. ` +
    `It has room for ${top - floor} bytes and needs ${top - reach}. Make it larger, or look for deep recursion and large local arrays.`
  );
}

/** The static object that serves as a separate stack, if SP is at its top. */
function stackAround({ symbols }: Program, sp: number): AddressRange | undefined {
  const symbol = symbols.symbolAt(sp - 1);
  const range = symbol && extent(symbol);
  return range && inRange(range, sp - 1) && range.end - sp <= NEAR_TOP ? range : undefined;
}

/** Reports, once after each reset, that the main stack grows into static data. Returns a disposer. */
export function guardStack(program: Program, report: (explanation: string) => void): () => void {
  const { cpu, engine } = program.machine;
  const { registers } = cpu;
  /** Stacks in static data, such as those of coroutines. Keil's library starts on one. */
  const otherStacks = new Map<number, AddressRange>();
  const library = program.symbols.findSymbol('__libspace_start');
  if (library) otherStacks.set(library.address, extent(library));
  const deepestSoFar = (): number => registers.mainStackTop - registers.peakStackUse;
  const isOverflow = (reach: number): boolean =>
    reach < floorOf(program) && !inRanges([...otherStacks.values()], reach);
  let deepest = deepestSoFar();
  let reported = false;
  return all([
    cpu.hooks.onStackGrowth.add((reach) => {
      // SP is below the deepest push so far, so it was set directly: this may be a switch of stacks.
      const other = registers.sp < deepest ? stackAround(program, registers.sp) : undefined;
      if (other) otherStacks.set(other.start, other);
      deepest = reach;
      if (reported || !isOverflow(reach)) return;
      reported = true;
      report(explain(program, reach));
    }),
    cpu.hooks.onReset.add(() => ([deepest, reported] = [Infinity, false])),
    engine.state.onRestore.add(() => {
      deepest = deepestSoFar();
      reported = isOverflow(deepest);
    }),
  ]);
}
