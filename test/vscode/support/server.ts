import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright-core';
import { SERVER_FOLDER, SERVER_VERSION } from './paths';
import { PATIENCE_MS } from './until';

const SETTINGS = {
  'telemetry.telemetryLevel': 'off',
  'update.mode': 'none',
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'git.enabled': false,
  'remote.autoForwardPorts': false,
  // A row that sticks covers the one that a test means to click.
  'workbench.tree.enableStickyScroll': false,
  'security.workspace.trust.startupPrompt': 'never',
  'chat.commandCenter.enabled': false,
  'editor.minimap.enabled': false,
  'editor.cursorBlinking': 'solid',
  'workbench.reduceMotion': 'on',
  // Its move to the secondary side bar would come in the middle of whichever test is first. It has a test of its own.
  'lm3s.peripherals.openOnStart': false,
  'workbench.startupEditor': 'none',
  'workbench.colorTheme': 'Default Dark Modern',
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
  // This keeps a terminal's text in the DOM, where a test can read it.
  'terminal.integrated.gpuAcceleration': 'off',
};

export interface ServerOptions {
  /** For settings, extensions and logs. */
  readonly data: string;
  readonly vsix?: string;
  /** The folder of an extension to install as it is. */
  readonly unpacked?: string;
  readonly env?: NodeJS.ProcessEnv;
  /** Folders are untrusted until the user says otherwise. */
  readonly asksForTrust?: boolean;
}

export function installServer() {
  execFileSync('bash', [path.join(__dirname, 'install-server.sh'), SERVER_FOLDER, SERVER_VERSION], {
    stdio: 'inherit',
  });
}

function startServer({ data, vsix, unpacked, env: added, asksForTrust }: ServerOptions) {
  const main = path.join(SERVER_FOLDER, 'code-server/lib/vscode/out/server-main.js');
  const args = [main, '--host', '127.0.0.1', '--telemetry-level', 'off', '--server-data-dir', data];
  const env = { ...process.env, ...added, XDG_CACHE_HOME: data, TMPDIR: data, EXTENSIONS_GALLERY: '{}' };
  mkdirSync(path.join(data, 'data/User'), { recursive: true });
  writeFileSync(path.join(data, 'data/User/settings.json'), JSON.stringify(SETTINGS));
  if (unpacked) cpSync(unpacked, path.join(data, 'extensions', path.basename(unpacked)), { recursive: true });
  if (vsix) execFileSync(process.execPath, [...args, '--install-extension', vsix], { env });
  // Without the driver, a current VS Code does not report the end of extension tests.
  if (SERVER_VERSION === 'current') args.push('--enable-smoke-test-driver');
  args.push('--port', '0', ...(asksForTrust ? [] : ['--disable-workspace-trust']));
  // A process group of its own, so that its extension hosts and their adapters end with it.
  const server = spawn(process.execPath, args, { env, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  const address = new Promise<URL>((resolve, reject) => {
    let output = '';
    for (const stream of [server.stdout, server.stderr]) {
      stream.on('data', (chunk) => {
        if (process.env.VERBOSE) process.stderr.write(chunk);
        const match = /Web UI available at (\S+)\n/.exec((output += chunk));
        if (match) resolve(Object.assign(new URL(match[1]), { hostname: '127.0.0.1' }));
      });
    }
    server.on('exit', () => reject(new Error(`The VS Code server ended:\n${output}`)));
  });
  const kill = () => {
    if (server.pid && server.exitCode === null && server.signalCode === null) process.kill(-server.pid, 'SIGKILL');
  };
  process.once('exit', kill);
  const stop = async () => {
    process.off('exit', kill);
    kill();
    if (server.exitCode === null && server.signalCode === null) await once(server, 'exit');
  };
  return { address, stop };
}

/** Starts the server, and a headless Chromium that can reach nothing else. */
export async function startVsCode(options: ServerOptions) {
  const executablePath = process.env.CHROMIUM ?? findChromium();
  const server = startServer(options);
  const launching = chromium.launch({
    executablePath,
    args: ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
  const stop = async () => {
    await launching.then((browser) => browser.close()).catch(() => undefined);
    await server.stop();
  };
  try {
    const [address, browser] = await Promise.all([server.address, launching]);
    const page = await browser.newPage({
      viewport: { width: 1400, height: 900 },
      locale: 'en-US',
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    page.setDefaultTimeout(PATIENCE_MS);
    if (process.env.VERBOSE) page.on('console', (message) => console.error('[page]', message.text()));
    return { address, page, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

function findChromium() {
  try {
    return execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  } catch {
    throw new Error('These tests need Chromium. Install it, or name its executable in CHROMIUM.');
  }
}
