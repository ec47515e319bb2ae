import { InputError } from '../engine';
import { problemsOf } from '../script/problem';
import type { ClientOptions } from './protocol';
import type { Topic } from './adapter';

/** Tells the client how the launch's script would have fared under `lm3s-sim test`. */
export const testVerdict: Topic = (adapter) => {
  adapter.onLaunch.add(({ session: { script } }) => {
    script?.runner.onResult.add((result) => {
      if (result.typed) return;
      const { failure, problem } = script.verdict({ ...script.endReason, ...result });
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
