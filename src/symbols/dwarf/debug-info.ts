import { getOrInsert, hex, lazy, memoise, partitionPoint } from '../../engine';
import type { SourcePosition } from '../types/types';
import { Abbreviations } from './abbreviations';
import { At } from './constants';
import { type Die, Unit } from './die';
import { type LineProgram, readLineProgram } from './line-program';
import type { Sections } from './sections';

/** The units of one file, and what they share. */
export class DebugInfo {
  private readonly linePrograms = new Map<number, LineProgram | undefined>();

  constructor(readonly sections: Sections) {}

  readonly abbreviations = memoise((offset: number) => new Abbreviations(this.sections.debug('abbrev'), offset));

  private readUnits(section: 'info' | 'types'): Unit[] {
    const units: Unit[] = [];
    const describe = (offset: number): string => `.debug_${section} from ${hex(offset)} on`;
    for (const { offset, body, offsetSize } of this.sections.records(this.sections.debug(section), describe)) {
      const unit = this.sections.orSkip(
        `the unit at ${hex(offset)} of .debug_${section}`,
        () => new Unit(this, offset, body, offsetSize, section === 'types'),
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
    return getOrInsert(this.linePrograms, offset, () => {
      // A type unit shares the table of a compilation unit, and only that one knows the directory.
      const owner = (unit.definedType && this.lineProgramOwners().get(offset)) ?? unit;
      return this.sections.orSkip(`the line table of ${owner.path()}`, () => readLineProgram(owner, offset));
    });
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
