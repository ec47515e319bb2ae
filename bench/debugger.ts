import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from '../test/support/dap';
import { build, CLI, median, PAIRS, report, simulate } from './tools';

const FOR_EVER = 2_000_000_000;

/** A client of the real adapter, in a process of its own. */
class Session extends Client {
  constructor() {
    const adapter = spawn(process.execPath, [CLI, 'dap'], { stdio: ['pipe', 'pipe', 'inherit'] });
    super({ input: adapter.stdin, output: adapter.stdout });
    this.schedule = `/proc/${adapter.pid}/schedstat`;
    this.served = once(adapter, 'exit');
  }

  async stopAtMain(executable) {
    await this.open({ executable, runToEntryPoint: 'main' });
    await this.go('configurationDone');
    return this;
  }

  /** What an editor asks at every stop. */
  async look() {
    await this.ask('threads');
    const [{ id }] = await this.stack();
    await this.children(await this.scope('Locals', id));
  }

  /** Milliseconds by the wall clock and, on Linux, of the adapter's main thread, which a busy host disturbs less. */
  async time(work) {
    const cpu = () => (existsSync(this.schedule) ? parseInt(readFileSync(this.schedule, 'utf8')) / 1e6 : NaN);
    const before = { wall: performance.now(), cpu: cpu() };
    await work();
    return { wall: performance.now() - before.wall, cpu: cpu() - before.cpu };
  }
}

export async function times(count, measure) {
  const results = [];
  while (results.length < count) results.push(await measure(results.length));
  return results;
}

export async function inSession(work) {
  const session = new Session();
  try {
    return await work(session);
  } finally {
    await session.close();
  }
}

const worst = (values) => Math.max(...values);

export function reportDelay(what, samples, atMost = 0, pick = median) {
  const [wall, cpu] = ['wall', 'cpu'].map((kind) => pick(samples.map((each) => each[kind])));
  report(what, wall, 'ms', atMost ? { atMost } : {}, Number.isNaN(cpu) ? '' : `${cpu.toFixed(1)} ms of CPU`);
}

const stepAndLook = (session, command) => session.time(() => session.go(command).then(() => session.look()));

async function pauses(image) {
  return inSession(async (session) => {
    await session.stopAtMain(image);
    return times(10 * PAIRS, async (index) => {
      await session.ask('continue', { threadId: 1 });
      await sleep(5 + (index % 8) * 7);
      return session.time(() => session.go('pause'));
    });
  });
}

async function stepsBack(image) {
  return inSession(async (session) => {
    await session.stopAtMain(image);
    await session.ask('continue', { threadId: 1 });
    while ((await session.number('$time')) < 60) await sleep(100);
    await session.go('pause');
    await session.look();
    return times(20, () => stepAndLook(session, 'stepBack'));
  });
}

const breakOn = (session, addresses) =>
  session.ask('setInstructionBreakpoints', { breakpoints: addresses.map((each) => ({ instructionReference: each })) });

/** Twenty instructions, spread over the program, that a run never reaches. */
async function unreached(image) {
  const listing = execFileSync('arm-none-eabi-objdump', ['-d', image], { encoding: 'utf8', maxBuffer: 2 ** 26 });
  const spread = (list, count) => Array.from({ length: count }, (_, i) => list[Math.floor((i * list.length) / count)]);
  const loads = [...listing.matchAll(/^ +(\w+):.*\tldr/gm)].map(([, address]) => `0x${address}`);
  let left = spread(loads, 60);
  await inSession(async (session) => {
    await session.stopAtMain(image);
    for (;;) {
      await breakOn(session, left);
      if ('exitCode' in (await session.go('continue'))) return;
      const pc = await session.number('$pc');
      left = left.filter((address) => Number(address) !== pc);
    }
  });
  if (left.length < 20) throw new Error(`Only ${left.length} of the instructions that were tried are never reached.`);
  return spread(left, 20);
}

/** From main to the exit, so that neither side counts its start-up. */
async function reportSpeed(what, [image, empty], atLeast, prepare) {
  const shares = await times(PAIRS, async () => {
    const { wall } = await inSession(async (session) => {
      await prepare(await session.stopAtMain(image));
      return session.time(async () => {
        const end = await session.go('continue');
        if (end.exitCode !== 0) throw new Error(`${what}: the run ended with ${JSON.stringify(end)}.`);
      });
    });
    return (100 * (simulate(image).seconds - simulate(empty).seconds)) / (wall / 1e3);
  });
  report(what, median(shares), '% of run', { atLeast });
}

async function watchWrites(session, name) {
  const { dataId, description } = await session.ask('dataBreakpointInfo', { name });
  if (!dataId) throw new Error(description);
  await session.ask('setDataBreakpoints', { breakpoints: [{ dataId, accessType: 'write' }] });
}

export async function debuggerDelays() {
  const [library, integer] = ['library', 'integer'].map((name) => build(name, FOR_EVER));
  const launches = await times(PAIRS, () =>
    inSession((session) => session.time(() => session.stopAtMain(library).then(() => session.look()))),
  );
  reportDelay('Launch to first stop', launches, 500);

  const steps = await inSession(async (session) => {
    await session.stopAtMain(library);
    return times(100, (index) => stepAndLook(session, index % 3 ? 'next' : 'stepIn'));
  });
  reportDelay('A step, with its stack and locals', steps, 10);
  reportDelay('A pause, the longest', await pauses(library), 50, worst);
  reportDelay(
    'A pause while all flash is translated, the longest',
    await pauses(build('full-flash', 2 ** 30)),
    50,
    worst,
  );

  const back = await times(PAIRS, () => stepsBack(integer));
  const firsts = back.map(([first]) => first);
  reportDelay('The first step back after a simulated minute', firsts, 50);
  reportDelay('The steps back that follow', back.flat(), 50);
}

export async function debuggerSpeed() {
  const library = [20_000, 0].map((rounds) => build('library', rounds));
  const integer = [40_000, 0].map((rounds) => build('integer', rounds));
  const addresses = await unreached(library[0]);
  await reportSpeed('History on, integer kernels', integer, 80, () => {});
  await reportSpeed('History and 20 breakpoints, library code', library, 80, (session) => breakOn(session, addresses));
  for (const [what, name] of [
    ['context switches', 'switching'],
    ['bit-banging', 'bitbang'],
  ]) {
    const images = [name === 'switching' ? 5e6 : 2e7, 0].map((rounds) => build(name, rounds));
    await reportSpeed(`History on, ${what}`, images, 80, () => {});
    await reportSpeed(`A data breakpoint, ${what}`, images, 50, (session) => watchWrites(session, '0x20008000'));
  }
  await reportSpeed('A data breakpoint, integer kernels', integer, 50, (session) => watchWrites(session, '0x20008000'));
  await reportSpeed('A data breakpoint, library code', library, 50, (session) =>
    watchWrites(session, '*(int *)&__malloc_trim_threshold'),
  );
}
