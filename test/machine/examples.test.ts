import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';

const ROOT = path.join(__dirname, '../..');
const EXAMPLES = path.join(ROOT, 'examples');
const programs = readdirSync(EXAMPLES).filter((name) => existsSync(path.join(EXAMPLES, name, `${name}.c`)));

describe('the examples', () => {
  it('each pass their script, with no firmware warning', () => {
    const command = [path.join(ROOT, 'dist/cli.js'), 'test', '.'];
    const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd: EXAMPLES, encoding: 'utf8' });
    assert.equal(status, 0, stdout + stderr);
    assert.match(stdout + stderr, new RegExp(`^${programs.length} passed`, 'm'));
    assert.doesNotMatch(stdout + stderr, /warning/i);
  });

  it('each have a launch configuration, and the first stops at main', () => {
    const { configurations } = JSON.parse(readFileSync(path.join(EXAMPLES, '.vscode/launch.json'), 'utf8'));
    assert.deepEqual(
      configurations.map(({ executable, script }) => executable ?? script.replace(/lm3s$/, 'elf')).sort(),
      programs.map((name) => `\${workspaceFolder}/${name}/${name}.elf`).sort(),
    );
    assert.equal(configurations[0].runToEntryPoint, 'main');
  });
});
