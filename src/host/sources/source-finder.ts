import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { append, best, firstOf, lazy } from '../../engine';
import {
  bestSuffixMatches,
  fileNameKey,
  isAbsolutePath,
  normalisePath,
  suffixScore,
  type Symbols,
} from '../../symbols';
import type { Session } from '../../session/session';
import { attempt } from '../files';
import { resemblance } from './source-resemblance';

interface Found {
  readonly file: string;
  /** Only the end of its path agrees. */
  readonly isGuess: boolean;
}

const MOST_ENTRIES_SEARCHED = 50_000;
const MOST_PARENTS = 4;
/** A checkout or an unpacked archive writes its files in any order. */
const NEWER_BY_MS = 5000;

const isFile = (file: string): boolean => attempt(() => statSync(file).isFile()) ?? false;
export const modified = (file: string): number => attempt(() => statSync(file).mtimeMs) ?? 0;
const isSameFile = (a: string, b: string): boolean =>
  a === b ||
  attempt(() => realpathSync.native(a) === realpathSync.native(b) || readFileSync(a).equals(readFileSync(b))) === true;

function withParents(folder: string, count: number): string[] {
  const parent = path.dirname(folder);
  return count === 0 || parent === folder ? [folder] : [folder, ...withParents(parent, count - 1)];
}

/** By file name. Near folders come first, so that a huge tree is cut off far from the root. */
function indexFiles(roots: readonly string[]): Map<string, string[]> {
  const files = new Map<string, string[]>();
  const folders = new Set(roots);
  let seen = 0;
  for (const folder of folders) {
    const entries = attempt(() => readdirSync(folder, { withFileTypes: true })) ?? [];
    for (const entry of entries) {
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      if (entry.isDirectory()) folders.add(path.join(folder, entry.name));
      else append(files, entry.name.normalize().toLowerCase(), path.join(folder, entry.name));
    }
    if ((seen += entries.length) > MOST_ENTRIES_SEARCHED) break;
  }
  return files;
}

/** Matches the source paths in ELF files, from whatever computer, with the files on this one. */
export class SourceFinder {
  private readonly found = new Map<string, Found | undefined>();
  private readonly told = new Set<string>();
  private readonly elfFolders: readonly string[];
  /** Where a relative path is looked for, in order. */
  private readonly bases: readonly string[];
  private readonly workspace = lazy(() => indexFiles([...this.elfFolders, this.session.files.folder]));
  /** When the newest ELF file was written. */
  readonly builtAt: number;

  constructor(
    private readonly session: Session,
    private readonly symbols: Symbols,
  ) {
    const elfPaths = [...session.elfFiles, ...session.transientElfFiles].map(({ name }) => session.files.resolve(name));
    this.elfFolders = elfPaths.map((file) => path.dirname(file));
    const upTo = (parents: number): string[] => this.elfFolders.flatMap((folder) => withParents(folder, parents));
    this.bases = [...upTo(1), session.files.folder, ...upTo(MOST_PARENTS)];
    this.builtAt = Math.max(...elfPaths.map(modified));
  }

  /** The file here for a path in the ELF file. */
  local(recorded: string): string | undefined {
    return this.find(recorded)?.file;
  }

  isNewer(file: string): boolean {
    return modified(file) > this.builtAt + NEWER_BY_MS;
  }

  /** The path in the ELF file for a file here. Nothing if the firmware was built from another file of that name. */
  recorded(file: string): string | undefined {
    const namesakes = this.symbols.sourceFiles().filter((each) => fileNameKey(each) === fileNameKey(file));
    if (namesakes.length === 0) return file;
    const exact = namesakes.filter((each) => isSameFile(this.local(each) ?? '', file));
    const [match] = bestSuffixMatches(file, exact.length > 0 ? exact : namesakes) as (string | undefined)[];
    if (match === undefined) return undefined;
    const found = this.find(match);
    const isAsGood =
      !found || !isFile(file) || (found.isGuess && suffixScore(match, file) > suffixScore(match, found.file));
    if (exact.length === 0 && !(isAsGood && this.mayBeSource(match, file, true))) return undefined;
    // The user has this one open, so stops should show it.
    if (found?.file !== file && isFile(file)) this.remember(match, { file, isGuess: exact.length === 0 });
    // Units can spell one header in several ways, and its own path matches them all.
    return exact.length > 1 && bestSuffixMatches(file, namesakes).length > 1 ? file : match;
  }

