import { mkdir, readdir, readFile, stat, writeFile } from 'node:fs/promises';
import path from 'node:path';

const isImage = (file: string): number => Number(file.endsWith('.elf'));

/** Adds the files that `to` lacks, and leaves the user's changes alone. */
export async function copyExamples(from: string, to: string): Promise<void> {
  const names = await readdir(from, { recursive: true });
  // Images go last, or make and the debugger would take them to be older than their sources.
  for (const name of names.sort((a, b) => isImage(a) - isImage(b))) {
    const [source, target] = [from, to].map((folder) => path.join(folder, name));
    if ((await stat(source)).isDirectory()) continue;
    await mkdir(path.dirname(target), { recursive: true });
    // A plain copy would keep the mode of an installation that is read-only.
    await writeFile(target, await readFile(source), { flag: 'wx' }).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'EEXIST') throw error;
    });
  }
}
