/*
 * Runs the tests in a real VS Code: host/*.test.ts inside its extension host, and ui/*.test.ts from outside, on the
 * packaged .vsix.
 *
 *   npm run test:vscode                     all of them
 *   npm run test:vscode -- ui/launch host   the files whose path holds one of these words
 *   npm run test:vscode -- --grep "F5"      the tests whose title matches
 *   npm run test:vscode -- --install        none: it only installs the server
 *   npm run test:vscode:current             F5, in a current VS Code on Node 24
 *
 * The server is the oldest VS Code that the extension supports, unless LM3S_VSCODE_VERSION is `current`.
 * LM3S_VSCODE_SERVER names the folder for the VS Code server, and rules out desktop VS Code. CHROMIUM names the
 * browser. SCREENSHOTS=1 fills out/screenshots in three themes, and VERBOSE=1 shows VS Code's logs.
 */
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { runHostTests } from './support/run-host-tests';
import { runUiTests } from './support/run-ui-tests';
import { installServer } from './support/server';

const { values, positionals } = parseArgs({
  options: { grep: { type: 'string' }, install: { type: 'boolean' } },
  allowPositionals: true,
});

function testFiles(folder: string) {
  return readdirSync(path.join(__dirname, folder))
    .map((name) => `test/vscode/${folder}/${name}`)
    .filter((file) => file.endsWith('.test.ts'))
    .filter((file) => positionals.length === 0 || positionals.some((word) => file.includes(word)))
    .map((file) => path.join(__dirname, '../..', file));
}

async function main() {
  if (values.install) {
    installServer();
    return true;
  }
  const [host, ui] = ['host', 'ui'].map(testFiles);
  if (host.length + ui.length === 0) throw new Error(`No test file matches ${positionals.join(' or ')}.`);
  // A title may match in only one of the two kinds.
  const selection = { grep: values.grep, failZero: host.length === 0 || ui.length === 0 };
  const hostPassed = host.length === 0 || (await runHostTests({ ...selection, files: host }));
  const uiPassed = ui.length === 0 || (await runUiTests({ ...selection, files: ui }));
  return hostPassed && uiPassed;
}

// Exit handlers, which end the server, do not run on a signal.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
main().then(
  (passed) => process.exit(passed ? 0 : 1),
  (error) => {
    console.error(error);
    process.exit(1);
  },
);
