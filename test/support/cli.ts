import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

/** The bundle, which `npm run build` makes. */
export const CLI = path.join(__dirname, '../../dist/cli.js');

export const examplePath = (name, extension = 'elf') =>
  path.join(__dirname, '../../examples', name, `${name}.${extension}`);

const folders = [];
process.once('exit', () => {
  for (const folder of folders) {
    try {
      rmSync(folder, { recursive: true, force: true });
    } catch (error) {
      // Windows keeps a folder for as long as a file in it is open, as one is in a simulation that was not finished.
      if (process.platform !== 'win32') throw error;
    }
  }
});

/** A new folder with these files in it. It is removed when the tests end. */
export function scratch(files = {}) {
  const folder = mkdtempSync(path.join(tmpdir(), 'lm3s-sim-'));
  folders.push(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content);
  }
  return folder;
}

/** Starts the command line. `seen` waits for text on one of its streams, and `ended` for its status and output. */
export function startCli(args, options = {}) {
  const child = spawn(process.execPath, [CLI, ...args], { timeout: 50_000, killSignal: 'SIGKILL', ...options });
  const text = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name]?.setEncoding('utf8').on('data', (chunk) => (text[name] += chunk));
  child.stdin?.on('error', () => undefined);
  const ended = once(child, 'close').then(([status]) => ({ status, ...text }));
  async function seen(name, pattern) {
    while (!pattern.test(text[name])) {
      const isOver = await Promise.race([once(child[name], 'data').then(() => false), ended]);
      if (isOver && !pattern.test(text[name]))
        throw new Error(`It ended without ${pattern}:\n${text.stdout}${text.stderr}`);
    }
    return pattern.exec(text[name]);
  }
  return { child, seen, ended };
}

/** Runs the command line to its end, with `input` as all of its standard input. */
export function cli(args, { input = '', ...options } = {}) {
  const { child, ended } = startCli(args, options);
  child.stdin?.end(input);
  return ended;
}
