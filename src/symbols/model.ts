import type { AddressRange } from '../engine';
import type {
  EnumType,
  FrameContext,
  FunctionType,
  Language,
  Peekable,
  SourcePosition,
  Type,
  Variable,
} from './types/types';

// No code address in this model has the Thumb bit set.

/** The code that one row of a line table covers. Line 0 is code that belongs to no line. */
export interface LineRow extends AddressRange, SourcePosition {
  /** A place where the compiler suggests stopping. */
  readonly isStatement: boolean;
}

export interface CompileUnit {
  /** The path of its main source file. */
  readonly name: string;
  readonly language: Language;
  /** Its file-scope variables that other files cannot see. */
  readonly statics: readonly Variable[];
}

/** A function with code of its own, or one inlined call. The same one is always the same object. */
export interface FunctionInfo {
  /** With namespaces and classes, without parameters. */
  readonly name: string;
  readonly entry: number;
  readonly ranges: readonly AddressRange[];
  readonly type: FunctionType;
  readonly unit: CompileUnit;
  readonly declaration: SourcePosition | undefined;
  readonly inlined: boolean;
  /** Where the caller's source has the inlined call. */
  readonly callSite: SourcePosition | undefined;
}

/** A function's body, or a block inside it. */
export interface Scope {
  /** Parameters in order, then locals and function statics. */
  readonly variables: readonly Variable[];
}

/** One source-level frame at an address. */
export interface InlineFrame {
  readonly function: FunctionInfo;
  /** The line table's row in the innermost frame; the position of the inlined call in the others. */
  readonly position: SourcePosition | undefined;
  /** Innermost block first; the last one is the function's own. */
  readonly scopes: readonly Scope[];
}

/** An entry of the ELF symbol table. */
export interface LinkerSymbol {
  /** Demangled. */
  readonly name: string;
  readonly linkageName: string;
  readonly address: number;
  /** 0 when unknown. */
  readonly size: number;
  readonly kind: 'function' | 'object' | 'label';
}

export interface CodeLocation {
  readonly address: number;
  readonly position: SourcePosition | undefined;
}

/** One function, or one inlined copy of it. `address` is the end of its prologue. */
export interface FunctionLocation extends CodeLocation {
  readonly name: string;
  readonly entry: number;
}

export interface Call {
  /** Just past the instruction. For a tail call nothing returns there. */
  readonly after: number;
  /** Undefined if it is computed. */
  readonly target: number | undefined;
}

export interface Macro {
  readonly name: string;
  /** Undefined for a macro without parentheses. */
  readonly parameters: readonly string[] | undefined;
  readonly body: string;
}

/** r0 to r15, unsigned, with undefined for a value that is lost. */
export type RegisterValues = readonly (number | undefined)[];

export interface UnwoundFrame {
  /** The canonical frame address of the frame that was unwound: its SP on entry. */
  readonly cfa: number;
  /**
   * The caller's registers. r13 is the CFA. r15 is the return address just as it was saved: with its Thumb bit, or an
   * EXC_RETURN value; undefined in the outermost frame. r0 to r3, r12 and r14 are undefined.
   */
  readonly registers: RegisterValues;
  /** For each register that was saved in memory, where. */
  readonly savedAt: readonly (number | undefined)[];
  readonly method: 'cfi' | 'prologue';
}

/**
 * Look-ups over any number of symbol files, even none. No method throws. One that takes a `pc` searches the scopes,
 * namespaces and unit there first, then everywhere.
 */
export interface Symbols {
  lineAt(address: number): LineRow | undefined;
  /** Every row of live code, by address within each symbol file. Statements that share an address have empty rows. */
  lineRows(): readonly LineRow[];
  /** The function whose own code this is: never an inlined call. */
  functionAt(address: number): FunctionInfo | undefined;
  /** Every function that has code of its own. */
  functions(): readonly FunctionInfo[];
  /** The innermost inlined call first, the real function last. Empty without DWARF. */
  framesAt(address: number): readonly InlineFrame[];
  /** The symbol that covers the address, or the nearest one without a size before it in the same section. */
  symbolAt(address: number): LinkerSymbol | undefined;
  /** What the `$t` and `$d` mapping symbols say, and up to where. */
  mappingAt(address: number): (AddressRange & { readonly kind: 'code' | 'data' }) | undefined;

  /** Every source file that has code. */
  sourceFiles(): readonly string[];
  /** The lines with code, ascending. `file` is matched to `sourceFiles` by its longest suffix, here and below. */
  breakableLines(file: string): readonly number[];
  /** Moves on to the next line with code; one address for each function or inlined call, past any prologue. */
  locateLine(file: string, line: number): readonly CodeLocation[];
  /** By plain, qualified (`Uart::send`) or linkage name. Inlined copies count, and so do bare ELF symbols. */
  locateFunction(name: string): readonly FunctionLocation[];
  /** Like `locateFunction`, but faster: a global that was never inlined is found without reading other units. */
  locateEntryPoint(name: string): readonly FunctionLocation[];
  /** Where the prologue of the function that starts at `entry` ends. */
  bodyOf(entry: number): number;

  /** Every variable that all files can see, by name. File statics are in `CompileUnit.statics`. */
  globals(): readonly Variable[];
  /** A static or global; locals are in `framesAt`. Also takes `ns::name`, `function::name` and `file.c::name`. */
  findVariable(name: string, pc?: number): Variable | undefined;
  findFunction(name: string, pc?: number): FunctionInfo | undefined;
  /** `uint32_t`, `unsigned int`, `struct node`, `enum state`, `ns::Class`; a bare tag works too. */
  findType(name: string, pc?: number): Type | undefined;
  findEnumerator(name: string, pc?: number): { readonly type: EnumType; readonly value: bigint } | undefined;
  /** By linkage or demangled name; this finds what the linker script defines, too. */
  findSymbol(name: string): LinkerSymbol | undefined;
  /** A macro from another file does not hide a variable. */
  findMacro(name: string, pc?: number): Macro | undefined;
  /** Sorted, for completion. */
  names(kind: 'variable' | 'function' | 'type' | 'enumerator'): readonly string[];

  /**
   * Unwinds one call, by call-frame information or else by reading the function's code. `pc` is as in `FrameContext`.
   * It knows nothing of exception frames, nor of whether the walk makes progress.
   */
  unwind(pc: number, registers: RegisterValues, memory: Peekable): UnwoundFrame | undefined;
  /**
   * The tail calls between a caller's call and the function around `pc`, innermost first.
   * It gives only those that the compiler's records make certain.
   */
  tailCalls(pc: number, caller: FrameContext): readonly Call[];

  /** The parts of SRAM that hold static data or code, ascending, without a declared stack or heap. */
  staticData(): readonly AddressRange[];
  /** The section, or the symbols, that the program declares for its stack or its heap. */
  reserved(kind: 'stack' | 'heap'): AddressRange | undefined;
  /** With overlaid programs, the symbols of the one whose code is at the address now. */
  residentAt?(address: number): Symbols | undefined;
}
