import { BreakpointResolver } from './lines/breakpoints';
import { CallSites } from './functions/call-sites';
import { lazy } from '../engine';
import type { Demangle } from './names/demangle';
import { readCallFrames } from './dwarf/call-frames';
import { DebugInfo } from './dwarf';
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
  readonly elf = this.sections.elf;
  private readonly info = new DebugInfo(this.sections);
  private readonly code = linkedMemory(this.elf);
  readonly table = lazy(() => new SymbolTable(this.elf, this.demangle));
  readonly callFrames = lazy(() => readCallFrames(this.sections));
  readonly functions = new FunctionIndex(this.info);
  readonly lines = new LineIndex(this.info, this.functions);
  readonly names = new NameIndex(this.info, hasFixedAddress);
  readonly locator = new Locator(this.functions, this.names, this.table, new CallSites(this.functions, this.code));
  readonly scopes = new Scopes(this.functions, this.names, this.locator, this.code, this.demangle);
  readonly resolver = new BreakpointResolver(this.functions, this.lines, this.code);
  readonly macros = new Macros(this.info);

  constructor(
    private readonly sections: Sections,
    private readonly demangle: Demangle,
  ) {}
}
