// npm runs this before it packs, and when it installs from a git URL, where there is no dist/ yet.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const run = (command) => execSync(command, { stdio: ['ignore', process.stderr, 'inherit'] });

// After `npm ci` comes a script that builds for itself.
if (process.env.npm_command !== 'ci') {
  // With --global, npm leaves the build tools out.
  if (!existsSync('node_modules/webpack')) run('npm ci --global=false --include=dev --ignore-scripts --no-audit');
  run('npm run build');
}
