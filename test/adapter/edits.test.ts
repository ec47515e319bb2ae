import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import path from 'node:path';
import { scratch } from '../support/cli';
import { closeClients, launch, lineOf } from '../support/dap';
import { imageOf, sourceOf } from './firmware';

const ORIGINAL = readFileSync(sourceOf('rebuilt'), 'utf8');

/** A folder with a source and its image, in which a session stands at `main`. */
async function project(keys = {}, files = {}) {
  const cwd = scratch({ 'rebuilt.c': ORIGINAL, ...files });
  const [source, image] = ['rebuilt.c', 'app.elf'].map((name) => path.join(cwd, name));
  // Not a copy, which on Windows would keep the time of the original.
  const build = (name) => writeFileSync(image, readFileSync(imageOf(name)));
  build('rebuilt');
  const client = await launch({ cwd, executable: 'app.elf', board: 'bare', runToEntryPoint: 'main', ...keys });
  await client.go('configurationDone');
  const save = async (text, ...markers) => {
    writeFileSync(source, text);
    const breakpoints = markers.map((marker) => ({ line: lineOf(source, marker) }));
    return (await client.ask('setBreakpoints', { source: { path: source }, breakpoints, sourceModified: true }))
      .breakpoints;
  };
  return { cwd, source, image, build, client, save };
}

const summary = ({ verified, line }) => [verified, line];

describe('a source that is edited during a session', () => {
  afterEach(closeClients);

  it('keeps a breakpoint on its statement through several saves, and shows the stop there', async () => {
    const { client, source, save } = await project();
    const [{ line }] = await client.breakAt(source, 'calls');
    assert.deepEqual((await save(`\n\n${ORIGINAL}`, 'calls')).map(summary), [[true, line + 2]]);
    assert.deepEqual((await save(`\n\n\n${ORIGINAL}`, 'calls')).map(summary), [[true, line + 3]]);
    await client.go('continue');
    const top = await client.top();
    assert.deepEqual([top.name, top.line], ['first', line + 3]);
    const { targets } = await client.ask('gotoTargets', { source: { path: source }, line: line + 3 });
    assert.equal(targets[0].instructionPointerReference, top.instructionPointerReference);
    const near = await client.ask('breakpointLocations', { source: { path: source }, line, endLine: line + 3 });
    assert.deepEqual(near.breakpoints, [{ line: line + 1 }, { line: line + 3 }]);
  });

  it('puts a breakpoint right when the file catches up with the lines that the editor has sent', async () => {
    const { client, source } = await project();
    const [{ line }] = await client.breakAt(source, 'calls');
    writeFileSync(source, `\n${ORIGINAL}`);
    const ahead = { source: { path: source }, breakpoints: [{ line: line + 3 }], sourceModified: true };
    assert.deepEqual((await client.ask('setBreakpoints', ahead)).breakpoints.map(summary), [[true, line + 3]]);
    writeFileSync(source, `\n\n\n${ORIGINAL}`);
    await client.go('continue');
    assert.deepEqual([(await client.top()).name, (await client.top()).line], ['first', line + 3]);
  });

  it('refuses a line that is new or changed, also after a restart with no build', async () => {
    const { client, source, save } = await project();
    await client.breakAt(source, 'calls');
    const edited = ORIGINAL.replace('calls++;', 'first(); /* @new */\n  calls--;');
    const results = await save(edited, 'new', 'calls', 'limit');
    assert.deepEqual(
      results.map(summary),
      ['new', 'calls', 'limit'].map((marker) => [marker === 'limit', lineOf(source, marker)]),
    );
    assert.match(results[0].message, /rebuilt.c has been edited.*Build and restart/);
    await client.go('restart');
    await client.go('continue');
    assert.deepEqual([(await client.top()).name, (await client.top()).line], ['second', lineOf(source, 'limit')]);
  });

  it('takes the lines as they are once the file has been built', async () => {
    const { client, source, save, build } = await project();
    await client.breakAt(source, 'limit');
    await save(`\n${ORIGINAL}`, 'limit');
    await save(ORIGINAL, 'calls');
    build('rebuilt-later');
    await client.go('restart');
    await client.go('continue');
    assert.equal((await client.top()).line, lineOf(source, 'calls'));
  });

  it('trusts no line of a file whose edit it cannot see', async () => {
    const { client, source } = await project();
    const [{ line }] = await client.breakAt(source, 'calls');
    const moved = { source: { path: source }, breakpoints: [{ line: line + 2 }], sourceModified: true };
    assert.deepEqual((await client.ask('setBreakpoints', moved)).breakpoints.map(summary), [[false, line + 2]]);
    assert.equal((await client.go('continue')).exitCode, 0);
  });

  it('does not move a breakpoint in a file that was newer than the firmware from the start', async () => {
    const { cwd, source, image } = await project();
    utimesSync(image, 1e9, 1e9);
    const client = await launch({ cwd, executable: 'app.elf' });
    const blank = lineOf(source, 'hidden') - 2;
    assert.deepEqual((await client.breakAt(source, blank)).map(summary), [[true, blank]]);
  });

  it("follows a script's lines too", async () => {
    const text = 'wait 1us\nprint "one"\nprint "two"\n';
    const { client, cwd } = await project({ script: 'a.lm3s', stopOnScriptEntry: true }, { 'a.lm3s': text });
    const script = path.join(cwd, 'a.lm3s');
    writeFileSync(script, `print "new"\n${text}`);
    assert.deepEqual((await client.breakAt(script, 1, 3)).map(summary), [
      [false, 1],
      [true, 3],
    ]);
    await client.go('continue');
    const [{ name, line }] = await client.stack(2);
    assert.deepEqual([name, line], ['print "one"', 3]);
  });
});

