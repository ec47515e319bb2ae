import { vendorImages } from '../test/corpus/vendor';
import { median, report, simulate } from './tools';

const SECONDS = 3;

/** How much faster than real time the first seconds of each image run, with all of its translating. */
export function vendorExamples() {
  const speeds = vendorImages().map(({ program, toolchain, elf }) => {
    const { errors } = simulate(elf, '--for', `${SECONDS}s`, '--stats');
    return { name: `${program} by ${toolchain}`, speed: Number(/(\S+) times real time/.exec(errors)[1]) };
  });
  if (speeds.length === 0) return console.log('  Skipped: set LM3S_VENDOR to the root of a StellarisWare checkout.');
  const [slowest] = speeds.toSorted((a, b) => a.speed - b.speed);
  report(`The slowest of ${speeds.length} images`, slowest.speed, '× real time', { atLeast: 1 }, slowest.name);
  report('Their median', median(speeds.map(({ speed }) => speed)), '× real time');
}
