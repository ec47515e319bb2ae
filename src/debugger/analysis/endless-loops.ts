import type { ExecutionCounts } from '../../cpu/execution-counts';
import type { Disassembled } from '../../cpu/isa/disassembler';
import { groupBy } from '../../engine';
import type { LineRow, Symbols } from '../../symbols';

/** From the first instruction of its body to the last branch that leads back. */
interface Loop {
  readonly start: number;
  readonly end: number;
}

/**
 * Counts iterations for the line `for (;;) {`. Without optimisation, GCC puts that line's only code on the back edge,
 * so its own count misses the first iteration.
 */
export function turnsOfEndlessLoops(
  symbols: Symbols,
  rows: readonly LineRow[],
  code: ReadonlyMap<number, Disassembled>,
  counts: ExecutionCounts,
): Map<LineRow, number> {
  const leadsBack = ({ target = Infinity, address, flow }: Disassembled): boolean =>
    target <= address && flow !== 'call';
  const branchesBack = groupBy([...code.values()].filter(leadsBack), ({ target }) => target);

  /** The line's code is a jump back at the end, or a `nop` before the body that the loop's entry jumps over. */
  function loopOf(row: LineRow): Loop | undefined {
    let at = code.get(row.start);
    while (at?.mnemonic === 'nop' && at.address < row.end) at = code.get(at.address + at.size);
    if (!at || row.start === row.end) return undefined;
    if (at.address >= row.end) {
      const last = branchesBack.get(row.start)?.at(-1);
      return last && { start: at.address, end: last.address };
    }
    const { target = Infinity, jump, address } = at;
    return jump === 'always' && target < row.start ? { start: target, end: address } : undefined;
  }

  /** A `continue`, a `goto`, a tail call or a block that was moved out of line leads back over earlier lines. */
  function isHeadOf({ file, line }: LineRow, { start, end }: Loop): boolean {
    const first = symbols.lineAt(start);
    if (first?.file !== file || first.line <= line) return false;
    for (let address = start; address < end; address += 2) {
      const position = code.has(address) ? symbols.lineAt(address) : undefined;
      if (position?.file === file && position.line > 0 && position.line < line) return false;
    }
    return symbols.framesAt(start).at(0)?.function === symbols.framesAt(end).at(0)?.function;
  }

  const loops = rows.flatMap((row) => {
    const loop = loopOf(row);
    return loop && isHeadOf(row, loop) ? { row, ...loop } : [];
  });
  const ends = new Set(loops.map(({ end }) => end));

  /** An inner loop may start at the same instruction. Any other jump there is a `continue`. */
  const innerTurns = ({ address, jump }: Disassembled): number =>
    jump !== 'always' ? counts.taken(address) : ends.has(address) ? counts.reached(address) : 0;

  return new Map(
    loops.map(({ row, start, end }) => {
      const inner = (branchesBack.get(start) ?? []).filter(({ address }) => address < end);
      return [row, inner.reduce((turns, branch) => turns - innerTurns(branch), counts.reached(start))];
    }),
  );
}
