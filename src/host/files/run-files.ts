import { fstatSync, readdirSync, realpathSync, type BigIntStats, statSync } from 'node:fs';
import path from 'node:path';
import { InputError } from '../../engine';
import type { Files } from '../../session/host';
import { attempt, checkWritable, isNothing, readFileOrPipe, readOrdinaryFile, resolvePath } from './files';
import { followLinks } from './replace-file';

interface Use {
  /** As the user wrote it. */
  readonly name: string;
  /** What the file is to the run, such as "the VCD trace". */
  readonly role: string;
  readonly isOutput: boolean;
}

const IGNORES_CASE = process.platform === 'win32' || process.platform === 'darwin';

const inodeOf = ({ dev, ino }: BigIntStats): string => `${dev}:${ino}`;

/**
 * Equal for all names of one file, whether or not it exists yet. A device or a pipe has none: it keeps nothing that
 * could be overwritten. Nor has an unreachable path, which fails when it is opened.
 */
export function identityOf(file: string): string | undefined {
  if (isNothing(file)) return undefined;
  return attempt(() => {
    const stats = statSync(file, { bigint: true, throwIfNoEntry: false });
    if (stats && !stats.isFile() && !stats.isDirectory()) return undefined;
    // Some network drives number no files.
    if (stats?.ino) return inodeOf(stats);
    const target = followLinks(file);
    const place = path.join(realpathSync.native(path.dirname(target)), path.basename(target));
    return IGNORES_CASE ? place.toLowerCase() : place;
  });
}

/** The files that a run reads and writes. It refuses an output that is also an input, or another output. */
export class RunFiles implements Files {
  private readonly uses = new Map<string, Use>();
  private hasStarted = false;

  /** Names are relative to `folder`. Reading a pipe uses it up, so a mere check of the input must not. */
  constructor(
    readonly folder: string,
    private readonly readsPipes = true,
  ) {}

  resolve(name: string): string {
    return resolvePath(this.folder, name);
  }

  /** What is read from now on may be an output of the run, as a typed command may ask. */
  start(): void {
    this.hasStarted = true;
  }

  async read(name: string, role: string, limit: number): Promise<Uint8Array> {
    return (this.readsPipes ? readFileOrPipe : readOrdinaryFile)(this.addInput(name, role), name, limit);
  }

  addInput(name: string, role: string): string {
    const file = this.resolve(name);
    this.note(identityOf(file), { name, role, isOutput: false });
    return file;
  }

  addInputsIn(name: string, role: string): void {
    for (const entry of readdirSync(this.resolve(name), { withFileTypes: true })) {
      const inner = path.join(name, entry.name);
      if (entry.isDirectory()) this.addInputsIn(inner, role);
      else this.addInput(inner, role);
    }
  }

  addOpenInput(descriptor: number, role: string): void {
    const stats = fstatSync(descriptor, { bigint: true });
    if (stats.isFile() && stats.ino) this.note(inodeOf(stats), { name: '', role, isOutput: false });
  }

  addOutput(name: string, role: string): string {
    const file = this.resolve(name);
    checkWritable(file, name);
    this.note(identityOf(file), { name, role, isOutput: true });
    return file;
  }

  private note(identity: string | undefined, use: Use): void {
    if (identity === undefined) return;
    const earlier = this.uses.get(identity);
    if (!earlier) return void this.uses.set(identity, use);
    const clashes = use.isOutput ? earlier.role !== use.role : earlier.isOutput && !this.hasStarted;
    if (!clashes) return;
    const [output, other] = use.isOutput ? [use, earlier] : [earlier, use];
    const alias = other.name && other.name !== output.name ? ` (${other.name})` : '';
    throw new InputError(
      `${output.name} cannot be both ${other.role}${alias} and ${output.role}. Name another file to write.`,
    );
  }
}
