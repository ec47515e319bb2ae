import { diffArrays } from 'diff';
import { readFileSync, statSync } from 'node:fs';
import { attempt, stampOf } from '../files';
import { modified } from './source-finder';

/** A file that differs in more lines than this counts as rewritten, since comparing would take too long. */
const MOST_EDITED_LINES = 2000;

interface Tracked {
  /** As the program was made from it. Nothing if it had been edited before it was first seen. */
  readonly original: readonly string[] | undefined;
  stamp: string;
  /** Even if the edit has since been undone. */
  hasBeenEdited: boolean;
  /** For each line of today's file, counted from 0, that line's place in the original. Nothing while they are equal. */
  origins: readonly (number | undefined)[] | undefined;
}

/** Indentation and line ends move no code. */
const linesOf = (file: string): string[] =>
  (attempt(() => readFileSync(file, 'utf8')) ?? '').split('\n').map((line) => line.trim());

function originsOf(original: readonly string[], present: string[]): (number | undefined)[] | undefined {
  const changes = diffArrays([...original], present, { maxEditLength: MOST_EDITED_LINES });
  if (changes?.every(({ added, removed }) => !added && !removed)) return undefined;
  let next = 0;
  return (changes ?? []).flatMap(({ added, removed, value }) => {
    const origins = value.map(() => (added ? undefined : next++));
    return removed ? [] : origins;
  });
}

/** Follows the lines of files that are edited while a program made from them runs. Lines count from 1. */
export class SourceEdits {
  private readonly files = new Map<string, Tracked>();
  private readonly unreported = new Set<string>();

  /** Files that were saved after both of these times are not those that the program was made from. */
  constructor(
    private readonly builtAt: number,
    private readonly sessionStart: number,
  ) {}

  /** Takes the file as it is now for the original. Any other call does so too, for a file that it has not seen. */
  follow(file: string): void {
    this.look(file);
  }

  /**
   * The editor has saved the file, and may have moved breakpoints in it. Unless that edit can be followed, or has been
   * built since, none of the file's lines is trusted any more.
   */
  noteSaved(file: string, hasMovedLines: boolean): void {
    const savedAt = modified(file);
    const isBuilt = savedAt <= this.builtAt && (savedAt > this.sessionStart || !hasMovedLines);
    if (this.look(file).hasBeenEdited || isBuilt) return;
    this.files.set(file, { original: undefined, stamp: '', hasBeenEdited: true, origins: [] });
  }

  /** The files that have changed since this was last asked. */
  takeChanged(): string[] {
    for (const file of this.files.keys()) this.look(file);
    const changed = [...this.unreported];
    this.unreported.clear();
    return changed;
  }

  isEdited(file: string): boolean {
    return this.look(file).origins !== undefined;
  }

  /** The line of the original that this one is. Nothing if it is new, or has been changed. */
  toOriginal(file: string, line: number): number | undefined {
    const { origins } = this.look(file);
    const origin = origins ? origins[line - 1] : line - 1;
    return origin === undefined ? undefined : origin + 1;
  }

  /** Where a line of the original is now. One that has gone is put after the last line before it that has stayed. */
  toPresent(file: string, line: number): number {
    const { origins } = this.look(file);
    if (!origins?.length) return line;
    const index = origins.findLastIndex((origin) => origin !== undefined && origin < line);
    return Math.min(origins[index] === line - 1 ? index + 1 : index + 2, origins.length);
  }

  /** Where these lines of the original are now, without those that have been changed. */
  survivors(file: string, lines: readonly number[]): readonly number[] {
    const { origins } = this.look(file);
    const wanted = new Set(lines);
    return (
      origins?.flatMap((origin, index) => (origin !== undefined && wanted.has(origin + 1) ? index + 1 : [])) ?? lines
    );
  }

  private look(file: string): Tracked {
    const stats = attempt(() => statSync(file));
    const [mtimeMs, stamp] = [stats?.mtimeMs ?? 0, stampOf(stats)];
    let tracked = this.files.get(file);
    if (!tracked) {
      // A time in the future comes from another computer's clock, and says nothing.
      const original =
        mtimeMs > Math.max(this.builtAt, this.sessionStart) && mtimeMs <= Date.now() ? undefined : linesOf(file);
      tracked = { original, stamp, hasBeenEdited: !original, origins: original ? undefined : [] };
      this.files.set(file, tracked);
    } else if (tracked.original && tracked.stamp !== stamp) {
      this.unreported.add(file);
      Object.assign(tracked, { stamp, hasBeenEdited: true, origins: originsOf(tracked.original, linesOf(file)) });
    }
    return tracked;
  }
}
