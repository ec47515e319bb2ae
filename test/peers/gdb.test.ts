import assert from 'node:assert/strict';
import { firmwarePath } from '../support/machine';
import { assertInOrder, startClient, withServer } from './debug-clients';

const [STEPS, KERNEL, FAULTS, COUNTER] = ['debugger/steps', 'debugger/kernel', 'debugger/faults', 'counter'].map(
  firmwarePath,
);

const startGdb = (port, elf, commands, mode = 'remote') =>
  startClient('gdb-multiarch', [
    '-nx',
    '-batch',
    elf,
    ...[`target ${mode} 127.0.0.1:${port}`, ...commands].flatMap((each) => ['-ex', each]),
  ]);

/** What GDB prints for these commands. */
const session = (elf, commands) => withServer([elf, '--gdb', '0'], (port) => startGdb(port, elf, commands).output);

describe('gdb-multiarch', () => {
  it('loads into blank flash, stops, calls a function, and sees the exit', async () => {
    await withServer(['--gdb', '0'], async (port, server) => {
      const commands = [
        'load',
        'compare-sections',
        'break factorial if n == 2',
        'continue',
        'backtrace',
        'print square(7)',
      ];
      const output = await startGdb(port, STEPS, [...commands, 'finish', 'info registers msp control', 'continue'])
        .output;
      assertInOrder(output, [
        /\.text.*matched/,
        /#2 .* factorial \(n=4\)/,
        /#3 .* main/,
        /= 49/,
        /returned is \$2 = 2/,
        /msp +0x2000ff/,
        /exited with code 05/,
      ]);
      const { status, stdout } = await server.ended;
      assert.deepEqual([status, stdout], [5, 'awake\ndone\n']);
    });
  });

  it('stops right after a watched access, and right before it going back', async () => {
    const commands = [
      'break main',
      'continue',
      'watch origin.x',
      'continue',
      'x/i $pc - 2',
      'continue',
      'reverse-continue',
      'x/i $pc',
    ];
    const output = await session(STEPS, [
      ...commands,
      'delete',
      'rwatch rounds',
      'continue',
      'delete',
      'reverse-continue',
    ]);
    assertInOrder(output, [
      /Old value = 3\nNew value = 0/,
      /\tstr\t/,
      /Old value = 0\nNew value = 1/,
      /Old value = 1\nNew value = 0/,
      /\tstr\t/,
      /Value = 3/,
      /No more reverse-execution history/,
      /reset_handler/,
    ]);
  });

  it('steps by line in both directions without landing in SysTick', async () => {
    const output = await session(STEPS, [
      'break main',
      'continue',
      'next 4',
      'print total',
      'reverse-next',
      'break factorial',
      'reverse-continue',
      'delete',
      'reverse-finish',
      'print total',
    ]);
    assertInOrder(output, [/\$1 = 24/, /^56\t/m, /factorial \(n=1\)/, /factorial \(n=2\)/, /\$2 = 25/]);
    assert.doesNotMatch(output, /systick_handler/);
  });

  it('resets the chip, and takes script commands', async () => {
    const commands = [
      'break next',
      'continue',
      'monitor set PB0 high',
      'next',
      'set *(int *)0x400FE108 = 2',
      'set *(int *)0x4000551C = 0x81',
      'x/wx 0x40005004',
    ];
    const output = await session(COUNTER, [
      ...commands,
      'monitor reset halt',
      'maintenance flush register-cache',
      'frame',
      'monitor help',
      'monitor nonsense',
    ]);
    assertInOrder(output, [/0x40005004:\t0x00000001/, /#0 +reset_handler/, /catch faults/, /"nonsense"/]);
  });

  it('shows the tasks of FreeRTOS as threads, and keeps a step in its task', async () => {
    const commands = [
      'break work',
      'continue',
      'continue',
      'delete',
      'info threads',
      'thread 2',
      'backtrace',
      'thread 3',
      'next 2',
      'print id',
    ];
    assertInOrder(await session(KERNEL, commands), [
      /"right" hit Breakpoint 1/,
      /"left" \(ready, priority 1\)/,
      /"sleeper" \(blocked, priority 2\)/,
      /"parked" \(suspended/,
      /in work \(id=0\)/,
      /in worker/,
      /\$1 = 1/,
    ]);
  });

  it('explains a fault and lets it into its handler, or stops there if asked; a lockup always stops', async () => {
    const choose = (mishap) => ['break main', 'continue', `set choice = ${mishap}`];
    assertInOrder(
      await session(FAULTS, [...choose('UNCLOCKED'), 'break hard_fault_handler', 'continue', 'backtrace']),
      [/Bus fault.*GPIOF/, /Breakpoint 2, hard_fault_handler/, /<signal handler called>/, /go_wrong/],
    );
    assertInOrder(await session(FAULTS, [...choose('UNCLOCKED'), 'monitor catch faults on', 'continue']), [
      /Bus fault/,
      /SIGSEGV/,
      /go_wrong/,
    ]);
    assertInOrder(await session(FAULTS, [...choose('LOCKUP'), 'continue']), [/Lockup/, /SIGSEGV/]);
  });

  it('interrupts with Ctrl-C, detaches, comes back, and kills', async () => {
    await withServer([COUNTER, '--gdb', '0'], async (port, server) => {
      const first = startGdb(port, COUNTER, [
        'tbreak next',
        'continue',
        'echo go\\n',
        'continue',
        'print count > 0',
        'detach',
      ]);
      await first.seen(/go\n/);
      setTimeout(() => first.child.kill('SIGINT'), 1000);
      assertInOrder(await first.output, [/SIGINT/, /\$1 = 1/, /detached/]);
      assertInOrder(await startGdb(port, COUNTER, ['print ticks > 0', 'kill']).output, [/\$1 = 1/, /killed/]);
      assert.equal((await server.ended).status, 0);
    });
  });

  it('starts anew with run in extended mode', async () => {
    const commands = ['break square', 'continue', 'continue', 'run', 'continue', 'kill'];
    const output = await withServer(
      [STEPS, '--gdb', '0'],
      (port) => startGdb(port, STEPS, commands, 'extended-remote').output,
    );
    assertInOrder(output, [/square \(n=5\)/, /square \(n=3\)/, /square \(n=5\)/, /square \(n=3\)/]);
  });
});
