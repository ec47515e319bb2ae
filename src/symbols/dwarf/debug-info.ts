import { hex } from '../../engine/format';
import { lazy, memoise, partitionPoint } from '../collections';
import type { SourcePosition } from '../types/types';
import { Abbreviations } from './abbreviations';
import { At } from './constants';
import { type Die, Unit } from './die';
import { type LineProgram, readLineProgram } from './line-program';
import { Reader } from './reader';
import type { Sections } from './sections';

/** The units of one file, and what they share. */
export class DebugInfo {
  private readonly linePrograms = new Map<number, LineProgram | undefined>();

  constructor(readonly sections: Sections) {}

  readonly abbreviations = memoise((offset: number) => new Abbreviations(this.sections.debug('abbrev'), offset));

  private readUnits(section: 'info' | 'types'): Unit[] {
    const units: Unit[] = [];
    const reader = new Reader(this.sections.debug(section));
    while (!reader.done) {
      const offset = reader.position;
      const record = this.sections.orSkip(`.debug_${section} from ${hex(offset)} on`, () => reader.record());
      if (!record) break;
      if (record.body.done) continue;
      const unit = this.sections.orSkip(
        `the unit at ${hex(offset)} of .debug_${section}`,
        () => new Unit(this, offset, record.body, record.offsetSize, section === 'types'),
      );
      if (unit) units.push(unit);
    }
    if (units.some(({ root }) => root.has(At.DwoName) || root.has(At.GnuDwoName))) {
      this.sections.warn('its variables and types are in .dwo files, which are not read; build without -gsplit-dwarf');
    }
    return units;
  }

  private readonly infoUnits = lazy(() => this.readUnits('info'));

  readonly units = lazy((): readonly Unit[] => [...this.infoUnits(), ...this.readUnits('types')]);

  private readonly typeUnits = lazy(() => new Map(this.units().map((unit) => [unit.definedType?.signature, unit])));

  /** By its offset in .debug_info. */
  dieAt(offset: number): Die | undefined {
    const units = this.infoUnits();
    const index = partitionPoint(units, (unit) => unit.offset > offset) - 1;
    return index < 0 ? undefined : units[index].dieAt(offset);
  }

  typeWithSignature(signature: bigint): Die | undefined {
    const unit = this.typeUnits().get(signature);
    return unit?.definedType && unit.dieAt(unit.definedType.offset);
  }

  /** Found through the units, and not by walking the section: IAR pads between tables. */
  lineProgram(unit: Unit): LineProgram | undefined {
    const offset = unit.root.own(At.StmtList)?.raw;
    if (offset === undefined) return undefined;
    if (!this.linePrograms.has(offset)) {
      // A type unit shares the table of a compilation unit, and only that one knows the directory.
      const owner = (unit.definedType && this.lineProgramOwners().get(offset)) ?? unit;
      const what = `the line table of ${owner.path()}`;
      this.linePrograms.set(
        offset,
        this.sections.orSkip(what, () => readLineProgram(owner, offset)),
      );
    }
    return this.linePrograms.get(offset);
  }

  private readonly lineProgramOwners = lazy(() => {
    const compiled = this.units().filter((unit) => !unit.definedType);
    return new Map(compiled.map((unit) => [unit.root.own(At.StmtList)?.raw, unit]));
  });
}

function positionOf(die: Die, fileName: At, lineName: At, columnName: At): SourcePosition | undefined {
  // The file number belongs to the unit that holds the attribute, which after LTO is not the entry's own.
  const index = die.get(fileName);
  const file = index && index.unit.info.lineProgram(index.unit)?.files[index.raw];
  return file ? { file, line: die.get(lineName)?.number ?? 0, column: die.get(columnName)?.number ?? 0 } : undefined;
}

export const declaredAt = (die: Die): SourcePosition | undefined =>
  positionOf(die, At.DeclFile, At.DeclLine, At.DeclColumn);

export const calledAt = (die: Die): SourcePosition | undefined =>
  positionOf(die, At.CallFile, At.CallLine, At.CallColumn);
