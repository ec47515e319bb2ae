import { InputError } from '../engine/input-error';
import { problemsOf } from '../script/problem';
import type { ClientOptions } from './protocol';
import type { Topic } from './adapter';

/** Tells the client how the launch's script would have fared under `lm3s-sim test`. */
export const testVerdict: Topic = (adapter) => {
  adapter.onLaunch.add(({ session: { script, semihosting, machine, options } }) => {
    let status = 0;
    let isLockedUp = false;
    semihosting.onExit.add((given) => (status = given));
    machine.cpu.hooks.onFault.add(({ locksUp }) => (isLockedUp ||= locksUp));
    machine.cpu.hooks.onReset.add(() => ([status, isLockedUp] = [0, false]));
    script?.runner.onResult.add(({ typed, failure, problem }) => {
      if (typed) return;
      if (isLockedUp) problem ??= { message: 'the CPU locked up.' };
      if (status !== 0 && !script.expectedExit) problem ??= { message: `the firmware exited with status ${status}.` };
      failure ??= problem && `${options.script}: ${problem.message}`;
      adapter.client.emit('lm3s/testEnded', { failure, problems: problem && [problem] });
    });
  });
  return {
    async launch(args, next) {
      try {
        await next(args);
      } catch (error) {
        const isTest = (args as ClientOptions).__test !== undefined;
        if (isTest && error instanceof InputError)
          adapter.client.emit('lm3s/testRefused', { message: error.message, problems: problemsOf(error) });
        throw error;
      }
    },
  };
};
