import { best, inRanges, memoise } from '../../engine';
import { At, declaredAt, type Die, Tag, type Unit } from '../dwarf';
import type { TableRow } from '../dwarf/line-program';
import { entryOf, type FunctionIndex } from '../functions/function-index';
import type { LineIndex } from './line-index';
import type { CodeLocation } from '../model';
import { FROM_CCS, FROM_IAR } from '../variables/scopes';
import { SP } from '../../cpu/register-file';
import { type Effect, instructionAt } from '../frames/thumb-effects';
import type { Peekable } from '../types/types';

const MAX_PROLOGUE_SIZE = 256;

const startsLine = ({ isStatement, line }: TableRow): boolean => isStatement && line > 0;
const isFromGcc = (unit: Unit): boolean => /^GNU (C|GIMPLE)/.test(unit.producer());
/** Keil's compiler gives the opening brace no row where a function builds no frame. */
const givesBraceARow = (unit: Unit): boolean =>
  isFromGcc(unit) || [FROM_IAR, FROM_CCS].some((vendor) => vendor.test(unit.producer()));

export class BreakpointResolver {
  private readonly declaredAt = memoise(declaredAt);
  private readonly entryOf = memoise(entryOf);

  constructor(
    private readonly functions: FunctionIndex,
    private readonly lines: LineIndex,
    /** The program as linked. */
    private readonly code: Peekable,
  ) {}

  /** The first address at which the parameters can be read. Every call passes it. */
  readonly afterPrologue = memoise((die: Die): CodeLocation => {
    const entry = entryOf(die) ?? 0;
    const ranges = this.functions.rangesOf(die) ?? [];
    // GCC may put the entry of an inlined call on an instruction of its caller.
    const inside = ranges.find(({ end }) => end > entry)?.start ?? entry;
    const address =
      this.prologueEnd(die, entry, this.rowsOf(die)) ?? (inRanges(ranges, entry) ? entry : Math.max(entry, inside));
    return { address, position: this.lines.at(address) };
  });

  /**
   * The row of the first statement, if `afterPrologue` stays on the opening brace before it. That statement may be in a
   * loop or behind a branch, where a breakpoint would not stop once for each call.
   */
  firstStatement(die: Die): TableRow | undefined {
    const rows = this.rowsOf(die);
    const opening = rows.find(startsLine);
    const { address: entry, position } = this.afterPrologue(die);
    const isBrace = givesBraceARow(die.unit) || rows.some(({ endsPrologue }) => endsPrologue);
    if (!opening || position?.line !== opening.line || !isBrace || this.tracksPrologues(die.unit)) return undefined;
    // The next row in the table may be the tail of a loop, which the prologue jumps over.
    for (let address = entry, count = 0; count < MAX_PROLOGUE_SIZE / 2; count++) {
      const [row, next] = [this.lines.at(address), instructionAt(this.code, address)];
      if (!row || !next || !this.functions.covers(die, address)) return undefined;
      if (row.line > 0 && row.line !== opening.line) return row;
      const { effect, size } = next;
      if (effect.kind === 'leave' || effect.kind === 'switch') return undefined;
      address = effect.kind === 'branch' && !effect.conditional ? effect.target : address + size;
    }
    return undefined;
  }

  /** The rows of the range that holds the function's entry. An inlined call has none. */
  private rowsOf(die: Die): readonly TableRow[] {
    const range =
      die.tag === Tag.Subprogram && this.functions.rangesOf(die)?.find(({ start }) => start === entryOf(die));
    return range ? this.lines.within(range) : [];
  }

  /** When GCC optimises, its location lists hold from the entry on, and its second row may be the head of a loop. */
  private readonly tracksPrologues = memoise((unit: Unit) => {
    const hasList = (die: Die): boolean => die.has(At.Location) && !die.own(At.Location)?.block;
    return isFromGcc(unit) && unit.load().some(hasList);
  });

  private prologueEnd(die: Die, entry: number, rows: readonly TableRow[]): number | undefined {
    if (this.tracksPrologues(die.unit)) return undefined;
    const marked = rows.find(({ endsPrologue }) => endsPrologue);
    const [opening, body] = rows.filter(startsLine);
    const end = (marked ?? (body as TableRow | undefined))?.start;
    if (end === undefined || end - entry > MAX_PROLOGUE_SIZE) return undefined;
    const effects: Effect[] = [];
    for (let address = entry, next; address < end && (next = instructionAt(this.code, address)); address += next.size) {
      effects.push(next.effect);
    }
    if (!effects.every(({ kind }) => kind === 'other' || kind === 'push' || kind === 'add' || kind === 'it'))
      return undefined;
    // GCC always gives the opening brace a row. With others, a first row that builds no frame is a statement.
    if (marked || isFromGcc(die.unit)) return end;
    const buildsFrame = effects.some((effect) => effect.kind === 'push' || (effect.kind === 'add' && effect.to === SP));
    return buildsFrame && body.line >= opening.line ? end : undefined;
  }

  /**
   * The function or inlined call whose source holds a row. The address alone is ambiguous: a call shares it with the
   * first inlined row, and the compiler's scheduler moves rows out of their function's ranges.
   */
  private ownerOf({ file, line, start }: TableRow): Die | undefined {
    const host = this.functions.at(start);
    const score = (die: Die): number => {
      const declaration = this.declaredAt(die);
      const opening = declaration?.file === file && declaration.line <= line ? declaration.line : 0;
      const distance = this.functions.covers(die, start) ? 0 : 1 + Math.abs((this.entryOf(die) ?? 0) - start);
      return opening * 2 ** 32 - distance;
    };
    return host && best(this.functions.instancesIn(host), score);
  }

  /** For the rows of one line, ascending: the first in each function or inlined call. */
  ofRows(rows: readonly TableRow[]): CodeLocation[] {
    const locations = new Map<Die | undefined, CodeLocation>();
    for (const row of rows) {
      const owner = this.ownerOf(row);
      if (locations.has(owner)) continue;
      const body = owner?.tag === Tag.Subprogram ? this.afterPrologue(owner) : undefined;
      const inPrologue = owner && body && row.start === entryOf(owner) && body.address > row.start;
      locations.set(owner, inPrologue ? body : { address: row.start, position: row });
    }
    return [...locations.values()];
  }
}
