import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import path from 'node:path';

/** Node 24 does not start under Wine 8. */
const NODE = 'nodejs=22';

/** Wine shows the root folder as drive Z. */
export const windowsPath = (file: string) => `Z:${file.replaceAll('/', '\\')}`;

/** Installs Node for Windows and a Windows 10 for it, once. Gives node.exe, and the environment for Wine's commands. */
export function installWindows() {
  if (spawnSync('wine', ['--version']).error) throw new Error('These tests need Linux with Wine.');
  const installer = path.join(__dirname, '../../scripts/conda-package.sh');
  const folder = String(execFileSync('bash', [installer, NODE, 'win-64'], { stdio: ['ignore', 'pipe', 'inherit'] }));
  const at = (name: string) => path.join(folder.trim(), name);
  // Without the overrides, Wine offers to download .NET and a browser, and adds to the user's menus.
  const overrides = 'mscoree,mshtml,winemenubuilder.exe=';
  const env = { ...process.env, WINEPREFIX: at('wine'), WINEDEBUG: '-all', WINEDLLOVERRIDES: overrides };
  if (!existsSync(at('wine/.installed'))) {
    execFileSync('wine', ['wineboot', '--init'], { env });
    execFileSync('wine', ['winecfg', '-v', 'win10'], { env });
    writeFileSync(at('wine/.installed'), '');
  }
  return { node: at('node.exe'), env };
}
