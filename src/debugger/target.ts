import type { Machine } from '../machine/machine';
import { CORE_REGISTER_NAMES, type CoreRegisterName } from '../cpu/registers';
import { bit, bits, type FieldTable, hex, InputError, READ_ONLY, SECOND } from '../engine';
import type { InlineFrame } from '../symbols';
import { memoryOf, type Program } from './program';
import { topFrame, type MachineFrame } from './stack/stack';
import type { EvalContext, ValueFrame, MachineVariable, Target } from './values';

const XPSR_FIELDS: FieldTable = {
  N: bit(31, 'Negative'),
  Z: bit(30, 'Zero'),
  C: bit(29, 'Carry'),
  V: bit(28, 'Overflow'),
  Q: bit(27, 'Saturation'),
  T: bit(24, 'Thumb state'),
  ISRNUM: bits(8, 0, 'The exception being handled; 0 in thread mode', READ_ONLY),
};

const CONTROL_FIELDS: FieldTable = {
  TMPL: bit(0, 'Thread mode is unprivileged'),
  ASP: bit(1, 'Thread mode uses the process stack'),
};

/** The core registers beyond r0 to r15. */
export const SPECIAL_REGISTERS = {
  xpsr: { kind: 'word', about: 'Program status', fields: XPSR_FIELDS },
  msp: { kind: 'address', about: 'Main stack pointer' },
  psp: { kind: 'address', about: 'Process stack pointer' },
  primask: { kind: 'word', about: '1 holds off all interrupts' },
  basepri: { kind: 'word', about: 'Holds off interrupts of this priority and less urgent ones' },
  faultmask: { kind: 'word', about: '1 holds off all but NMI' },
  control: { kind: 'word', about: 'Privilege and stack of thread mode', fields: CONTROL_FIELDS },
} satisfies Partial<Record<CoreRegisterName, Omit<MachineVariable, 'read'>>>;

function machineVariables(machine: Machine): Map<string, MachineVariable> {
  const { cpu, clock } = machine;
  const variables = new Map<string, MachineVariable>([
    ['cycles', { kind: 'count', about: 'Cycles since the start', read: () => clock.cycle }],
    ['instructions', { kind: 'count', about: 'Instructions since the start', read: () => cpu.instructions }],
    ['time', { kind: 'real', about: 'Simulated seconds since the start', read: () => clock.time / SECOND }],
  ]);
  for (const name of Object.keys(SPECIAL_REGISTERS) as (keyof typeof SPECIAL_REGISTERS)[]) {
    variables.set(name, {
      ...SPECIAL_REGISTERS[name],
      read: () => cpu.registers.read(name),
      write: (value) => machine.writeRegister(name, value),
    });
  }
  return variables;
}

/** The machine as expressions see it. Every write goes through the input log. */
export function targetOf({ machine, symbols }: Program): Target {
  const memory = memoryOf(machine);
  return {
    symbols,
    blocks: machine.chip.mappedBlocks,
    variables: machineVariables(machine),
    read: memory.read,
    write(address, bytes) {
      // Checked first, so that a write which cannot be done does not end the recorded future.
      if (!memory.read(address, bytes.length) || machine.writeMemory(address, bytes) < bytes.length) {
        throw new InputError(`Cannot write memory at ${hex(address)}.`);
      }
    },
  };
}

/** A frame for expressions. Its registers are read from where they are kept, so it shows its own writes. */
export function valueFrame(machine: Machine, frame: MachineFrame, source?: InlineFrame): ValueFrame {
  const { homes } = frame.registers;
  return {
    pc: frame.pc,
    source,
    read: frame.read,
    caller: frame.caller,
    get cfa() {
      return frame.cfa;
    },
    register(number) {
      const home = homes[number];
      if (home === undefined) return frame.register(number);
      return home === 'live' ? machine.cpu.registers.get(number) >>> 0 : machine.cpu.debugPort.peekWord(home);
    },
    setRegister(number, value) {
      const home = homes[number];
      const name = CORE_REGISTER_NAMES[number];
      if (home === undefined) throw new InputError(`$${name} cannot be changed in this frame: it is not saved.`);
      if (home === 'live') machine.writeRegister(name, value);
      else machine.writeMemory(home, new Uint8Array(Uint32Array.of(value).buffer));
    },
  };
}

/** The context at PC, with the locals of the innermost function. Pass `target` to reuse one. */
export function contextOf(program: Program, target = targetOf(program), hiddenFrames = 0): EvalContext {
  const frame = topFrame(program);
  return { target, frame: valueFrame(program.machine, frame, program.symbols.framesAt(frame.pc).at(hiddenFrames)) };
}

/** The context for running firmware: statics, globals and registers, but no locals. */
export function globalContextOf(program: Program, target = targetOf(program)): EvalContext {
  return { target, frame: valueFrame(program.machine, topFrame(program)) };
}
