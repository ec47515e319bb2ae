import { hex } from '../../engine/format';
import { inRange, inRanges } from '../../symbols/collections';
import type { Program } from '../program';
import { all } from '../traps';

/** The end of the static data that lies below the main stack, or 0. */
function floorOf({ machine, symbols }: Program): number {
  const top = machine.cpu.registers.mainStackTop;
  const declared = symbols.reserved('stack');
  const isDeclared = declared !== undefined && inRange(declared, top - 1);
  // A stack inside some array that is not known to be one has no bound that can be trusted.
  if (!isDeclared && inRanges(symbols.staticData(), top - 1)) return 0;
  const bound = isDeclared ? declared.start : top;
  return Math.min(bound, symbols.staticData().findLast(({ start }) => start < bound)?.end ?? 0);
}

function explain(program: Program, floor: number, reach: number): string {
  const top = program.machine.cpu.registers.mainStackTop;
  const victim = [1, 2, 3, 4].map((back) => program.symbols.symbolAt(floor - back)).find((each) => each?.size);
  return (
    `Stack overflow: the stack has grown to ${hex(reach)}, into static data${victim ? ` (${victim.name})` : ''}. ` +
    `It has room for ${top - floor} bytes and needs ${top - reach}. Make it larger, or look for deep recursion and large local arrays.`
  );
}

/** Reports, once after each reset, that the main stack grows into static data. Returns a function that ends it. */
export function guardStack(program: Program, report: (explanation: string) => void): () => void {
  const { cpu, engine } = program.machine;
  let reported = false;
  const removers = [
    cpu.probe.onStackGrowth.add((reach) => {
      const floor = reported ? 0 : floorOf(program);
      if (reach >= floor) return;
      reported = true;
      report(explain(program, floor, reach));
    }),
    cpu.probe.onReset.add(() => (reported = false)),
    engine.state.onRestore.add(() => {
      reported = cpu.registers.mainStackTop - cpu.registers.peakStackUse < floorOf(program);
    }),
  ];
  return all(removers);
}
