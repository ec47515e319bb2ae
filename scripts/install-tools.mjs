// Runs before a build, so that `npm start` and `npm test` work on a fresh clone. It has to run on any old Node.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const readManifest = (folder) => JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
const { engines, devEngines, devDependencies } = readManifest('.');

function fail(message) {
  console.error(message);
  process.exit(1);
}

/** Knows the two kinds of range that package.json uses: `>=20.9.0` and `^20.19.0`, with `||` between them. */
function satisfies(version, ranges) {
  return ranges.split('||').some((range) => {
    const [, kind, lowest] = /^\s*(>=|\^)([\d.]+)\s*$/.exec(range);
    const isRecent = version.localeCompare(lowest, 'en', { numeric: true }) >= 0;
    return isRecent && (kind === '>=' || parseInt(version) === parseInt(lowest));
  });
}

function checkNode(purpose, ranges) {
  const version = process.versions.node;
  if (satisfies(version, ranges)) return;
  const wanted = ranges
    .replace(/\^((\d+)[\d.]*)/g, '$1 or a later $2.x')
    .replace(/>=([\d.]+)/g, '$1 or later')
    .replace(/ \|\|/g, ', or');
  fail(`${purpose} lm3s-sim needs Node ${wanted}. This is Node ${version}.`);
}

function isInstalled([name, version]) {
  const folder = `node_modules/${name}`;
  return existsSync(`${folder}/package.json`) && readManifest(folder).version === version;
}

if (process.argv.includes('--for-tests')) checkNode('Testing', devEngines.runtime.version);
checkNode('Building', engines.node);

if (!Object.entries(devDependencies).every(isInstalled)) {
  console.error('Installing the build tools.');
  // The flags undo an outer `npm install --global` or `--omit=dev`, whose settings come through the environment.
  const command = 'npm ci --global=false --include=dev --ignore-scripts --no-audit --no-fund';
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', process.stderr, 'inherit'] });
  if (status !== 0) fail('The build tools could not be installed: npm says why above.');
}
