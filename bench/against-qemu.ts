import assert from 'node:assert/strict';
import { build, median, qemu, repeated, report, simulate } from './tools';

const QEMU_SECONDS = 2.3;

const WORKLOADS = [
  { what: 'Integer kernels', name: 'integer', rounds: 8000, atLeast: 1.2 },
  { what: 'Integer kernels at -O0', name: 'integer', rounds: 3000, atLeast: 1.2, optimisation: '-O0' },
  { what: 'Library code', name: 'library', rounds: 6000, atLeast: 1 },
  { what: 'Context switches', name: 'switching', rounds: 100_000, atLeast: 3 },
  { what: 'Bit-banging GPIO', name: 'bitbang', rounds: 300_000, atLeast: 2 },
];

/** A build that keeps QEMU busy for a little over two seconds on this host. A longer run would flatter us. */
function sized({ name, rounds, optimisation }) {
  for (let attempt = 0; ; attempt++) {
    const image = build(name, rounds, optimisation);
    const seconds = Math.min(qemu(image).seconds, qemu(image).seconds);
    if (Math.abs(seconds - QEMU_SECONDS) < 0.25 || attempt === 5) return image;
    rounds = Math.ceil((rounds * QEMU_SECONDS) / seconds);
  }
}

export function againstQemu() {
  for (const workload of WORKLOADS) {
    const image = sized(workload);
    const pairs = repeated(() => ({ theirs: qemu(image), ours: simulate(image) }));
    for (const { theirs, ours } of pairs) assert.equal(ours.checksum, theirs.checksum ?? 'a checksum from QEMU');
    const seconds = (side) => median(pairs.map((pair) => pair[side].seconds)).toFixed(2);
    const ratio = median(pairs.map(({ theirs, ours }) => theirs.seconds / ours.seconds));
    report(
      workload.what,
      ratio,
      '× QEMU',
      { atLeast: workload.atLeast },
      `${seconds('ours')} s against ${seconds('theirs')} s`,
    );
  }
}
