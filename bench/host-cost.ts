import { build, median, repeated, report, simulate, simulateWithUsage, timed } from './tools';

const HOUR_IN_TICKS = 3_600_000;

/** What a longer run costs beyond a shorter one, so that start-up is left out. */
function shareOfCore(image) {
  const [short, long] = ['1s', '5s'].map((time) => simulateWithUsage(image, '--realtime', '--for', time));
  return (100 * (long.cpuSeconds - short.cpuSeconds)) / (long.seconds - short.seconds);
}

export function hostCost() {
  const asleep = build('asleep', HOUR_IN_TICKS);
  const hours = repeated(() => simulateWithUsage(asleep));
  report('Asleep under a 1 kHz tick', 3600 / median(hours.map(({ seconds }) => seconds)), '× real time', {
    atLeast: 300,
  });
  report('In real time, asleep', shareOfCore(asleep), '% of a core', { atMost: 5 });
  report('In real time, polling a UART', shareOfCore(build('polling', 0)), '% of a core', { atMost: 50 });
  const stream = build('ssi-stream', 0);
  const streaming = median(repeated(() => simulate(stream, '--for', '3s').seconds));
  report('An SSI link kept full at 12.5 MHz', 3 / streaming, '× real time');

  const [plain, guarded] = ['integer', 'with-mpu'].map((name) => build(name, 40_000));
  const shares = repeated(() => (100 * simulate(plain).seconds) / simulate(guarded).seconds);
  report('With the MPU on', median(shares), '% of the speed', { atLeast: 50 });

  const tiny = build('tiny', 0);
  const extras = [1, 2, 3].flatMap(() =>
    repeated(() => simulate(tiny).seconds - timed(process.execPath, ['-e', '0']).seconds),
  );
  report('A tiny image, beyond an empty Node process', 1e3 * median(extras), 'ms', { atMost: 100 });

  const afterMinutes = simulateWithUsage(asleep, '--for', '600s').megabytes.toFixed(0);
  report(
    'Peak memory, a simulated hour',
    hours[0].megabytes,
    'MB',
    { atMost: 200 },
    `${afterMinutes} MB after ten minutes`,
  );
  report('Peak memory, library code', simulateWithUsage(build('library', 20_000)).megabytes, 'MB', { atMost: 200 });
  report('Peak memory, flash full of hot code', simulateWithUsage(build('full-flash', 10_000)).megabytes, 'MB', {
    atMost: 200,
  });
}
