import { statSync } from 'node:fs';
import path from 'node:path';
import { attempt, stampOf } from '../host/files';
import type { Topic } from './adapter';

function builtStamp(file: string): string | undefined {
  const stats = attempt(() => statSync(file));
  return stats?.isFile() && stats.size > 0 ? stampOf(stats) : undefined;
}

/** Offers a restart when a file that the launch has read changes on disk. */
export const rebuilds: Topic = (adapter) => {
  adapter.onLaunch.add(({ session, onPollFiles }) => {
    const { firmware, elfFiles, transientElfFiles, options } = session;
    const names = [...firmware.images, ...elfFiles, ...transientElfFiles].map(({ name }) => name);
    if (options.script) names.push(options.script);
    const files = [...new Set(names.map((name) => session.files.resolve(name)))];
    let told = files.map(builtStamp);
    let last = told;
    onPollFiles.add(() => {
      const [before, now] = [last, (last = files.map(builtStamp))];
      // A file that is missing, or still growing, belongs to a build that has not finished.
      if (now.some((stamp, index) => stamp !== before[index] || (told[index] && !stamp))) return;
      const changed = files.filter((_, index) => now[index] !== told[index]).map((file) => path.basename(file));
      told = now;
      if (changed.length === 0) return;
      const message = `${changed.join(' and ')} ${changed.length > 1 ? 'have' : 'has'} changed on disk. Restart to run what is there now.`;
      adapter.client.alert({ severity: 'information', message, offersRestart: true });
    });
  });
  return {};
};
