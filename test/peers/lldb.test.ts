import assert from 'node:assert/strict';
import { lineOf } from '../support/dap';
import { firmwarePath } from '../support/machine';
import { assertInOrder, startClient, withServer } from './debug-clients';

const [STEPS, KERNEL] = ['debugger/steps', 'debugger/kernel'].map(firmwarePath);
const at = (name, marker) => new RegExp(`\`${name}.* at steps\\.c:${lineOf(STEPS.replace(/elf$/, 'c'), marker)}\\b`);

/** What LLDB prints for these commands. */
async function session(elf, commands, images = [elf]) {
  const output = await withServer([...images, '--gdb', '0'], (port) => {
    const args = [`gdb-remote 127.0.0.1:${port}`, ...commands].flatMap((each) => ['--one-line', each]);
    return startClient('lldb-14', ['--no-lldbinit', '--batch', elf, ...args]).output;
  });
  assert.doesNotMatch(output, /Assertion failed/);
  return output;
}

describe('LLDB', () => {
  it('loads into blank flash, breaks, steps, shows the stack, and sees the exit', async () => {
    const load = 'target modules load --load --slide 0 --file steps.elf';
    const commands = [load, 'b main', 'c', 'next', 'next', 'step', 'bt', 'finish', 'c'];
    assertInOrder(await session(STEPS, commands, []), [
      at('main', 'first'),
      at('main', 'call'),
      /\(lldb\) bt/,
      at('square\\(n=5\\)', 'square'),
      at('main', 'call'),
      /Return value: \(int\) \$0 = 25/,
      /exited with status = 5/,
    ]);
  });

  it('gets past each watched write and read', async () => {
    const writes = ['b main', 'c', 'watchpoint set variable origin.x', 'c', 'c', 'watchpoint delete 1'];
    const reads = ['watchpoint set variable -w read rounds', 'c', 'watchpoint delete 2', 'c'];
    assertInOrder(await session(STEPS, [...writes, ...reads]), [
      /old value: 3\nnew value: 0/,
      /old value: 0\nnew value: 1/,
      /stop reason = watchpoint 2/,
      /exited with status = 5/,
    ]);
  });

  it('evaluates, assigns and disassembles, and does not stop at a breakpoint that was deleted', async () => {
    const commands = ['b factorial', 'c', 'p origin', 'p n = 3', 'disassemble --frame', 'breakpoint delete 1'];
    assertInOrder(await session(STEPS, [...commands, 'finish', 'c']), [
      /\(x = 3, y = 4\)/,
      /<\+0>: +push +\{r7, lr\}/,
      /Return value: \(int\) \$\d = 6/,
      /exited with status = 5/,
    ]);
  });

  it('shows the stack of each task of FreeRTOS', async () => {
    assertInOrder(await session(KERNEL, ['b work', 'c', 'c', 'bt all']), [
      /\(lldb\) bt all/,
      /thread #2\n.*`yield.*\n.*`work\(id=0\)/,
      /thread #3.*\n.*`work\(id=1\)/,
    ]);
  });
});
