import { setTimeout as sleep } from 'node:timers/promises';

/** Long, because a machine that runs other jobs is slow. A test that passes never waits it out. */
export const PATIENCE_MS = Number(process.env.LM3S_PATIENCE_MS ?? 60_000);

/** Asks again and again until the answer is truthy, and returns it. */
export async function until<T>(what: string, ask: () => T | PromiseLike<T>, patience = PATIENCE_MS) {
  for (const end = Date.now() + patience; Date.now() < end; await sleep(100)) {
    const answer = await ask();
    if (answer) return answer;
  }
  throw new Error(`Waited in vain for ${what}.`);
}
