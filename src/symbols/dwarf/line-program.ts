import type { LineRow } from '../model';
import { joinPath } from '../lines/paths';
import { Attribute, type Unit } from './die';
import type { FormSizes } from './forms';
import { withoutThumbBit } from './lists';
import { DwarfError, Reader } from './reader';

export interface TableRow extends LineRow {
  end: number;
  readonly endsPrologue: boolean;
}

export interface LineProgram {
  readonly unit: Unit;
  /** By the numbers that rows and entries use. */
  readonly files: readonly (string | undefined)[];
  /** Each is a run of code, by address. Where several rows have one address, all but the last are empty. */
  sequences(): TableRow[][];
}

const enum Opcode {
  Extended,
  Copy,
  AdvancePc,
  AdvanceLine,
  SetFile,
  SetColumn,
  NegateStatement,
  ConstAddPc = 8,
  FixedAdvancePc,
  SetPrologueEnd,
}

const enum Extended {
  EndSequence = 1,
  SetAddress,
  DefineFile,
}

const CONTENT_PATH = 1;
const CONTENT_DIRECTORY = 2;

interface FileEntry {
  readonly name: string;
  readonly directory: number;
}

interface Header {
  readonly instructionLength: number;
  readonly isStatement: boolean;
  readonly lineBase: number;
  readonly lineRange: number;
  readonly opcodeBase: number;
  readonly operandCounts: Uint8Array;
  readonly files: (string | undefined)[];
  addFile(entry: FileEntry): void;
}

/** DWARF 5 describes the columns of its directory and file tables. */
function readDescribedTable(reader: Reader, unit: Unit, format: FormSizes): FileEntry[] {
  const columns = Array.from({ length: reader.u8() }, () => ({ content: reader.uleb(), form: reader.uleb() }));
  const count = reader.uleb();
  if (count > reader.end - reader.position) throw new DwarfError('its table of files is damaged');
  return Array.from({ length: count }, () => {
    const row = new Map(columns.map(({ content, form }) => [content, new Attribute(unit, form, reader, format)]));
    return { name: row.get(CONTENT_PATH)?.string ?? '', directory: row.get(CONTENT_DIRECTORY)?.raw ?? 0 };
  });
}

function readFileEntry(reader: Reader, name: string): FileEntry {
  const [directory] = [reader.uleb(), reader.uleb(), reader.uleb()];
  return { name, directory };
}

function readHeader(reader: Reader, unit: Unit, format: FormSizes): Header {
  const instructionLength = reader.u8();
  if (format.version >= 4) reader.skip(1);
  const isStatement = reader.u8() !== 0;
  const [lineBase, lineRange, opcodeBase] = [reader.signed(1), reader.u8(), reader.u8()];
  if (lineRange === 0) throw new DwarfError('its header is damaged');
  const operandCounts = reader.block(opcodeBase - 1);

  const directories = [''];
  const files: (string | undefined)[] = [];
  let base = unit.directory();
  const addFile = ({ name, directory }: FileEntry): void => {
    files.push(joinPath(base, directories[directory] ?? '', name));
  };
  if (format.version >= 5) {
    const [first, ...others] = readDescribedTable(reader, unit, format).map(({ name }) => name);
    base = first || base;
    for (const name of others) directories.push(name);
    readDescribedTable(reader, unit, format).forEach(addFile);
  } else {
    for (let name = reader.string(); name; name = reader.string()) directories.push(name);
    files.push(undefined);
    for (let name; !reader.done && (name = reader.string());) addFile(readFileEntry(reader, name));
  }
  return { instructionLength, isStatement, lineBase, lineRange, opcodeBase, operandCounts, files, addFile };
}

function run(reader: Reader, header: Header): TableRow[][] {
  const { instructionLength, lineBase, lineRange, opcodeBase, files } = header;
  const initial = { address: 0, file: 1, line: 1, column: 0, isStatement: header.isStatement, endsPrologue: false };
  const sequences: TableRow[][] = [];
  let rows: TableRow[] = [];
  let state = { ...initial };

  /** Some assemblers set the Thumb bit. */
  const closeRow = (): number => {
    const address = withoutThumbBit(state.address);
    const last = rows.at(-1);
    if (last) last.end = Math.max(last.start, address);
    return address;
  };
  const addRow = (): void => {
    const start = closeRow();
    const { line, column, isStatement, endsPrologue } = state;
    rows.push({ start, end: start, file: files[state.file] ?? '', line, column, isStatement, endsPrologue });
    state.endsPrologue = false;
  };
  const advance = (opcode: number): void => {
    state.address += Math.floor((opcode - opcodeBase) / lineRange) * instructionLength;
  };
  const runExtended = (operands: Reader): void => {
    const opcode = operands.done ? undefined : operands.u8();
    if (opcode === Extended.SetAddress) state.address = operands.unsigned(4);
    else if (opcode === Extended.DefineFile) header.addFile(readFileEntry(operands, operands.string()));
    else if (opcode === Extended.EndSequence) {
      closeRow();
      if (rows.length > 0) sequences.push(rows);
      rows = [];
      state = { ...initial };
    }
  };

  while (!reader.done) {
    const opcode = reader.u8();
    if (opcode >= opcodeBase) {
      advance(opcode);
      state.line += lineBase + ((opcode - opcodeBase) % lineRange);
      addRow();
    } else if (opcode === Opcode.Extended) {
      // A lone zero at the end is padding.
      if (!reader.done) runExtended(reader.section(reader.uleb()));
    } else if (opcode === Opcode.Copy) addRow();
    else if (opcode === Opcode.AdvancePc) state.address = (state.address + reader.uleb() * instructionLength) >>> 0;
    else if (opcode === Opcode.AdvanceLine) state.line = (state.line + reader.sleb()) | 0;
    else if (opcode === Opcode.SetFile) state.file = reader.uleb();
    else if (opcode === Opcode.SetColumn) state.column = reader.uleb();
    else if (opcode === Opcode.NegateStatement) state.isStatement = !state.isStatement;
    else if (opcode === Opcode.ConstAddPc) advance(255);
    else if (opcode === Opcode.FixedAdvancePc) state.address += reader.unsigned(2);
    else if (opcode === Opcode.SetPrologueEnd) state.endsPrologue = true;
    else for (let i = 0; i < header.operandCounts[opcode - 1]; i++) reader.uleb();
  }
  return sequences;
}

/** Reads the header; the program runs when its rows are asked for. */
export function readLineProgram(unit: Unit, offset: number): LineProgram {
  const { body, offsetSize } = new Reader(unit.sections.debug('line'), offset).record();
  const version = body.unsigned(2);
  if (version < 2 || version > 5) throw new DwarfError(`it has version ${version}, not 2 to 5`);
  if (version === 5) body.skip(2);
  const format = { version, offsetSize, addressSize: unit.addressSize };
  const header = readHeader(body.section(body.unsigned(offsetSize)), unit, format);
  const sequences = (): TableRow[][] =>
    unit.sections.orSkip(`the line table of ${unit.path()}`, () =>
      run(new Reader(body.bytes, body.position, body.end), header),
    ) ?? [];
  return { unit, files: header.files, sequences };
}
