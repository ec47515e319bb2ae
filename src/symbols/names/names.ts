/** `a::b<c::d>::e` gives `a`, `b<c::d>` and `e`. */
export function splitQualified(name: string): string[] {
  const parts: string[] = [];
  let depth = 0;
  let start = 0;
  for (let i = 0; i < name.length; i++) {
    if (i === start && /^operator\b/.test(name.slice(i, i + 9))) break;
    if ('<(['.includes(name[i])) depth++;
    else if ('>)]'.includes(name[i]) && name[i - 1] !== '-') depth--;
    else if (depth === 0 && name.startsWith('::', i)) {
      parts.push(name.slice(start, i));
      start = ++i + 1;
    }
  }
  return [...parts, name.slice(start)];
}

/** `max<int>` gives `max`. */
export function withoutTemplateArguments(part: string): string {
  const open = part.indexOf('<');
  return open > 0 && !part.startsWith('operator') ? part.slice(0, open) : part;
}

/** `Uart::send(char) const` gives `Uart::send`. */
export function withoutParameters(name: string): string {
  const close = name.lastIndexOf(')');
  if (close < 0 || !/^[\w &]*$/.test(name.slice(close + 1)) || name.endsWith('operator()')) return name;
  for (let i = close, depth = 0; i > 0; i--) {
    if (name[i] === ')') depth++;
    else if (name[i] === '(' && --depth === 0) return name.slice(0, i);
  }
  return name;
}

/** Compilers and people differ in how they space `Ring<Pair<int, int> >`, spell its types and numbers, and place `const`. */
const comparable = (part: string): string =>
  part
    .replace(/\b(?:struct|class|union|enum) |\([\w: ]+\)(?=-?\d)/g, '')
    .replace(/\b(0x[\da-f]+|\d+)[ul]*\b/gi, (_, digits: string) => String(BigInt(digits)))
    .replace(/\b(?:(?:signed|unsigned|short|long|int|char)\b ?)+/g, (words) => `${canonicalTypeName(words)} `)
    .replace(/(?<=[<,]) ?([\w: ]+?) +const\b/g, 'const $1')
    .replaceAll(' ', '');

/** Whether a qualified name ends with the wanted parts, which may leave out template arguments. */
export function endsWithParts(parts: readonly string[], wanted: readonly string[]): boolean {
  const skip = parts.length - wanted.length;
  const matches = (part: string, i: number): boolean =>
    comparable(part) === comparable(parts[skip + i]) || part === withoutTemplateArguments(parts[skip + i]);
  return skip >= 0 && wanted.every(matches);
}

const INTEGER_WORDS = /^(?:(?:signed|unsigned|short|long|int|char)(?: +|$))+$/;

export const isIntegerName = (name: string): boolean => INTEGER_WORDS.test(name);

/** One spelling for `long unsigned int` and `unsigned long`. Other names pass unchanged. */
export function canonicalTypeName(name: string): string {
  if (!isIntegerName(name)) return name;
  const words = name.trim().split(/ +/);
  const size = words.filter((word) => /short|long|char/.test(word)).join(' ') || 'int';
  if (words.includes('unsigned')) return `unsigned ${size}`;
  return size === 'char' && words.includes('signed') ? 'signed char' : size;
}
