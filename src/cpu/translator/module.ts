import { Bytes, Op, type Code } from './wasm';

export interface Signature {
  readonly parameters: readonly number[];
  readonly results: readonly number[];
}

/** A module of one function, exported as `run`. It imports `memory`, and what else is named here, from `host`. */
export interface ModulePlan {
  /** The first is the function's own; then comes one for each imported function, and any that it calls by table. */
  readonly signatures: readonly Signature[];
  readonly importedFunctions: readonly string[];
  readonly importsTable?: boolean;
  /** The types of its locals, in runs. */
  readonly locals: readonly (readonly [count: number, type: number])[];
  readonly code: Code;
}

const Section = { custom: 0, type: 1, import: 2, function: 3, export: 7, code: 10 };
const Kind = { function: 0, table: 1, memory: 2 };
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const UNLIKELY = 0;
const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];

const text = (name: string): number[] => Array.from(name, (character) => character.charCodeAt(0));
const HOST = text('host');
const HINTS_SECTION = text('metadata.code.branch_hint');

export function encodeModule(plan: ModulePlan, memoryPages: number): Uint8Array<ArrayBuffer> {
  const { signatures, importedFunctions, code } = plan;
  const module = new Bytes().append(HEADER);
  const section = (id: number, content: Bytes): Bytes => module.byte(id).sized(content.content);
  const vector = (length: number): Bytes => new Bytes().unsigned(length);

  const types = vector(signatures.length);
  for (const { parameters, results } of signatures) types.byte(FUNCTION_TYPE).sized(parameters).sized(results);
  section(Section.type, types);

  const imports = vector(importedFunctions.length + (plan.importsTable ? 2 : 1));
  const imported = (name: string, kind: number): Bytes => imports.sized(HOST).sized(text(name)).byte(kind);
  importedFunctions.forEach((name, index) => imported(name, Kind.function).byte(index + 1));
  imported('memory', Kind.memory).byte(0).unsigned(memoryPages);
  if (plan.importsTable) imported('table', Kind.table).append([FUNCTION_REFERENCE, 0, 0]);
  section(Section.import, imports);

  section(Section.function, vector(1).byte(0));
  section(Section.export, vector(1).sized(text('run')).byte(Kind.function).byte(importedFunctions.length));

  const body = vector(plan.locals.length);
  for (const [count, type] of plan.locals) body.unsigned(count).byte(type);
  // An engine that does not know of branch hints skips them.
  const hints = new Bytes().sized(HINTS_SECTION).byte(1).byte(importedFunctions.length).unsigned(code.unlikely.length);
  for (const at of code.unlikely) hints.unsigned(body.length + at).sized([UNLIKELY]);
  section(Section.custom, hints);
  return section(Section.code, vector(1).sized(body.append(code.content).byte(Op.end).content)).content;
}
