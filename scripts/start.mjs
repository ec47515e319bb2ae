// Opens the examples in VS Code with this extension loaded. Without VS Code, it runs one in the terminal.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const root = path.resolve(fileURLToPath(import.meta.url), '../..');
const examples = path.join(root, 'examples');
const isWindows = process.platform === 'win32';

const NEXT_STEPS = `
That was examples/hello, on the simulated chip. To go on:

  In the terminal   node dist/cli.js run examples/uart_interrupt/uart_interrupt.elf
                    node dist/cli.js --help
  In VS Code        npm run package, then "Extensions: Install from VSIX..." and "lm3s-sim: Open Examples".
                    Or put its "code" command on the PATH, and run npm start again.`;

/** Where installers put the command when it is not on the PATH. */
function usualFolders() {
  const { LOCALAPPDATA = '', ProgramFiles = '' } = process.env;
  if (isWindows) return [`${LOCALAPPDATA}/Programs`, ProgramFiles].map((parent) => `${parent}/Microsoft VS Code/bin`);
  if (process.platform !== 'darwin') return [];
  return ['', homedir()].map((parent) => `${parent}/Applications/Visual Studio Code.app/Contents/Resources/app/bin`);
}

function findVsCode() {
  const { DISPLAY, WAYLAND_DISPLAY, PATH = '' } = process.env;
  if (process.platform === 'linux' && !DISPLAY && !WAYLAND_DISPLAY) return undefined;
  // The command that a remote window puts on the PATH cannot load an extension from a folder, and does not say so.
  const folders = [...PATH.split(path.delimiter), ...usualFolders()].filter((each) => !each.endsWith('remote-cli'));
  return ['code', 'code-insiders', 'codium']
    .flatMap((name) => folders.map((folder) => path.join(folder, isWindows ? `${name}.cmd` : name)))
    .find(existsSync);
}

function openExamples(code) {
  const args = ['--new-window', `--extensionDevelopmentPath=${root}`, examples, path.join(examples, 'hello/hello.c')];
  // Only a shell can run a .cmd file.
  const { status } = isWindows
    ? spawnSync([code, ...args].map((word) => `"${word}"`).join(' '), { stdio: 'inherit', shell: true })
    : spawnSync(code, args, { stdio: 'inherit' });
  return status === 0;
}

const code = findVsCode();
if (code && openExamples(code)) {
  console.log('The examples are opening in VS Code. Press F5 there.');
} else {
  console.log(
    `${code ? 'VS Code did not start' : 'Found no desktop VS Code'}, so here is an example in the terminal.\n`,
  );
  const args = ['dist/cli.js', 'run', 'examples/hello/hello.elf', '--for', '2s', '--realtime'];
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: ['ignore', 'inherit', 'inherit'] });
  if (status === 0) console.log(NEXT_STEPS);
  process.exitCode = status ?? 1;
}
