import assert from 'node:assert/strict';
import { closeClients, launch, lineOf } from '../support/dap';
import { assertAt, assertWalk, imageOf, STEPS, stoppedAt } from './firmware';

const BY_INSTRUCTION = { granularity: 'instruction' };

describe('stepping', () => {
  afterEach(closeClients);

  for (const build of ['steps', 'steps-O2']) {
    describe(build, () => {
      it('steps over calls, inlined code, a long loop and a sleep, and never lands in SysTick', async () => {
        const client = await stoppedAt('call', build);
        const markers = ['factorial', 'inline', 'jump', 'library', 'loop', 'sleep', 'print'];
        await assertWalk(client, 'next', ...markers.map((marker) => `main@${marker}`));
        assert.equal(await client.number('total'), 36 + 4000);
        assert.ok((await client.number('ticks')) > 200);
      });

      it('steps into and out of a function, and shows what it returned', async () => {
        const client = await stoppedAt('call', build);
        await client.go('stepIn');
        assert.deepEqual(await client.names(), ['square', 'main', 'reset_handler']);
        assert.equal(await client.number('n'), 5);
        await assertWalk(client, 'stepOut', 'main@call');
        assert.equal((await client.children(await client.scope('Locals')))['square() returned'].value, '25');
      });

      it('steps into and out of an inlined call as if it were a real one', async () => {
        const client = await stoppedAt('inline', build);
        await assertAt(client, 'main', 'inline');
        await assertWalk(client, 'stepIn', 'add@add');
        assert.deepEqual((await client.stack())[1].line, lineOf(STEPS, 'inline'));
        await assertWalk(client, 'next', 'add@added');
        await assertWalk(client, 'stepOut', 'main@jump');
      });

      it('stays in its own call of a recursive function', async () => {
        const client = await stoppedAt('recurse', build);
        await assertWalk(client, 'next', 'factorial@rest');
        assert.deepEqual([await client.number('n'), await client.number('rest')], [4, 6]);
      });

      it('has the whole stack at the first instruction of a recursive call', async () => {
        const client = await stoppedAt('recurse');
        const instructionReference = String(await client.number('&factorial'));
        await client.ask('setInstructionBreakpoints', { breakpoints: [{ instructionReference }] });
        await client.go('continue');
        assert.deepEqual((await client.names()).slice(0, 3), ['factorial', 'factorial', 'main']);
      });

      it('passes over a library without lines when stepping in', async () => {
        await assertWalk(await stoppedAt('library', build), 'stepIn', 'main@loop');
      });

      it('ends a step over a call that leaves by longjmp', async () => {
        const client = await stoppedAt('bail', build);
        assert.equal((await client.go('next')).reason, 'step');
        assert.equal((await client.top()).name, 'main');
      });
    });
  }

  it('steps over a tail call to the caller, and into it to the callee', async () => {
    const client = await stoppedAt('tail', 'steps-O2');
    await client.go('next');
    assert.equal((await client.top()).name, 'main');
    const other = await stoppedAt('tail', 'steps-O2');
    await other.go('stepIn');
    assert.equal((await other.top()).name, 'square');
  });

  it('shows a function that has left by a tail call on the stack, and steps out past it', async () => {
    const client = await stoppedAt('tail', 'steps-O2');
    const n = await client.number('n');
    await client.go('stepIn');
    const [, left] = await client.stack();
    assert.deepEqual(await client.names(), ['square', 'forward', 'main', 'reset_handler']);
    assert.deepEqual([left.line, left.presentationHint], [lineOf(STEPS, 'tail'), 'subtle']);
    assert.equal(await client.number('n', left.id), n);
    await client.go('stepOut');
    assert.equal((await client.top()).name, 'main');
  });

  it('returns from a callback through the library to the caller that has source', async () => {
    const client = await stoppedAt('library');
    await client.breakAt(STEPS, 'squared');
    await client.go('continue');
    assert.deepEqual(await client.names(), ['square', 'apply', 'main', 'reset_handler']);
    await client.go('next');
    await client.go('next');
    assert.equal((await client.top()).name, 'main');
  });

  it('stops in a handler that hits a breakpoint during a step, and takes its return as a step', async () => {
    const client = await stoppedAt('loop');
    await client.breakAt(STEPS, 'tick');
    assert.equal((await client.go('next')).reason, 'breakpoint');
    await client.breakAt(STEPS);
    assert.deepEqual(await client.names(), ['systick_handler', '<SysTick exception>', 'main', 'reset_handler']);
    const interrupted = (await client.stack())[2].instructionPointerReference;
    await client.go('stepOut');
    assert.equal((await client.top()).instructionPointerReference, interrupted);
    await client.go('stepBack');
    assert.equal((await client.top()).name, 'systick_handler');
    await client.go('next');
    assert.equal((await client.top()).instructionPointerReference, interrupted);
  });

  it('keeps time still while stopped', async () => {
    const client = await stoppedAt('loop', 'steps', { realtime: true });
    const cycles = await client.value('$cycles');
    await new Promise((resolve) => setTimeout(resolve, 20));
    assert.equal(await client.value('$cycles'), cycles);
  });

  it('steps by instruction, into or over a call', async () => {
    const client = await stoppedAt('call');
    await client.go('stepIn', BY_INSTRUCTION);
    const call = await client.number('$pc');
    await client.go('stepIn', BY_INSTRUCTION);
    assert.equal(await client.number('$pc'), await client.number('(unsigned)&square & ~1'));
    await client.go('stepBack', BY_INSTRUCTION);
    await client.go('next', BY_INSTRUCTION);
    assert.deepEqual([await client.number('$pc'), await client.number('$r0')], [call + 4, 25]);
  });

  it('steps code without lines by instruction', async () => {
    const client = await launch({ executable: imageOf('steps'), runToEntryPoint: 'apply' });
    await client.go('configurationDone');
    const start = await client.number('$pc');
    await client.go('next');
    assert.equal(await client.number('$pc'), start + 2);
    assert.equal((await client.top()).source, undefined);
  });

  it('can pause a step that does not end', async () => {
    const client = await stoppedAt('loop');
    await client.value('turns = 0xffffffff');
    await client.ask('next', { threadId: 1 });
    assert.equal((await client.go('pause')).reason, 'pause');
    assert.ok((await client.names()).includes('main'));
  });

  it('refuses to step out of the outermost frame', async () => {
    const client = await launch({ executable: imageOf('steps'), breakAfterReset: true });
    await client.go('configurationDone');
    await assert.rejects(client.ask('stepOut', { threadId: 1 }), /outermost frame/);
  });

  it('jumps to a line without running those before it', async () => {
    const client = await stoppedAt('call');
    const { targets } = await client.ask('gotoTargets', { source: { path: STEPS }, line: lineOf(STEPS, 'done') });
    assert.equal((await client.go('goto', { targetId: targets[0].id })).reason, 'goto');
    assert.equal((await client.go('continue')).exitCode, 5);
    assert.equal(client.output(), 'done\n');
  });
});
