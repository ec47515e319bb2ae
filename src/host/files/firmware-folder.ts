import * as fs from 'node:fs';
import path from 'node:path';
import { statIfExists, writeAt } from './files';
import { Refusal } from '../../session/semihosting/errno';
import type { FirmwareFolder, OpenFile } from '../../session/semihosting/handles';

const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_TRUNC, O_APPEND, O_NOFOLLOW, O_NONBLOCK } = fs.constants;

/** By ISO C mode: r, r+, w, w+, a, a+. */
const OPEN_FLAGS = [
  O_RDONLY,
  O_RDWR,
  O_WRONLY | O_CREAT | O_TRUNC,
  O_RDWR | O_CREAT | O_TRUNC,
  O_WRONLY | O_CREAT | O_APPEND,
  O_RDWR | O_CREAT | O_APPEND,
];

/** The one folder whose files firmware may use. Neither `..` nor a link leads out of it. */
export class Folder implements FirmwareFolder {
  private readonly descriptors = new Map<number, { name: string; mode: number; descriptor: number }>();

  constructor(
    readonly path: string,
    private readonly onEscape: (name: string) => void,
  ) {}

  open(file: OpenFile): number {
    this.connect(file, OPEN_FLAGS[file.mode >> 1]);
    return this.length(file);
  }

  close(handle: number): void {
    const open = this.descriptors.get(handle);
    this.descriptors.delete(handle);
    if (open) fs.closeSync(open.descriptor);
  }

  closeAll(): void {
    for (const handle of [...this.descriptors.keys()]) this.close(handle);
  }

  length(file: OpenFile): number {
    return fs.fstatSync(this.descriptorOf(file)).size;
  }

  read(file: OpenFile, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    return bytes.slice(0, fs.readSync(this.descriptorOf(file), bytes, 0, length, file.position));
  }

  write(file: OpenFile, bytes: Uint8Array): number {
    const position = OPEN_FLAGS[file.mode >> 1] & O_APPEND ? this.length(file) : file.position;
    writeAt(this.descriptorOf(file), bytes, position);
    return position + bytes.length;
  }

  remove(name: string): void {
    fs.unlinkSync(this.entry(name));
  }

  rename(from: string, to: string): void {
    fs.renameSync(this.entry(from), this.entry(to));
  }

  /** After a step back, a file that the host has closed since may be open in the machine again. */
  private descriptorOf(file: OpenFile): number {
    const open = this.descriptors.get(file.handle);
    if (open?.name === file.name && open.mode === file.mode) return open.descriptor;
    return this.connect(file, OPEN_FLAGS[file.mode >> 1] & ~O_TRUNC);
  }

  private connect({ handle, name, mode }: OpenFile, flags: number): number {
    this.close(handle);
    const entry = this.entry(name);
    const isLink = fs.lstatSync(entry, { throwIfNoEntry: false })?.isSymbolicLink();
    const target = isLink ? this.confine(fs.realpathSync(entry), name) : entry;
    const stats = statIfExists(target);
    // A pipe or a device could block the whole process.
    if (stats && !stats.isFile()) throw new Refusal(stats.isDirectory() ? 'EISDIR' : 'EACCES');
    const descriptor = fs.openSync(target, flags | O_NOFOLLOW | O_NONBLOCK, 0o666);
    this.descriptors.set(handle, { name, mode, descriptor });
    return descriptor;
  }

  /** The real place of the folder entry that a name stands for, which may itself be a link. */
  private entry(name: string): string {
    if (name === '') throw new Refusal('ENOENT');
    const root = fs.realpathSync(this.path);
    const written = path.resolve(root, path.relative(this.path, path.resolve(this.path, name.replaceAll('\\', '/'))));
    if (written === root) throw new Refusal('EISDIR');
    const parent = fs.realpathSync(path.dirname(this.confine(written, name)));
    return this.confine(path.join(parent, path.basename(written)), name);
  }

  private confine(file: string, name: string): string {
    const relative = path.relative(fs.realpathSync(this.path), file);
    if (relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative)) return file;
    this.onEscape(name);
    throw new Refusal('EACCES');
  }
}
