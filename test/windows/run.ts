/*
 * Runs the tests that face the host on Node for Windows, under Wine. It needs Linux, Wine and micromamba. On Windows
 * itself, run `npm test`.
 *
 *   npm run test:windows                     all of them
 *   npm run test:windows -- cli/ card        the files whose path holds one of these words
 *   npm run test:windows -- --grep "link"    the tests whose title matches
 *   npm run test:windows -- --install        none: it only installs Node for Windows
 */
import { spawnSync } from 'node:child_process';
import { openSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import mocharc from '../../.mocharc.json';
import { bundleTests, hostFacingTests, ROOT } from './bundle';
import { installWindows } from './wine';

const BUNDLE = 'out/windows/tests.cjs';
const LOG = 'out/windows/tests.log';

async function main() {
  const { values, positionals: words } = parseArgs({
    options: { grep: { type: 'string' }, install: { type: 'boolean' } },
    allowPositionals: true,
  });
  const { node, env } = installWindows();
  if (values.install) return 0;

  const isWanted = (file: string) => words.length === 0 || words.some((word) => file.includes(word));
  const tests = (await hostFacingTests()).filter(isWanted);
  if (tests.length === 0) throw new Error('No test file was selected.');
  await bundleTests(tests, BUNDLE);
  console.log(`Running ${tests.length} test files under Wine, with the output in ${LOG}.`);

  const args = [
    ...[...mocharc['node-option'], 'enable-source-maps'].map((name) => `--${name}`),
    ...[
      'node_modules/mocha/bin/mocha.js',
      BUNDLE,
      '--no-config',
      '--no-color',
      '--fail-zero',
      '--timeout',
      `${mocharc.timeout}`,
    ],
    ...(values.grep ? ['--grep', values.grep] : []),
  ];
  // Node for Windows cannot write to a Linux pipe.
  const log = openSync(path.join(ROOT, LOG), 'w');
  const { status } = spawnSync('wine', [node, ...args], { cwd: ROOT, env, stdio: ['ignore', log, log] });
  const output = readFileSync(path.join(ROOT, LOG), 'utf8');
  const summary = output.search(/^ +\d+ passing/m);
  console.log(output.slice(Math.max(summary, 0)));
  return summary < 0 ? 1 : (status ?? 1);
}

main().then(
  (status) => (process.exitCode = status),
  (error) => {
    console.error(error);
    process.exitCode = 1;
  },
);
