import { downloadAndUnzipVSCode, runTests } from '@vscode/test-electron';
import { rmSync } from 'node:fs';
import path from 'node:path';
import { copyExamples, makeScratchFolder, ROOT } from './paths';
import type { Selection } from './run-mocha';
import { installServer, startVsCode } from './server';
import { PATIENCE_MS } from './until';

const ENTRY = path.join(__dirname, 'host-entry.cjs');
const NOISE =
  /^(Resolv\w+ connection token|Creating a socket|\w+ (fetching )?additional builtin|\[Service Worker\]|ChatSessionStore)/;

async function findDesktop() {
  const hasDisplay = process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  if (!hasDisplay || process.env.LM3S_VSCODE_SERVER) return undefined;
  return downloadAndUnzipVSCode().catch((error) => void console.log(`No desktop VS Code: ${error.message}`));
}

function runOnDesktop(executable: string, folder: string, data: string, env: NodeJS.ProcessEnv) {
  return runTests({
    vscodeExecutablePath: executable,
    extensionDevelopmentPath: ROOT,
    extensionTestsPath: ENTRY,
    extensionTestsEnv: env,
    launchArgs: [folder, '--disable-extensions', `--user-data-dir=${data}`],
  }).then(
    () => true,
    () => false,
  );
}

async function runOnServer(folder: string, data: string, env: NodeJS.ProcessEnv) {
  installServer();
  const { address, page, stop } = await startVsCode({ data, env });
  const remote = (file: string) => `vscode-remote://${address.host}${encodeURI(file)}`;
  const payload = { extensionDevelopmentPath: remote(ROOT), extensionTestsPath: remote(ENTRY) };
  address.searchParams.set('folder', folder);
  address.searchParams.set('payload', JSON.stringify(Object.entries(payload)));
  try {
    return await new Promise<boolean>((resolve, reject) => {
      const silence = setTimeout(reject, 6 * PATIENCE_MS, new Error('The extension host fell silent.')).unref();
      page.on('crash', () => reject(new Error('The browser crashed.')));
      // The workbench calls these two globals, if they exist, while it runs extension tests.
      Promise.all([
        page.exposeFunction('codeAutomationExit', (status: number) => resolve(status === 0)),
        page.exposeFunction('codeAutomationLog', (_level: string, args: string[]) => {
          silence.refresh();
          if (!NOISE.test(args[0])) console.log(...args);
        }),
      ])
        .then(() => page.goto(address.href))
        .catch(reject);
    });
  } finally {
    await stop();
  }
}

export async function runHostTests(selection: Selection) {
  const scratch = makeScratchFolder();
  const [folder, data] = [copyExamples(scratch), path.join(scratch, 'vscode')];
  const env = { LM3S_HOST_TESTS: JSON.stringify(selection) };
  try {
    const desktop = await findDesktop();
    return await (desktop ? runOnDesktop(desktop, folder, data, env) : runOnServer(folder, data, env));
  } finally {
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  }
}
