import type { ElfFile } from '../formats/image/elf';
import { BreakpointResolver } from './lines/breakpoints';
import { CallSites } from './functions/call-sites';
import { lazy } from './collections';
import type { Demangle } from './names/demangle';
import { readCallFrames } from './dwarf/call-frames';
import { DebugInfo } from './dwarf/debug-info';
import { Macros } from './dwarf/macros';
import type { Sections } from './dwarf/sections';
import { FunctionIndex } from './functions/function-index';
import { LineIndex } from './lines/line-index';
import { linkedMemory } from './functions/linked-code';
import { hasFixedAddress, Locator } from './variables/locator';
import { NameIndex } from './names/name-index';
import { Scopes } from './variables/scopes';
import { SymbolTable } from './names/symbol-table';

/** The readers of one ELF file. Making them reads nothing. */
export class SymbolFile {
  readonly elf: ElfFile;
  readonly functions: FunctionIndex;
  readonly names: NameIndex;
  readonly locator: Locator;
  readonly scopes: Scopes;
  readonly resolver: BreakpointResolver;
  readonly macros: Macros;
  readonly table: () => SymbolTable;
  readonly lines: LineIndex;
  readonly callFrames: () => ReturnType<typeof readCallFrames>;

  constructor(sections: Sections, demangle: Demangle) {
    const elf = (this.elf = sections.elf);
    const info = new DebugInfo(sections);
    this.table = lazy(() => new SymbolTable(elf, demangle));
    this.callFrames = lazy(() => readCallFrames(sections));
    this.functions = new FunctionIndex(info);
    this.lines = new LineIndex(info, this.functions);
    this.names = new NameIndex(info, hasFixedAddress);
    const code = linkedMemory(elf);
    this.locator = new Locator(this.functions, this.names, this.table, new CallSites(this.functions, code));
    this.scopes = new Scopes(this.functions, this.names, this.locator, code, demangle);
    this.resolver = new BreakpointResolver(this.functions, this.lines, code);
    this.macros = new Macros(info);
  }
}
