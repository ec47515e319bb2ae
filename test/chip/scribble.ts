import fc from 'fast-check';
import { fuzz } from '../support/fuzz';

/** Opens every gate, and writes seeded values to the writable registers of the blocks, while time passes. */
export function scribble(rig, blocks, seed, afterEach = () => undefined) {
  const value = fc.oneof(fc.integer(), fc.nat(15), fc.constant(-1), fc.nat(0xffff));
  const registers = blocks.flatMap((block) =>
    Object.values(block.table).flatMap(({ offset, access }) => (access === 'ro' ? [] : { block, offset })),
  );
  for (const gates of ['RCGC0', 'RCGC1', 'RCGC2']) rig.write(`SYSCTL.${gates}`, -1);
  const writes = fc.sample(fc.tuple(fc.noBias(fc.nat()), value, fc.nat(200)), fuzz(seed, 4 * registers.length));
  for (const [index, word, cycles] of writes) {
    const { block, offset } = registers[index % registers.length];
    block.write(offset, word);
    rig.advance(cycles);
    afterEach();
  }
}
