import { unzipSync } from 'fflate';
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { ROOT, VSIX } from '../support/paths';
import { workbench } from '../support/workbench';

const NEEDED = /^(dist|docs|examples|firmware|media|syntaxes)\/|^(package\.json|readme\.md|LICENSE\.txt)$/;

describe('the packages', () => {
  it('keep the .vsix under 3 MB, with all of dist but its bytecode, and nothing that it does not need', () => {
    const bytes = readFileSync(VSIX);
    assert.ok(bytes.length < 3e6, `${bytes.length} bytes`);
    const files = Object.keys(unzipSync(bytes)).flatMap((name) => /^extension\/(.+)/.exec(name)?.[1] ?? []);
    assert.deepEqual(
      files.filter((name) => !NEEDED.test(name)),
      [],
    );
    const built = readdirSync(path.join(ROOT, 'dist'), { recursive: true, encoding: 'utf8' });
    assert.deepEqual(
      built.filter((name) => path.extname(name) && !name.startsWith('cache') && !files.includes(`dist/${name}`)),
      [],
    );
  });

  it('give a command line that runs firmware outside the checkout', () => {
    const folder = workbench.makeFolder();
    const run = (file: string, args: string[], cwd = folder) =>
      execFileSync(file, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
    run('npm', ['pack', '--ignore-scripts', '--pack-destination', folder], ROOT);
    run('npm', ['install', '--global', '--offline', '--prefix', folder, `./${readdirSync(folder)[0]}`]);
    const image = path.join(workbench.examples, 'hello/hello.elf');
    // A folder as a card needs WebAssembly and a module that lie beside the bundle.
    const output = run(path.join(folder, 'bin/lm3s-sim'), [
      'run',
      image,
      '--for',
      '100ms',
      '--sd',
      path.dirname(image),
    ]);
    assert.match(output, /^Hello from the LM3S8962!/);
  });
});
