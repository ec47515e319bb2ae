import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { copyExamples } from '../../src/extension/copy-examples';

const EXAMPLES = path.join(__dirname, '../../examples');

describe('copying the examples', () => {
  let copy: string;
  const file = (name: string) => path.join(copy, name);
  beforeEach(() => copyExamples(EXAMPLES, (copy = mkdtempSync(path.join(tmpdir(), 'lm3s-')))));
  afterEach(() => rmSync(copy, { recursive: true }));

  it('leaves no source newer than its image', () => {
    const built = statSync(file('adc_pwm/adc_pwm.elf')).mtimeMs;
    for (const name of ['adc_pwm/adc_pwm.c', 'common/startup.c', 'Makefile'])
      assert.ok(statSync(file(name)).mtimeMs <= built);
  });

  it("keeps the user's changes, and brings back what is missing", async () => {
    writeFileSync(file('hello/hello.c'), 'mine');
    rmSync(file('.vscode'), { recursive: true });
    await copyExamples(EXAMPLES, copy);
    assert.equal(readFileSync(file('hello/hello.c'), 'utf8'), 'mine');
    assert.deepEqual(
      readFileSync(file('.vscode/launch.json')),
      readFileSync(path.join(EXAMPLES, '.vscode/launch.json')),
    );
  });
});
