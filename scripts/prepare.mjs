// npm runs this before it packs, and when it installs from a git URL, where there is no dist/ yet.
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import path from 'node:path';

const { npm_command, npm_config_global, npm_package_name, _PACOTE_NO_PREPARE_: inGitClone } = process.env;

/**
 * With --global and a git URL, npm links the package's place to this temporary clone. It would unpack through that
 * link and then delete the clone, so put back the empty folder that it expects.
 */
function unlinkClone() {
  const place = path.join(execSync('npm root --global', { encoding: 'utf8' }).trim(), npm_package_name);
  if (!existsSync(place) || realpathSync(place) !== realpathSync('.')) return;
  unlinkSync(place);
  mkdirSync(place);
}

// After `npm ci` comes a script that builds for itself.
if (npm_command !== 'ci') {
  execSync('npm run build', { stdio: ['ignore', process.stderr, 'inherit'] });
  if (inGitClone && npm_config_global === 'true') unlinkClone();
}
