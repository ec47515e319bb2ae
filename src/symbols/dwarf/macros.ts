import { firstOf, getOrInsert } from '../../engine';
import type { Macro } from '../model';
import { Attribute, MAX_NESTING, type Unit } from './die';
import { At, Form } from './constants';
import type { DebugInfo } from './debug-info';
import { readForm } from './forms';
import { DwarfError, Reader } from './reader';

/** .debug_macinfo has the first four, and a vendor's extension. */
const enum Opcode {
  Define = 1,
  Undefine,
  StartFile,
  EndFile,
  DefineStrp,
  UndefineStrp,
  Import,
  DefineStrx = 11,
  UndefineStrx,
  VendorExtension = 255,
}

const DIRECTIVES: Partial<Record<Opcode, { defines: boolean; form: Form }>> = {
  [Opcode.Define]: { defines: true, form: Form.String },
  [Opcode.Undefine]: { defines: false, form: Form.String },
  [Opcode.DefineStrp]: { defines: true, form: Form.Strp },
  [Opcode.UndefineStrp]: { defines: false, form: Form.Strp },
  [Opcode.DefineStrx]: { defines: true, form: Form.Strx },
  [Opcode.UndefineStrx]: { defines: false, form: Form.Strx },
};

const HEADER = { OFFSET_64: 1, LINE_OFFSET: 2, OPERAND_TABLE: 4 };

/** Last first: runs of directives by name, with null for `#undef`, and the offsets of the tables imported between. */
type Table = (Map<string, string | null> | number)[];

function readTable(unit: Unit, section: 'macro' | 'macinfo', offset: number): Table {
  const reader = new Reader(unit.sections.debug(section), offset);
  const format = { version: unit.version, addressSize: unit.addressSize, offsetSize: 4 };
  const operandForms = new Map<number, Iterable<Form>>([
    [Opcode.StartFile, [Form.Udata, Form.Udata]],
    [Opcode.EndFile, []],
    [Opcode.VendorExtension, [Form.Udata, Form.String]],
  ]);
  if (section === 'macro') {
    reader.skip(2);
    const flags = reader.u8();
    if (flags & HEADER.OFFSET_64) format.offsetSize = 8;
    if (flags & HEADER.LINE_OFFSET) reader.skip(format.offsetSize);
    const described = flags & HEADER.OPERAND_TABLE ? reader.u8() : 0;
    for (let i = 0; i < described; i++) operandForms.set(reader.u8(), reader.block(reader.uleb()));
  }
  let run = new Map<string, string | null>();
  const table: Table = [run];
  for (let opcode: Opcode; !reader.done && (opcode = reader.u8());) {
    const directive = DIRECTIVES[opcode];
    if (directive) {
      reader.uleb();
      const text = new Attribute(unit, directive.form, reader, format).string ?? '';
      run.set(text.split(/[ (]/, 1)[0], directive.defines ? text : null);
    } else if (opcode === Opcode.Import) {
      table.push(reader.unsigned(format.offsetSize), (run = new Map()));
    } else {
      const forms = operandForms.get(opcode);
      if (!forms) throw new DwarfError(`they use the unknown opcode ${opcode}`);
      for (const form of forms) readForm(reader, form, format);
    }
  }
  return table.reverse();
}

function parseDefinition(name: string, text: string): Macro {
  const rest = text.slice(name.length);
  if (!rest.startsWith('(')) return { name, parameters: undefined, body: rest.trim() };
  const close = rest.indexOf(')');
  const listed = rest.slice(1, close).split(',');
  return { name, parameters: listed.map((each) => each.trim()).filter(Boolean), body: rest.slice(close + 1).trim() };
}

/** Macros as defined at the end of each unit. */
export class Macros {
  private readonly tables = { macro: new Map<number, Table>(), macinfo: new Map<number, Table>() };

  constructor(private readonly info: DebugInfo) {}

  private table(unit: Unit, section: 'macro' | 'macinfo', offset: number): Table {
    const read = (): Table =>
      unit.sections.orSkip(`the macros of ${unit.path()}`, () => readTable(unit, section, offset)) ?? [];
    return getOrInsert(this.tables[section], offset, read);
  }

  /** In the units of one source file, or else in all. */
  find(name: string, path?: string): Macro | undefined {
    const visited = new Set<Table>();
    const search = (unit: Unit, table: Table, depth: number): string | null | undefined => {
      if (visited.has(table) || depth > MAX_NESTING) return undefined;
      visited.add(table);
      return firstOf(table, (part) =>
        typeof part === 'number' ? search(unit, this.table(unit, 'macro', part), depth + 1) : part.get(name),
      );
    };
    const units = this.info.units().filter((unit) => path === undefined || unit.path() === path);
    const text = firstOf(units, (unit) => {
      const modern = unit.root.own(At.Macros) ?? unit.root.own(At.GnuMacros);
      const start = modern ?? unit.root.own(At.MacroInfo);
      return (start && search(unit, this.table(unit, modern ? 'macro' : 'macinfo', start.raw), 0)) ?? undefined;
    });
    return text === undefined ? undefined : parseDefinition(name, text);
  }
}
