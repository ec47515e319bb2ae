import { PC, SP } from '../../cpu/register-file';
import { FRAME_REGISTERS, FRAME_XPSR } from '../../cpu/exceptions/frame';
import { CORE_REGISTER_NAMES } from '../../cpu/registers';
import type { Debugger } from '../debugger';
import type { MachineFrame } from '../stack/stack';
import { valueFrame } from '../target';
import { InputError } from '../../engine';

/** The registers of one thread, by their places in `names`. Those of a task that is not running are where it saved them. */
export class ThreadRegisters {
  static readonly names = CORE_REGISTER_NAMES;
  private readonly frame: MachineFrame | undefined;

  constructor(
    private readonly debug: Debugger,
    thread: number,
  ) {
    this.frame = debug.threads.frameOf(thread);
  }

  /** Nothing for one that was not saved. */
  read(number: number): number | undefined {
    const { frame } = this;
    const { registers, debugPort } = this.debug.machine.cpu;
    const name = this.nameOf(number);
    if (!frame || number <= PC) return frame?.register(number);
    if (frame.isLive || (name !== 'xpsr' && name !== 'psp')) return registers.read(name);
    if (name === 'psp') return frame.register(SP);
    const home = frame.registers.homes[PC];
    if (typeof home !== 'number') return undefined;
    return debugPort.peekWord(home + 4 * (FRAME_XPSR - FRAME_REGISTERS.indexOf(PC)));
  }

  /** A write that changes nothing is left out, since it would end the recorded future. */
  write(number: number, value: number): void {
    const { frame } = this;
    const { machine } = this.debug;
    if (value === this.read(number)) return;
    if (frame?.isLive) machine.writeRegister(this.nameOf(number), value);
    else if (frame && number <= PC) valueFrame(machine, frame).setRegister?.(number, value);
    else throw new InputError(`This thread has not saved ${this.nameOf(number)}.`);
  }

  private nameOf(number: number): (typeof CORE_REGISTER_NAMES)[number] {
    const name = CORE_REGISTER_NAMES.at(number);
    if (!name) throw new InputError(`There is no register ${number}.`);
    return name;
  }
}
