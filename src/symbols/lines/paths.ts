/** Source paths as compilers record them, on whatever system. Nothing here looks at a disk. */

const ROOT = /^(?:[a-z]:(?:\/|$)|\/\/(?=[^/])|\/)/i;

const withSlashes = (path: string): string => path.replaceAll('\\', '/');

export const isAbsolutePath = (path: string): boolean => ROOT.test(withSlashes(path));

/** Forward slashes, an upper-case drive letter, and no `.`, or `..` that can be resolved. Letter case is kept. */
export function normalisePath(path: string): string {
  const slashed = withSlashes(path);
  const root = ROOT.exec(slashed)?.[0] ?? '';
  const parts: string[] = [];
  for (const part of slashed.slice(root.length).split('/')) {
    if (part === '' || part === '.') continue;
    if (part !== '..') parts.push(part);
    else if (parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (!root) parts.push(part);
  }
  return root.toUpperCase() + parts.join('/');
}

/** Each part is relative to those before it, unless it is absolute. */
export function joinPath(...parts: string[]): string {
  const present = parts.filter((part) => part !== '');
  return normalisePath(present.slice(Math.max(0, present.findLastIndex(isAbsolutePath))).join('/'));
}

/** macOS decomposes accents, so normalise them. */
const components = (path: string): string[] => normalisePath(path).normalize().split('/').reverse();

/** The last component, in a form in which two spellings of one name are equal. */
export const fileNameKey = (path: string): string => components(path)[0].toLowerCase();

/**
 * How well two paths agree, from the file name backwards: 0 when the names differ. Each shared component counts 1,
 * whatever its letter case. Fractions break ties: first for a path that is all matched, then for the same case.
 */
export function suffixScore(a: string, b: string): number {
  const [left, right] = [components(a), components(b)];
  let shared = 0;
  let sameCase = true;
  while (shared < Math.min(left.length, right.length) && left[shared].toLowerCase() === right[shared].toLowerCase()) {
    sameCase &&= left[shared] === right[shared];
    shared++;
  }
  if (shared === 0) return 0;
  const exhausted = [left, right].filter((parts) => (parts[shared] ?? '..') === '..').length;
  return shared + exhausted / 4 + (sameCase ? 1 / 8 : 0);
}

/** The candidates that share the longest suffix with `path`: several if they tie, none if no file name matches. */
export function bestSuffixMatches(path: string, candidates: Iterable<string>): string[] {
  let matches: string[] = [];
  let highest = 0;
  for (const candidate of candidates) {
    const score = suffixScore(path, candidate);
    if (score > highest) [matches, highest] = [[candidate], score];
    else if (score === highest && score > 0) matches.push(candidate);
  }
  return matches;
}
