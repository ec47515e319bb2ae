import { didYouMean, hex, InputError } from '../../engine';
import type { CodeLocation, Symbols } from '../../symbols';
import type { View } from '../control/halt';
import { fileName, onLine, type Program } from '../program';
import { functionCodeAt, statementsOf } from '../control/source-line';

/** An address at which a breakpoint stops, and how the stop is shown. */
export interface BreakpointLocation extends View {
  readonly address: number;
}

/** Of the functions that are inlined at an address, the one whose source holds the line. */
function lineLocation(symbols: Symbols, { address, position }: CodeLocation): BreakpointLocation {
  const openings = symbols.framesAt(address).map((frame) => {
    if (!position) return 0;
    if (frame.position?.file === position.file && frame.position.line === position.line) return Infinity;
    const { declaration } = frame.function;
    return declaration?.file === position.file && declaration.line <= position.line ? declaration.line : 0;
  });
  return { address, position: onLine(position), hiddenFrames: Math.max(openings.indexOf(Math.max(...openings)), 0) };
}

/** A line that only calls an inlined function may have no row in the line table. `next` is on the next row. */
function inlinedCalls(symbols: Symbols, line: number, next: BreakpointLocation): BreakpointLocation[] {
  const { file, line: nextLine = 0 } = next.position ?? {};
  if (nextLine <= line) return [];
  return statementsOf(symbols, functionCodeAt(symbols, next.address)).flatMap((address) =>
    symbols.framesAt(address).flatMap(({ function: { callSite: position, entry } }, depth) => {
      const isWanted =
        entry === address && position && position.file === file && position.line >= line && position.line < nextLine;
      return isWanted ? { address, position, hiddenFrames: depth + 1 } : [];
    }),
  );
}

/** Like the other `locationsOf` functions, throws `InputError` rather than return none. */
export function locationsOfLine(symbols: Symbols, file: string, line: number): BreakpointLocation[] {
  const locations = symbols.locateLine(file, line).map((location) => lineLocation(symbols, location));
  const calls = locations.flatMap((location) => inlinedCalls(symbols, line, location));
  const firstCall = Math.min(...calls.map(({ position }) => position?.line ?? 0));
  const onFirstCall = new Map(
    calls.filter(({ position }) => position?.line === firstCall).map((location) => [location.address, location]),
  );
  if (locations.length > 0) return calls.length > 0 ? [...onFirstCall.values()] : locations;
  if (symbols.sourceFiles().length === 0)
    throw new InputError('The firmware has no line information. Build it with -g.');
  if (symbols.breakableLines(file).length === 0)
    throw new InputError(`The firmware has no code from ${fileName(file)}.`);
  throw new InputError(`Line ${line} has no code. The compiler or the linker may have removed it.`);
}

export function locationsOfAddress({ machine, symbols }: Program, given: number): BreakpointLocation[] {
  const address = (given & ~1) >>> 0;
  if (machine.memoryMap.offsetOf(address, 2) < 0)
    throw new InputError(`No code can run at ${hex(given)}: it is not in flash or SRAM.`);
  return [{ address, position: onLine(symbols.lineAt(address)) }];
}

/** Also takes `file.c:12`, and an address as `0x200` or `*0x200`. */
export function locationsOfFunction(
  program: Program,
  written: string,
  search: 'locateFunction' | 'locateEntryPoint' = 'locateFunction',
): BreakpointLocation[] {
  const { symbols } = program;
  const name = written.trim();
  const address = /^\*?\s*(0x[\da-f]+)$/i.exec(name);
  if (address) return locationsOfAddress(program, Number(address[1]));
  const line = /^(.+):(\d+)$/.exec(name);
  if (line) return locationsOfLine(symbols, line[1], Number(line[2]));
  const locations = symbols[search](name).map((location): BreakpointLocation => {
    const frames = symbols.framesAt(location.address);
    const depth = frames.findIndex((frame) => frame.function.name === location.name);
    const position = depth > 0 ? frames[depth].position : location.position;
    return { address: location.address, hiddenFrames: Math.max(depth, 0), position: onLine(position) };
  });
  if (locations.length > 0) return locations;
  throw new InputError(`There is no function named ${name}.${didYouMean(name, symbols.names('function'))}`);
}

/** Shows the CPU at `pc` as still on the line of the instruction that it has just run, or of the inlined call that held it. */
export function viewOfLastInstruction(symbols: Symbols, last: number, pc: number): View {
  const frames = symbols.framesAt(pc);
  for (const { function: owner, position } of symbols.framesAt(last)) {
    const hiddenFrames = frames.findIndex((frame) => frame.function === owner);
    if (hiddenFrames >= 0) return { hiddenFrames, position: onLine(position) };
  }
  return {};
}
