// npm runs this before it packs, and when it installs from a git URL, where there is no dist/ yet.
import { execSync } from 'node:child_process';

// After `npm ci` comes a script that builds for itself.
if (process.env.npm_command !== 'ci') execSync('npm run build', { stdio: ['ignore', process.stderr, 'inherit'] });