describe('a rebuild', () => {
  afterEach(closeClients);

  it('earns an offer to restart', async () => {
    const { client, build } = await project();
    build('rebuilt-later');
    const { body } = await client.waitForEvent('lm3s/alert');
    assert.deepEqual([body.offersRestart, /^app.elf has changed/.test(body.message)], [true, true]);
  });

  for (const [name, shown, marker] of [
    ['state.limit', 'state.limit', 'limit'],
    ['hidden', 'hidden', 'hidden'],
    ['calls', 'first::calls', 'calls'],
  ]) {
    it(`takes a data breakpoint on ${name} to its new address`, async () => {
      const { client, source, build } = await project();
      await client.breakAt(source, 'calls');
      await client.go('continue');
      await client.breakAt(source);
      const { dataId, canPersist } = await client.ask('dataBreakpointInfo', { name, frameId: (await client.top()).id });
      assert.ok(canPersist);
      await client.ask('setDataBreakpoints', { breakpoints: [{ dataId }] });
      build('rebuilt-later');
      await client.go('restart');
      const { text } = await client.go('continue');
      assert.match(text, new RegExp(`${shown}.*rebuilt.c:${lineOf(source, marker)}\\b`));
    });
  }

  it('drops a data breakpoint that was found through a pointer, and says so', async () => {
    const { client, build } = await project();
    const { dataId, canPersist } = await client.ask('dataBreakpointInfo', { name: 'current->limit' });
    assert.equal(canPersist, false);
    await client.ask('setDataBreakpoints', { breakpoints: [{ dataId }] });
    await client.go('restart');
    assert.equal(client.bodies('breakpoint').at(-1).breakpoint.verified, true);
    build('rebuilt-later');
    await client.go('restart');
    assert.match(client.bodies('breakpoint').at(-1).breakpoint.message, /current->limit.*earlier build/);
    assert.equal((await client.go('continue')).exitCode, 0);
  });
});

describe('a restart that fails', () => {
  afterEach(closeClients);

  for (const [what, damage, cause] of [
    ['the image has gone', ({ image }) => rmSync(image), /app.elf: there is no such file/],
    ['the image is cut short', ({ image }) => writeFileSync(image, readFileSync(image).subarray(0, 99)), /app.elf/],
    ['the script has a mistake', ({ cwd }) => writeFileSync(path.join(cwd, 'a.lm3s'), 'wiat 1s'), /a.lm3s:1/],
  ]) {
    it(`keeps the old machine when ${what}`, async () => {
      const rig = await project({ script: 'a.lm3s', state: 'chip.state' }, { 'a.lm3s': 'wait 1s' });
      damage(rig);
      await assert.rejects(rig.client.ask('restart'), cause);
      assert.equal(existsSync(path.join(rig.cwd, 'chip.state')), false);
      await rig.client.go('stepIn');
      assert.equal((await rig.client.top()).name, 'first');
    });
  }

  it('is an alert, and no error response, for a client that shows alerts', async () => {
    const { client, image } = await project({ __alerts: true });
    rmSync(image);
    await client.ask('restart');
    assert.match(client.bodies('lm3s/alert')[0].message, /^Not restarted.*app.elf/);
    assert.equal((await client.top()).name, 'main');
  });

  it('ends the session if the old machine has had to go', async () => {
    const { client, cwd } = await project();
    const server = createServer().listen(0, '127.0.0.1');
    await once(server, 'listening');
    const again = { cwd, executable: 'app.elf', uart0: `tcp:${server.address().port}` };
    const refusal = assert.rejects(client.ask('restart', { arguments: again }), /Restart failed.*in use/);
    await Promise.all([refusal, client.waitForEvent('terminated')]).finally(() => server.close());
  });
});

describe('a source that is found by its name alone', () => {
  afterEach(closeClients);

  async function stopIn(text) {
    // The image must be the newer file, and a copy keeps its old time on Windows.
    const cwd = scratch({ 'mine/rebuilt.c': text, 'foreign.elf': readFileSync(imageOf('rebuilt')) });
    const client = await launch({ cwd, executable: 'foreign.elf', runToEntryPoint: 'main' });
    await client.go('configurationDone');
    const file = path.join(cwd, 'mine/rebuilt.c');
    const isOpened = (await client.top()).source.path === file;
    return { client, file, isOpened, alerts: client.bodies('lm3s/alert').map(({ message }) => message) };
  }

  it("is not opened, nor given breakpoints, if it lacks the firmware's functions", async () => {
    const { client, file, isOpened, alerts } = await stopIn('int main(void) {\n}\n'.padEnd(60, '\n'));
    assert.equal(isOpened, false);
    assert.match(alerts.join(), /only its name in common.*not used/);
    assert.equal((await client.breakAt(file, 12))[0].verified, false);
  });

  it('is opened with a warning if it has them on other lines', async () => {
    const { isOpened, alerts } = await stopIn('\n'.repeat(30) + ORIGINAL);
    assert.deepEqual([isOpened, /on other lines/.test(alerts.join())], [true, true]);
  });

  it('is opened with a note if it has them where the firmware says', async () => {
    const { client, isOpened, alerts } = await stopIn(ORIGINAL);
    assert.deepEqual([isOpened, alerts], [true, []]);
    assert.match(client.output('console'), /by its name alone/);
  });
});