  private find(recorded: string): Found | undefined {
    if (!this.found.has(recorded)) {
      const mapped = this.mapped(recorded);
      const exact = this.exact(mapped) ?? this.exact(recorded);
      const file = exact ?? this.guess(mapped);
      const isGuess = exact === undefined;
      const isUsable =
        file !== undefined && ((!isGuess && mapped !== recorded) || this.mayBeSource(recorded, file, isGuess));
      this.remember(recorded, isUsable ? { file, isGuess } : undefined);
    }
    return this.found.get(recorded);
  }

  /** Many projects have a startup.c, so a file that shares only its name with a source is judged by its content. */
  private mayBeSource(recorded: string, file: string, isGuess: boolean): boolean {
    if (suffixScore(recorded, file) >= 2 || !isFile(file)) return true;
    const verdict = resemblance(this.symbols, recorded, attempt(() => readFileSync(file, 'utf8')) ?? '');
    const message = `${file} has only its name in common with ${recorded}, from which the firmware was built`;
    const remedy = 'Say where that is with "sourceFileMap".';
    if (verdict === 'foreign') this.tell('warn', `${message}, and lacks its functions, so it is not used. ${remedy}`);
    else if (verdict === 'shifted' && (isGuess || !this.isNewer(file)))
      this.tell('warn', `${message}, and has its functions on other lines. ${remedy}`);
    else if (isGuess) this.tell('note', `${file} is taken for ${recorded}, by its name alone.`);
    return verdict !== 'foreign';
  }

  private tell(how: 'note' | 'warn', message: string): void {
    if (this.told.has(message)) return;
    this.told.add(message);
    if (how === 'warn') this.session.caution(message);
    else this.session.frontEnd.notice(message);
  }

  private remember(recorded: string, found: Found | undefined): void {
    this.found.set(recorded, found);
    if (found && this.isNewer(found.file)) {
      this.tell('warn', `${found.file} is newer than the firmware, so its lines may not match. Build it again.`);
    }
  }

  private mapped(recorded: string): string {
    const { folder } = this.session.files;
    const rules = Object.entries(this.session.options.sourceFileMap ?? {}).map(([from, to]) => ({
      from: normalisePath(from).replace(/[^/]$/, '$&/'),
      to,
    }));
    const rule = best(
      rules.filter(({ from }) =>
        from ? recorded.toLowerCase().startsWith(from.toLowerCase()) : !isAbsolutePath(recorded),
      ),
      ({ from }) => from.length,
    );
    return rule ? path.resolve(folder, normalisePath(rule.to), recorded.slice(rule.from.length)) : recorded;
  }

  private exact(recorded: string): string | undefined {
    if (isAbsolutePath(recorded))
      return path.isAbsolute(recorded) && isFile(recorded) ? path.resolve(recorded) : undefined;
    return this.bases.map((base) => path.resolve(base, recorded)).find(isFile);
  }

  /** The longest suffix wins, and of equals the file nearest to the ELF file. */
  private guess(recorded: string): string | undefined {
    const parts = normalisePath(recorded)
      .split('/')
      .filter((part) => part !== '..');
    const beside = firstOf(parts.keys(), (start) =>
      start === 0 ? undefined : this.exact(parts.slice(start).join('/')),
    );
    const candidates = [...(beside ? [beside] : []), ...(this.workspace().get(fileNameKey(recorded)) ?? [])];
    const distance = (file: string): number => path.relative(this.elfFolders.at(0) ?? '', file).split(path.sep).length;
    return best(bestSuffixMatches(recorded, candidates), (file) => -distance(file));
  }
}
