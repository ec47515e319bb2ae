import { cpSync, mkdtempSync, realpathSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import path from 'node:path';
import { name, version } from '../../../package.json';

export const ROOT = path.resolve(__dirname, '../../..');
export const VSIX = path.join(ROOT, `${name}-${version}.vsix`);
export const SCREENSHOTS = path.join(ROOT, 'out/screenshots');

/** `oldest`, which is the first that the extension supports, or `current`. */
export const SERVER_VERSION = process.env.LM3S_VSCODE_VERSION ?? 'oldest';

/** One install of each version serves every checkout. */
export const SERVER_FOLDER =
  (process.env.LM3S_VSCODE_SERVER ??
    path.join(process.env.XDG_CACHE_HOME ?? path.join(homedir(), '.cache'), 'lm3s-sim/vscode-server')) +
  (SERVER_VERSION === 'current' ? '-current' : '');

export const makeScratchFolder = () => realpathSync(mkdtempSync(path.join(tmpdir(), 'lm3s-')));

/** Tests work on a copy, so that they may change it. */
export function copyExamples(parent: string) {
  const folder = path.join(parent, 'examples');
  cpSync(path.join(ROOT, 'examples'), folder, { recursive: true });
  return folder;
}
