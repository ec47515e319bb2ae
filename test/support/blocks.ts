import assert from 'node:assert/strict';
import fc from 'fast-check';
import { fuzz } from './fuzz';
import { idleChip } from './machine';

/** An idle chip with one block clocked and some pins routed. `set` and `get` take registers of that block. */
export function chipWith(block, pins = [], options = {}) {
  const rig = idleChip(options);
  rig.enable(block);
  rig.route(...pins);
  rig.advance(10);
  return {
    ...rig,
    get: (register) => rig.read(`${block}.${register}`),
    set(values) {
      for (const [register, value] of Object.entries(values)) rig.write(`${block}.${register}`, value);
    },
    pin: (name) => rig.chip.pins.get(name),
    /** Cycles from now to the next event of the whole machine. */
    idleCycles: () => rig.machine.engine.scheduler.nextCycle - rig.machine.clock.cycle,
  };
}

/** Collects a pin's edges as [cycles from now, level]. */
export function edgesOf({ machine, chip }, pinName) {
  const edges = [];
  const start = machine.clock.cycle;
  chip.pins.get(pinName).watch({ changed: (level) => edges.push([machine.clock.cycle - start, level]) });
  return edges;
}

/** Collects ADC triggers as [cycles from now, source]. */
export function triggersOf({ machine, chip }) {
  const triggers = [];
  const start = machine.clock.cycle;
  chip.context.adcTrigger.add((source) => triggers.push([machine.clock.cycle - start, source]));
  return triggers;
}

/** Checks that `read` gives `before` until the last of these cycles, and `after` then. */
export function assertChangesAfter(rig, cycles, read, before, after) {
  rig.advance(cycles - 1);
  assert.equal(read(), before, 'a cycle before');
  rig.advance(1);
  assert.equal(read(), after);
}

/** Checks that `activity` changes the state, and in the same way after a restore. */
export function assertReplays({ machine }, activity) {
  const start = machine.save();
  activity();
  const end = machine.save().parts;
  assert.notDeepEqual(end, start.parts);
  machine.restore(start);
  activity();
  assert.deepEqual(machine.save().parts, end);
}

/** Writes seeded random values all over a block while time passes. Nothing may throw, and peeking changes nothing. */
export function writeAtRandom(rig, blockName, between = () => {}) {
  const block = rig.chip.blocks.find(({ name }) => name === blockName);
  const registers = Object.values(block.table).map(({ offset }) => block.base + offset);
  const value = fc.oneof(fc.nat(15), fc.nat(0xfff), fc.noBias(fc.integer()));
  const steps = fc.tuple(fc.noBias(fc.constantFrom(...registers)), value, fc.nat(30));
  for (const [address, written, cycles] of fc.sample(steps, fuzz(8962, 2000))) {
    rig.write(address, written);
    between(written);
    rig.advance(cycles);
    rig.read(address);
  }
  rig.advance(1000);
  const before = rig.machine.save().parts;
  for (const address of registers) block.peek(address - block.base);
  assert.doesNotMatch(block.summary(), /NaN|undefined/);
  assert.deepEqual(rig.machine.save().parts, before);
}

/**
 * Plays random writes and waits to two chips, of which one has its pins watched, and compares what `observe` sees.
 * A step of `steps` is [register, value, cycles].
 */
export function assertWatchingChangesNothing(makeChip, pins, steps, observe) {
  const [watched, lazy] = [makeChip(), makeChip()];
  const levels = pins.map((name) => watched.pin(name).level);
  pins.forEach((name, n) => watched.pin(name).watch({ changed: (level) => (levels[n] = level) }));
  for (const [register, value, cycles] of fc.sample(steps, fuzz(3, 2500))) {
    for (const rig of [watched, lazy]) {
      rig.set({ [register]: value });
      rig.advance(cycles);
    }
    const sampled = pins.map((name) => lazy.pin(name).level);
    assert.deepEqual([sampled, observe(lazy)], [levels, observe(watched)], `at cycle ${lazy.machine.clock.cycle}`);
  }
  assert.ok(pins.some((name) => lazy.pin(name).alternateFunction.isLazy));
}
