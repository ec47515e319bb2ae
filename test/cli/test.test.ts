import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { cli, scratch } from '../support/cli';
import { firmwarePath } from '../support/machine';

const echo = (lines) => `firmware "${firmwarePath('uart-echo')}"\n${lines}\n`;
const hello = (lines) => `firmware "${firmwarePath('hello')}"\n${lines}\n`;
const verdicts = (stdout) =>
  stdout
    .match(/^(PASS|FAIL) \S+/gm)
    .map((line) => line.replaceAll('\\', '/'))
    .sort();

describe('lm3s-sim test', () => {
  const cwd = scratch({
    'suite/a.lm3s': echo('send uart0 "a"\nexpect uart0 "A"'),
    'suite/b.lm3s': echo('send uart0 "<b>&]]>\\x01\\xFF"\nexpect uart0 "never" within 5ms'),
    'suite/deeper/c.LM3S': hello('expect exit 7'),
    'suite/deeper/d.lm3s': hello('expect console "hello"\nwait 1s'),
    'suite/notes.txt': 'not a script',
    'bad/typo.lm3s': echo('wiat 1ms'),
    'bad/void.lm3s': echo(''),
    'bad/well.lm3s': echo('wait 1ms'),
  });

  it('runs the scripts below a folder on several threads, and keeps what firmware prints as text in JUnit', async () => {
    const { status, stdout } = await cli(['test', 'suite', '--jobs', '2', '--junit', 'out/junit.xml'], { cwd });
    assert.equal(status, 1);
    assert.deepEqual(verdicts(stdout), [
      'FAIL suite/b.lm3s',
      'FAIL suite/deeper/d.lm3s',
      'PASS suite/a.lm3s',
      'PASS suite/deeper/c.LM3S',
    ]);
    assert.match(stdout, /exited with status 7[^]*2 passed, 2 failed\n$/);
    const xml = readFileSync(path.join(cwd, 'out/junit.xml'), 'utf8');
    assert.match(xml, /<testsuite name="lm3s-sim" tests="4" failures="2" errors="0"/);
    assert.ok(xml.includes('<system-out>&lt;B&gt;&amp;]]&gt;\\x01\ufffd</system-out>'), xml);
  });

  it('deals scripts out to shards in turn', async () => {
    const { status, stdout } = await cli(['test', 'suite', '--shard', '1/2'], { cwd });
    assert.deepEqual([status, verdicts(stdout)], [0, ['PASS suite/a.lm3s', 'PASS suite/deeper/c.LM3S']]);
  });

  it('goes on after a script that is wrong or tests nothing, and exits with 2', async () => {
    const { status, stdout } = await cli(['test', 'bad'], { cwd });
    assert.deepEqual(
      [status, verdicts(stdout)],
      [2, ['FAIL bad/typo.lm3s', 'FAIL bad/void.lm3s', 'PASS bad/well.lm3s']],
    );
    assert.match(stdout, /typo\.lm3s:2:1: expected a command, not "wiat"\. Did you mean wait\?/);
  });
});
