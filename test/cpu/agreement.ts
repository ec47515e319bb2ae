import assert from 'node:assert/strict';

/** Goes on past every stop, and gives the state. */
export function runTo(machine, cycle, slice = () => cycle) {
  while (machine.clock.cycle < cycle) machine.run({ cycle: Math.min(cycle, machine.clock.cycle + slice()) });
  return machine.save().parts;
}

export function assertSameState(actual, expected, how) {
  for (const part of Object.keys(expected))
    assert.deepEqual(actual[part], expected[part], `${part} differs when ${how}`);
}
