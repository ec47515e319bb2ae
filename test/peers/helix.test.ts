import assert from 'node:assert/strict';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { imageOf, STEPS } from '../adapter/firmware';
import { CLI, scratch } from '../support/cli';
import { lineOf } from '../support/dap';
import { runTool } from './core/qemu';

const PATIENCE_MS = 30_000;

const LANGUAGES = `
[[language]]
name = "c"
language-servers = []

[language.debugger]
name = "lm3s"
transport = "stdio"
command = ${JSON.stringify(process.execPath)}
args = [${JSON.stringify(CLI)}, "dap"]

[[language.debugger.templates]]
name = "firmware"
request = "launch"
completion = [{ name = "ELF file", completion = "filename" }]
args = { executable = "{0}" }
`;

describe('Helix, in tmux', () => {
  let socket;
  const tmux = async (...args) => (await runTool('tmux', ['-u', '-f', '/dev/null', '-S', socket, ...args])).stdout;
  afterEach(() => tmux('kill-server'));

  /** Types keys, by the names that tmux has for them, and waits until the screen matches. */
  async function type(keys, pattern) {
    if (keys.length > 0) await tmux('send-keys', ...keys);
    let screen = '';
    for (const end = Date.now() + PATIENCE_MS; Date.now() < end && !pattern.test(screen); await setTimeout(50))
      screen = await tmux('capture-pane', '-p');
    assert.match(screen, pattern);
  }

  /** The marker in the gutter is on this line, and the cursor has followed it. */
  const stoppedAt = (marker) => {
    const line = lineOf(STEPS, marker);
    return new RegExp(`^▶ +${line} .*@${marker}\\b[^]* sel +${line}:`, 'm');
  };

  /** Sets a breakpoint on a marked line, launches, and opens the debug menu, which stays open. */
  async function debugFrom(marker) {
    const folder = scratch({ 'helix/languages.toml': LANGUAGES });
    socket = path.join(folder, 'tmux');
    const environment = ['CONFIG', 'CACHE'].flatMap((kind) => ['-e', `XDG_${kind}_HOME=${folder}`]);
    const editor = ['hx', `${STEPS}:${lineOf(STEPS, marker)}`];
    await tmux('new-session', '-d', '-x', '160', '-y', '100', '-c', folder, ...environment, ...editor);
    await type([], /NOR .*steps\.c/);
    await type(['Space', 'G', 'b'], /^◯/m);
    await type(['Escape'], /^(?![^]*Launch debug target)/);
    await type([`:debug-start firmware ${imageOf('steps')}`, 'Enter'], stoppedAt(marker));
    await type(['Space', 'G'], /Launch debug target/);
  }

  it('stops at a breakpoint, steps over, in and out, and runs to the end', async () => {
    await debugFrom('call');
    await type(['n'], stoppedAt('factorial'));
    await type(['i'], stoppedAt('base'));
    await type(['n'], stoppedAt('recurse'));
    await type(['o'], stoppedAt('factorial'));
    await type(['n'], stoppedAt('inline'));
    await type(['c'], /Terminated debugging session/);
  });

  it('shows variables', async () => {
    await debugFrom('squared');
    await type(['v'], /n: int = 5[^]*result: int = 25/);
  });
});
