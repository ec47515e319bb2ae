import assert from 'node:assert/strict';
import { closeClients, launch, lineOf } from '../support/dap';
import { assertAt, imageOf, sourceOf, stoppedAt } from './firmware';

const FAULTS = sourceOf('faults');

async function mishap(name, filters = undefined) {
  const client = await stoppedAt('main', 'faults');
  await client.value(`choice = ${name}`);
  if (filters) await client.ask('setExceptionBreakpoints', filters);
  return { client, stop: await client.go('continue') };
}

describe('faults under the debugger', () => {
  afterEach(closeClients);

  it('stops on the faulting line with a sentence, and then steps into the handler', async () => {
    const { client, stop } = await mishap('UNCLOCKED');
    assert.equal(stop.reason, 'exception');
    assert.equal(stop.description, 'Bus fault: read of GPIOF.GPIODATA while its clock is off. Set bit 5 of RCGC2.');
    await assertAt(client, 'go_wrong', 'unclocked', FAULTS);
    const info = await client.ask('exceptionInfo', { threadId: 1 });
    assert.equal(info.exceptionId, 'Bus fault');
    assert.match(info.description, /escalates to a hard fault.*BUS in SYSHNDCTRL/);
    await client.go('next');
    assert.deepEqual(await client.names(), [
      'hard_fault_handler',
      '<HardFault exception>',
      'go_wrong',
      'main',
      'reset_handler',
    ]);
  });

  it('runs into the handler when the filter is off, and finds the fault going back when it is on', async () => {
    const client = await stoppedAt('main', 'faults');
    await client.ask('setExceptionBreakpoints', { filters: [] });
    await client.breakAt(FAULTS, 'handler');
    assert.equal((await client.go('continue')).reason, 'breakpoint');
    await client.ask('setExceptionBreakpoints', { filters: ['faults'] });
    assert.match((await client.go('reverseContinue')).text, /^Bus fault/);
    await assertAt(client, 'go_wrong', 'unclocked', FAULTS);
  });

  it('unwinds through nested exceptions onto the process stack, with the variables of each frame', async () => {
    const { client } = await mishap('NESTED');
    const stack = await client.stack();
    const names = [
      'gpioa_handler',
      '<GPIOA exception>',
      'svc_handler',
      '<SVCall exception>',
      'supervisor_call',
      'use_process_stack',
    ];
    assert.deepEqual(
      stack.slice(0, 6).map(({ name }) => name),
      names,
    );
    assert.equal(await client.number('(unsigned)top', stack[5].id), await client.number('(unsigned)(task_stack + 64)'));
    assert.equal(await client.number('$sp', stack[4].id), (await client.number('$psp')) + 32);
  });

  it('shows the caller of a null function pointer', async () => {
    const { client } = await mishap('NULL_CALL');
    const caller = (await client.stack())[1];
    assert.deepEqual([caller.name, caller.line], ['call', lineOf(FAULTS, 'call')]);
  });

  it('always stops on a lockup, and names the first fault', async () => {
    const { client, stop } = await mishap('LOCKUP', { filters: [] });
    assert.match(
      stop.description,
      new RegExp(`first fault was in go_wrong \\(faults.c:${lineOf(FAULTS, 'lockup')}\\): Bus fault: read of GPIOF`),
    );
    assert.ok((await client.names()).includes('go_wrong'));
  });

  it('stops where the watchdog struck, and then goes on through the reset', async () => {
    const { client, stop } = await mishap('WATCHDOG');
    assert.match(stop.text, /^Watchdog reset: .* watchdog_handler/);
    await assertAt(client, 'watchdog_handler', 'stuck', FAULTS);
    await client.breakAt(FAULTS, 'main');
    assert.equal((await client.go('continue')).reason, 'breakpoint');
  });

  it('stops on resets, warnings and chosen interrupts only when asked to', async () => {
    const reset = await mishap('RESET', { filters: ['resets'] });
    assert.match(reset.stop.text, /Reset by software/);
    await assertAt(reset.client, 'go_wrong', 'reset', FAULTS);
    assert.match((await mishap('WARNING', { filters: ['warnings'] })).stop.text, /null pointer/);
    assert.equal((await mishap('WARNING')).stop.exitCode, 0);
    const { client } = await mishap('NESTED', {
      filters: [],
      filterOptions: [{ filterId: 'interrupts', condition: 'gpioa' }],
    });
    assert.equal((await client.top()).name, 'gpioa_handler');
    const { breakpoints } = await client.ask('setExceptionBreakpoints', {
      filters: [],
      filterOptions: [{ filterId: 'interrupts', condition: 'SisTick' }],
    });
    assert.match(breakpoints[0].message, /Did you mean SysTick/);
  });

  it('finds a firmware warning going back, and again going forward, but prints it once', async () => {
    const { client } = await mishap('WARNING', { filters: ['warnings'] });
    const cycle = await client.number('$cycles');
    await client.go('stepOut');
    for (const command of ['reverseContinue', 'continue']) {
      assert.match((await client.go(command)).text, /null pointer/);
      assert.equal(await client.number('$cycles'), cycle);
      assert.equal((await client.go('reverseContinue')).reason, 'entry');
    }
    assert.equal(client.bodies('lm3s/warning').length, 1);
  });

  it('gives a firmware warning with its source line', async () => {
    const { client } = await mishap('WARNING');
    const [{ path, line }] = client.bodies('lm3s/warning');
    assert.deepEqual([path, line], [FAULTS, lineOf(FAULTS, 'warning')]);
  });

  it('halts on a BKPT instruction, and goes on past it', async () => {
    const { client } = await mishap('BREAKPOINT');
    await assertAt(client, 'go_wrong', 'bkpt', FAULTS);
    assert.equal((await client.go('continue')).exitCode, 0);
  });

  it('stops when a stack that is an array in .bss grows into the data below it', async () => {
    const client = await launch({ executable: imageOf('small-stack') });
    assert.match(
      (await client.go('configurationDone')).text,
      /^Stack overflow: .*static data \(settings\).*room for 256 bytes/,
    );
    assert.equal((await client.stack()).at(-1).line, lineOf(sourceOf('small-stack'), 'deep'));
  });

  it('does not take an array that SP is moved into for an overflow, but sees the real one after it', async () => {
    const client = await stoppedAt('shallow', 'borrowed-stack');
    await client.go('stepBack', { granularity: 'instruction' });
    assert.match((await client.go('continue')).text, /^Stack overflow: /);
    assert.equal((await client.top()).name, 'sum');
  });

  it('pages a deep stack', async () => {
    const { client } = await mishap('RECURSION');
    const page = await client.ask('stackTrace', { threadId: 1, startFrame: 100, levels: 20 });
    assert.deepEqual([page.stackFrames.length, page.totalFrames], [20, undefined]);
    assert.equal((await client.names()).at(-2), 'main');
  });
});
