import { readFileSync } from 'node:fs';
import { parseElf } from '../../src/formats/image/elf';
import { openSymbols } from '../../src/symbols/symbols';
import { firmwarePath, testFirmware } from '../support/machine';

const opened = new Map();

/** A machine with one of the debugger's test programs in it, and its symbols. */
export async function program(name) {
  const file = firmwarePath(`debugger/${name}`);
  if (!opened.has(name)) opened.set(name, await openSymbols([parseElf(readFileSync(file), file)], () => undefined));
  return { machine: testFirmware(`debugger/${name}`).machine, symbols: opened.get(name) };
}

/** Runs a resume action to its end, or pauses it after so many cycles. */
export function follow(debug, action, cycles = Infinity) {
  const limit = { cycle: debug.machine.clock.cycle + cycles };
  debug.resume(action);
  for (;;) {
    const halt = debug.advance(limit);
    if (halt) return halt;
    if (!debug.isRewinding && debug.machine.clock.cycle >= limit.cycle) return debug.pause();
  }
}
