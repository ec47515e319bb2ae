import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { CLI, examplePath, scratch } from '../support/cli';

describe('the bytecode cache', () => {
  it('is kept for one platform, and made again when a page of it is damaged', () => {
    const dist = scratch();
    for (const name of readdirSync(path.dirname(CLI)).filter((name) => name.endsWith('.js')))
      cpSync(path.join(path.dirname(CLI), name), path.join(dist, name));
    const run = () => {
      const args = [path.join(dist, 'cli.js'), 'run', examplePath('hello'), '--for', '50ms'];
      const { status, stdout } = spawnSync(process.execPath, args, { encoding: 'utf8' });
      assert.equal(status, 0);
      assert.match(stdout, /^Hello from the LM3S8962!/);
    };
    run();
    const [key] = readdirSync(path.join(dist, 'cache'));
    assert.ok(key.includes(`${process.platform}-${process.arch}-${process.versions.node}`), key);
    const file = path.join(dist, 'cache', key, 'main.bin');
    const damaged = readFileSync(file).fill(0, 8192, 12288);
    writeFileSync(file, damaged);
    run();
    const repaired = readFileSync(file);
    assert.ok(!repaired.equals(damaged));
    run();
    assert.ok(readFileSync(file).equals(repaired), 'a sound cache is used as it is');
  });

  it('is not in the npm package', function () {
    if (process.platform === 'win32') this.skip();
    const root = path.join(__dirname, '../..');
    const cwd = scratch({
      'dist/cli.js': '',
      'dist/cache/key/main.bin': '',
      'package.json': '{"name":"a","version":"1.0.0"}',
    });
    cpSync(path.join(root, '.npmignore'), path.join(cwd, '.npmignore'));
    const { stdout } = spawnSync('npm', ['pack', '--dry-run', '--json', '--offline'], { cwd, encoding: 'utf8' });
    assert.deepEqual(
      JSON.parse(stdout)[0].files.map((file) => file.path),
      ['dist/cli.js', 'package.json'],
    );
  });
});
