/** The few pieces of the WebAssembly binary format that translated code needs. */

// prettier-ignore
export const Op = {
  unreachable: 0x00, block: 0x02, loop: 0x03, if: 0x04, else: 0x05, end: 0x0b, br: 0x0c, brIf: 0x0d, brTable: 0x0e,
  return: 0x0f, call: 0x10, callIndirect: 0x11, select: 0x1b, localGet: 0x20, localSet: 0x21, localTee: 0x22,
  load: 0x28, load8Signed: 0x2c, load8: 0x2d, load16Signed: 0x2e, load16: 0x2f, store: 0x36, store8: 0x3a, store16: 0x3b,
  const: 0x41, const64: 0x42, eqz: 0x45, eq: 0x46, ne: 0x47, ltSigned: 0x48, ltUnsigned: 0x49, geSigned: 0x4e,
  geUnsigned: 0x4f, ltSigned64: 0x53, clz: 0x67, add: 0x6a, sub: 0x6b, mul: 0x6c, divUnsigned: 0x6e, and: 0x71, or: 0x72,
  xor: 0x73, shl: 0x74, sar: 0x75, shr: 0x76, ror: 0x78, add64: 0x7c, sub64: 0x7d, mul64: 0x7e, shl64: 0x86, sar64: 0x87,
  wrap: 0xa7, extendSigned: 0xac, extendUnsigned: 0xad,
} as const;

export const I32 = 0x7f;
export const I64 = 0x7e;
const NO_RESULT = 0x40;

export function unsigned(value: number, into: number[] = []): number[] {
  let rest = value >>> 0;
  for (; rest >= 0x80; rest >>>= 7) into.push((rest & 0x7f) | 0x80);
  into.push(rest);
  return into;
}

/** Takes any safe integer, so it serves 64-bit constants too. */
function signed(value: number, into: number[]): void {
  let rest = value;
  for (; rest < -64 || rest > 63; rest = Math.floor(rest / 128)) into.push((rest & 0x7f) | 0x80);
  into.push(rest & 0x7f);
}

/** A place to branch to: the end of a block, or the start of a loop. */
export interface Label {
  readonly depth: number;
}

/** The instructions of one function. */
export class Code {
  readonly bytes: number[] = [];
  /** Where an `if` stands that is hardly ever taken. */
  readonly unlikely: number[] = [];
  private depth = 0;

  op(opcode: number, operand?: number): this {
    this.bytes.push(opcode);
    if (operand !== undefined) unsigned(operand, this.bytes);
    return this;
  }

  constant(value: number): this {
    signed(value | 0, this.op(Op.const).bytes);
    return this;
  }

  constant64(value: number): this {
    signed(value, this.op(Op.const64).bytes);
    return this;
  }

  /** A load or store, with no promise of alignment. */
  access(opcode: number, offset: number): this {
    unsigned(offset, this.op(opcode, 0).bytes);
    return this;
  }

  /** Opens a `block`, `loop` or `if`. */
  open(opcode: number): Label {
    this.bytes.push(opcode, NO_RESULT);
    return { depth: ++this.depth };
  }

  openUnlikely(): void {
    this.unlikely.push(this.bytes.length);
    this.open(Op.if);
  }

  close(): void {
    this.op(Op.end).depth--;
  }

  branch(label: Label, opcode: number = Op.br): void {
    this.op(opcode, this.depth - label.depth);
  }

  branchByTable(labels: readonly Label[], otherwise: Label): void {
    this.op(Op.brTable, labels.length);
    for (const label of [...labels, otherwise]) unsigned(this.depth - label.depth, this.bytes);
  }

  /** Takes back all that was written since the code had this length. */
  truncate(length: number): void {
    this.bytes.length = length;
    while ((this.unlikely.at(-1) ?? -1) >= length) this.unlikely.pop();
  }
}

export interface Signature {
  readonly parameters: readonly number[];
  readonly results: readonly number[];
}

/** A module of one function, exported as `run`. It imports `memory`, and what else is named here, from `host`. */
export interface ModulePlan {
  readonly signatures: readonly Signature[];
  /** Their names and the indices of their signatures. */
  readonly importedFunctions: readonly (readonly [string, number])[];
  readonly importsTable: boolean;
  readonly memoryPages: number;
  readonly signature: number;
  /** The types of its locals, in runs. */
  readonly locals: readonly (readonly [count: number, type: number])[];
  readonly code: Code;
}

const Section = { custom: 0, type: 1, import: 2, function: 3, export: 7, code: 10 };
const Kind = { function: 0, table: 1, memory: 2 };
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

const sized = (bytes: readonly number[]): number[] => unsigned(bytes.length).concat(bytes);
const vector = (items: readonly (readonly number[])[]): number[] => unsigned(items.length).concat(...items);
const text = (name: string): number[] => sized([...name].map((character) => character.charCodeAt(0)));
const section = (id: number, content: readonly number[]): number[] => [id].concat(sized(content));

export function encodeModule(plan: ModulePlan): Uint8Array<ArrayBuffer> {
  const imported = (name: string, ...description: number[]): number[] => [
    ...text('host'),
    ...text(name),
    ...description,
  ];
  const imports = [
    ...plan.importedFunctions.map(([name, signature]) => imported(name, Kind.function, signature)),
    imported('memory', Kind.memory, 0, ...unsigned(plan.memoryPages)),
    ...(plan.importsTable ? [imported('table', Kind.table, FUNCTION_REFERENCE, 0, 0)] : []),
  ];
  const types = plan.signatures.map(({ parameters, results }) => [
    FUNCTION_TYPE,
    ...sized(parameters),
    ...sized(results),
  ]);
  const index = plan.importedFunctions.length;
  const locals = vector(plan.locals.map(([count, type]) => [...unsigned(count), type]));
  const hints = vector(plan.code.unlikely.map((at) => [...unsigned(locals.length + at), 1, 0]));
  return Uint8Array.from(
    HEADER.concat(
      section(Section.type, vector(types)),
      section(Section.import, vector(imports)),
      section(Section.function, vector([[plan.signature]])),
      section(Section.export, vector([[...text('run'), Kind.function, index]])),
      // An engine that does not know of branch hints skips them.
      section(Section.custom, text('metadata.code.branch_hint').concat(vector([[index].concat(hints)]))),
      section(Section.code, vector([sized(locals.concat(plan.code.bytes, Op.end))])),
    ),
  );
}
