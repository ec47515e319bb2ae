import { fileNameKey, type Symbols } from '../../symbols';

/** `shifted`: it has the functions, on other lines. `unknown`: the debug information names none to look for. */
export type Resemblance = 'same' | 'shifted' | 'foreign' | 'unknown';

const MOST_LINES_SAMPLED = 24;
/** Compilers differ on whether a function is declared at its type, its name or its brace. */
const DECLARATION_SLACK = 2;

/** The plain names of some functions of a source file, with the lines that declare them. */
function declaredIn(symbols: Symbols, recorded: string): Map<string, number> {
  const lines = symbols.breakableLines(recorded);
  const stride = Math.ceil(lines.length / MOST_LINES_SAMPLED);
  const declared = new Map<string, number>();
  for (const line of lines.filter((_, index) => index % stride === 0)) {
    const location = symbols.locateLine(recorded, line).at(0);
    const { name = '', declaration } = (location && symbols.framesAt(location.address).at(0)?.function) ?? {};
    const plain = /(?:^|::)~?([A-Za-z_]\w*)(?:<.*>)?$/.exec(name)?.[1];
    if (plain && declaration && fileNameKey(declaration.file) === fileNameKey(recorded))
      declared.set(plain, declaration.line);
  }
  return declared;
}

/** Whether a text could be the source that the debug information calls `recorded`. */
export function resemblance(symbols: Symbols, recorded: string, text: string): Resemblance {
  const declared = [...declaredIn(symbols, recorded)];
  if (declared.length === 0) return 'unknown';
  const lines = text.split('\n');
  const holds = (part: string, name: string): boolean => new RegExp(`\\b${name}\\b`).test(part);
  const around = (line: number): string =>
    lines.slice(Math.max(line - 1 - DECLARATION_SLACK, 0), line + DECLARATION_SLACK).join('\n');
  // Macros make some names, so half of them will do.
  const isEnough = (found: unknown[]): boolean => 2 * found.length >= declared.length;
  if (isEnough(declared.filter(([name, line]) => holds(around(line), name)))) return 'same';
  return isEnough(declared.filter(([name]) => holds(text, name))) ? 'shifted' : 'foreign';
}
