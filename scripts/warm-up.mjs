// The command line keeps its bytecode after its first run. This is that run, so that it covers the translator too.
import { execFileSync } from 'node:child_process';

const args = ['dist/cli.js', 'run', 'examples/oled_buttons/oled_buttons.elf', '--for', '1s'];
execFileSync(process.execPath, args, { stdio: ['ignore', 'ignore', 'inherit'] });
