import type { ExecutionCounts } from '../../cpu/execution-counts';
import type { Disassembled } from '../../cpu/isa/disassembler';
import type { Coverage, CoverageEntry } from '../../formats/lcov';
import { getOrInsert } from '../../engine';
import type { FunctionInfo, LineRow, Symbols } from '../../symbols';
import { instructionAt, onLine, type Program } from '../program';
import { turnsOfEndlessLoops } from './endless-loops';

interface Instruction extends Disassembled {
  readonly isInItBlock: boolean;
  /** For a conditional branch or an IT, the address of the instruction that tests the condition. */
  readonly testAt: number | undefined;
}

/** A source line in one function, or in one inlined copy of it. */
interface LineCopy extends Pick<LineRow, 'file' | 'line'> {
  count: number;
  decisions: number;
}

/** Turns counts of instructions into counts of lines, branches and calls. */
export function measureCoverage(program: Program, counts: ExecutionCounts): Coverage {
  const { symbols } = program;
  const rows = symbols.lineRows().filter((row) => onLine(row) && symbols.mappingAt(row.start)?.kind !== 'data');
  const code = disassembleRows(program, rows);
  const copies = new Map<FunctionInfo | undefined, Map<string, LineCopy>>();
  const entries: CoverageEntry[] = [];
  const loopTurns = turnsOfEndlessLoops(symbols, rows, code, counts);

  for (const row of rows) {
    const { file, line, start, end } = row;
    const owner = symbols.framesAt(start).find(({ position }) => position?.file === file)?.function;
    const lines = getOrInsert(copies, owner, () => new Map<string, LineCopy>());
    const copy = getOrInsert(lines, `${line}:${file}`, () => ({ file, line, count: 0, decisions: 0 }));
    const first = code.get(start);
    // A line's count is that of its busiest part: the condition of a `for`, not its first clause.
    const count = first?.isInItBlock ? counts.taken(start) : counts.reached(start);
    copy.count = Math.max(copy.count, count, loopTurns.get(row) ?? 0);
    for (let at = first; at && at.address < end; at = code.get(at.address + at.size)) {
      if (at.testAt === undefined) continue;
      const [taken, decision] = [counts.taken(at.testAt), copy.decisions++];
      entries.push({ kind: 'branch', file, line, decision, way: 0, count: taken });
      entries.push({ kind: 'branch', file, line, decision, way: 1, count: counts.reached(at.testAt) - taken });
    }
  }
  for (const lines of copies.values()) {
    for (const { file, line, count } of lines.values()) entries.push({ kind: 'line', file, line, count });
  }
  return [...entries, ...countCalls(symbols, rows, counts)];
}

/** An entry for each function, and for each inlined copy of one. */
function countCalls(symbols: Symbols, rows: readonly LineRow[], counts: ExecutionCounts): CoverageEntry[] {
  const inlined = rows.flatMap(({ start }) => symbols.framesAt(start).map((frame) => frame.function));
  return [...new Set([...symbols.functions(), ...inlined])].flatMap(({ name, entry, declaration }) => {
    const position = onLine(declaration ?? symbols.lineAt(entry));
    if (!position) return [];
    return { kind: 'function', name, file: position.file, line: position.line, count: counts.reached(entry) };
  });
}

/** Decodes all rows in one pass, because an IT block can span rows. */
function disassembleRows({ machine, symbols }: Program, rows: readonly LineRow[]): Map<number, Instruction> {
  const code = new Map<number, Instruction>();
  let previous: Instruction | undefined;
  for (const { start, end } of rows) {
    for (let address = start; address < end && symbols.mappingAt(address)?.kind !== 'data'; address += previous.size) {
      const itState = previous && previous.address + previous.size === address ? previous.nextItState : 0;
      const instruction = instructionAt(machine, address, itState);
      if (!instruction) break;
      const isInItBlock = itState !== 0;
      const isBranch = !isInItBlock && instruction.jump === 'conditional';
      const isIt = !isInItBlock && instruction.nextItState !== 0;
      const testAt = isBranch ? address : isIt ? address + instruction.size : undefined;
      code.set(address, (previous = { ...instruction, isInItBlock, testAt }));
    }
  }
  return code;
}
