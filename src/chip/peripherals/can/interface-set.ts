import type { RegisterViews } from '../../../engine';
import type { Message } from './message';
import { INTERFACE_REGISTERS, type CanTable } from './registers';

/** The registers of IF1 or IF2, through which firmware reaches the message objects. */
export class InterfaceSet {
  readonly regs: RegisterViews<typeof INTERFACE_REGISTERS>;
  private readonly dataRegisters: readonly { value: number }[];

  constructor(all: RegisterViews<CanTable>, set: 1 | 2) {
    const names = Object.keys(INTERFACE_REGISTERS) as (keyof typeof INTERFACE_REGISTERS)[];
    this.regs = Object.fromEntries(names.map((name) => [name, all[`CANIF${set}${name}`]])) as typeof this.regs;
    this.dataRegisters = [this.regs.DA1, this.regs.DA2, this.regs.DB1, this.regs.DB2];
  }

  /** A copy. */
  get message(): Message {
    const { MSK1, MSK2, ARB1, ARB2, MCTL } = this.regs;
    return {
      mask: (MSK2.value << 16) | MSK1.value,
      arbitration: (ARB2.value << 16) | ARB1.value,
      control: MCTL.value,
      data: this.dataRegisters.map(({ value }) => value),
    };
  }

  set message({ mask, arbitration, control, data }: Message) {
    const { MSK1, MSK2, ARB1, ARB2, MCTL } = this.regs;
    MSK1.value = mask & 0xffff;
    MSK2.value = mask >>> 16;
    ARB1.value = arbitration & 0xffff;
    ARB2.value = arbitration >>> 16;
    MCTL.value = control;
    this.dataRegisters.forEach((register, n) => (register.value = data[n]));
  }

  /** Copies the parts that the command mask names. */
  copy(from: Message, to: Message): Message {
    const { CMSK } = this.regs;
    if (CMSK.MASK) to.mask = from.mask;
    if (CMSK.ARB) to.arbitration = from.arbitration;
    if (CMSK.CONTROL) to.control = from.control;
    for (let n = 0; n < to.data.length; n++) if (n < 2 ? CMSK.DATAA : CMSK.DATAB) to.data[n] = from.data[n];
    return to;
  }
}
