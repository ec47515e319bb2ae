import { PassThrough, Writable } from 'node:stream';
import { SECOND } from '../../src/engine/clock';
import { openSession } from '../../src/host/open';
import { scratch } from './cli';

// The host loads much by import(), which the CommonJS hook does not see.
const esmHook = import('tsx/esm');

/** A simulation in a scratch folder with `files` in it, whose terminals, notices and script results are collected. */
export async function simulate(options, files = {}) {
  await esmHook;
  const rig = { cwd: scratch(files), input: new PassThrough(), output: '', notices: [], warnings: [], results: [] };
  const output = new Writable({
    write(chunk, _encoding, done) {
      rig.output += chunk;
      done();
    },
  });
  const session = await openSession(
    { cwd: rig.cwd, ...options },
    {
      terminal: () => ({ input: rig.input, output }),
      notice: (line) => rig.notices.push(line),
      warning: (warning) => rig.warnings.push(warning),
      takesCommands: true,
    },
  );
  const { machine, script } = session;
  script.runner.onResult.add((result) => {
    rig.results.push({ ...result, time: machine.clock.time });
    machine.cpu.hooks.halt(rig);
  });
  return Object.assign(rig, { session, machine, runner: script.runner });
}

/** Runs a script beside an image to its end, and gives its result with the time of it. */
export async function runScript(image, text, files = {}) {
  const rig = await simulate({ images: [image], script: 'test.lm3s' }, { 'test.lm3s': text, ...files });
  rig.machine.run({ time: 10 * SECOND });
  await rig.session.finish();
  if (rig.results.length !== 1) throw new Error('The script did not end.');
  return Object.assign(rig, rig.results[0]);
}
