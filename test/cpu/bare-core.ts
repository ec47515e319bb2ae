import { Machine } from '../../src/machine/machine';
import { encode } from '../support/encodings';
import { halfwordBytes, STACK_TOP, warningsOf, wordBytes } from '../support/machine';

export const MAIN = 0x200;
export const DATA = 0x20001000;
export const handlerOf = (exception) => 0x1000 + 0x40 * exception;

export const [NOP, WFE, WFI, SEV] = [0, 2, 3, 4].map((i) => encode('hint', { i }));
export const RETURN = encode('bx', { m: 14 });
export const SPIN = encode('b', { i: -2 });
export const UNDEFINED = encode('udf');
export const countIn = (d) => encode('add immediate8', { d, i: 1 });

const SHARED_OPTIONS = { board: 'bare', interpret: true };

/** A core that runs `main` and then spins. A handler that is not given returns at once. */
export function bareCore(main, { handlers = {}, registers = {}, options = SHARED_OPTIONS } = {}) {
  const machine = new Machine(options);
  const exceptions = Array.from({ length: 58 }, (_, i) => i + 2);
  machine.load(0, wordBytes(STACK_TOP, MAIN | 1, ...exceptions.map((exception) => handlerOf(exception) | 1)));
  machine.load(MAIN, halfwordBytes(...main.flat(), ...SPIN));
  for (const exception of exceptions)
    machine.load(handlerOf(exception), halfwordBytes(...(handlers[exception] ?? []).flat(), ...RETURN));
  machine.powerOn();
  const { cpu, clock } = machine;
  for (const [name, value] of Object.entries(registers)) cpu.registers.write(name, value);

  const addressOf = (register) => {
    if (typeof register === 'number') return register | 0;
    const block = cpu.blocks.find(({ table }) => register in table);
    return (block.base + block.table[register].offset) | 0;
  };
  const core = {
    machine,
    cpu,
    clock,
    warnings: warningsOf(machine),
    register: (name) => cpu.registers.read(name),
    /** As firmware would, by address or by the name of one of the core's registers. */
    read: (register, size = 4, offset = 0) => cpu.data.load(addressOf(register) + offset, size, 0) >>> 0,
    write: (register, value, size = 4, offset = 0) => cpu.data.store(addressOf(register) + offset, size, value | 0, 0),
    set: (values) => Object.entries(values).forEach(([register, value]) => core.write(register, value)),
    run: (cycles) => machine.run({ cycle: clock.cycle + cycles }),
    /** The cycles that pass until PC next comes to this address. */
    cyclesTo(address) {
      const start = clock.cycle;
      do core.run(1);
      while (cpu.registers.pc !== address && clock.cycle < start + 10_000);
      return clock.cycle - start;
    },
  };
  return core;
}
