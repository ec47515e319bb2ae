import {
  type Access,
  bits,
  type Engine,
  Listeners,
  RegisterBlock,
  type RegisterHooks,
  type RegisterSpec,
  type RegisterTable,
} from '../../engine';
import type { ExceptionStates } from '../exceptions/exception-states';
import { FIRST_INTERRUPT, INTERRUPT_COUNT } from '../exceptions/numbers';

export const SYSTEM_CONTROL_SPACE = 0xe000e000;
export const SOFTWARE_TRIGGER_OFFSET = 0xf00;

const PRIORITY_WORDS = INTERRUPT_COUNT / 4;

function bitPerInterrupt(name: string, offset: number, access: Access, about: string): RegisterTable {
  const word = (index: number, first: number, last: number): RegisterSpec => ({
    offset: offset + 4 * index,
    access,
    about: `${about}, interrupts ${first} to ${last}`,
    fields: { INT: bits(last - first, 0, 'A bit an interrupt') },
  });
  return { [`${name}0`]: word(0, 0, 31), [`${name}1`]: word(1, 32, INTERRUPT_COUNT - 1) };
}

function priorityWord(index: number): [string, RegisterSpec] {
  const fields = [...'ABCD'].map((letter, i) => [
    `INT${letter}`,
    bits(8 * i + 7, 8 * i + 5, `Priority of interrupt ${4 * index + i}`),
  ]);
  const about = `Priorities of interrupts ${4 * index} to ${4 * index + 3}; 0 is the most urgent`;
  return [`PRI${index}`, { offset: 0x400 + 4 * index, about, fields: Object.fromEntries(fields) }];
}

export const NVIC_REGISTERS: RegisterTable = {
  ICTR: {
    offset: 0x004,
    access: 'ro',
    reset: 1,
    about: 'Interrupt controller type',
    fields: { INTLINESNUM: bits(4, 0, 'Groups of 32 interrupt lines, less one') },
  },
  ...bitPerInterrupt('EN', 0x100, 'w1s', 'Set enable'),
  ...bitPerInterrupt('DIS', 0x180, 'w1c', 'Clear enable'),
  ...bitPerInterrupt('PEND', 0x200, 'w1s', 'Set pending'),
  ...bitPerInterrupt('UNPEND', 0x280, 'w1c', 'Clear pending'),
  ...bitPerInterrupt('ACTIVE', 0x300, 'ro', 'Active'),
  ...Object.fromEntries(Array.from({ length: PRIORITY_WORDS }, (_, index) => priorityWord(index))),
  SWTRIG: {
    offset: SOFTWARE_TRIGGER_OFFSET,
    access: 'wo',
    about: 'Software trigger',
    fields: { INTID: bits(5, 0, 'The interrupt to make pending') },
  },
};

/** For a register that holds the priorities of four exceptions, from `first` on. */
export function priorityHooks(states: ExceptionStates, first: number, register: { value: number }): RegisterHooks {
  return {
    write() {
      for (let i = 0; i < 4; i++) states.setPriority(first + i, (register.value >>> (8 * i)) & 0xff);
    },
  };
}

/** The registers of the interrupt controller. What they show and change is in `ExceptionStates`. */
export class Nvic extends RegisterBlock<RegisterTable> {
  /** Firmware enabled this exception. */
  readonly onEnable = new Listeners<number>();

  constructor(
    engine: Engine,
    private readonly states: ExceptionStates,
  ) {
    super(
      engine,
      { name: 'NVIC', about: 'Nested vectored interrupt controller', base: SYSTEM_CONTROL_SPACE },
      NVIC_REGISTERS,
    );
    const isEnabled = (exception: number): boolean => states.isEnabled(exception);
    const isPending = (exception: number): boolean => states.isPending(exception);
    this.hookBits('EN', isEnabled, (exception) => {
      states.setEnabled(exception, true);
      this.onEnable.emit(exception);
    });
    this.hookBits('DIS', isEnabled, (exception) => states.setEnabled(exception, false));
    this.hookBits('PEND', isPending, (exception) => states.setPending(exception, true));
    this.hookBits('UNPEND', isPending, (exception) => states.setPending(exception, false));
    this.hookBits('ACTIVE', (exception) => states.isActive(exception));
    for (let index = 0; index < PRIORITY_WORDS; index++) {
      this.hook({ [`PRI${index}`]: priorityHooks(states, FIRST_INTERRUPT + 4 * index, this.regs[`PRI${index}`]) });
    }
    this.hook({
      SWTRIG: {
        write(written) {
          const irq = written & 0x1ff;
          if (irq < INTERRUPT_COUNT) states.setPending(FIRST_INTERRUPT + irq, true);
        },
      },
    });
  }

  summary(): string {
    const exceptions = Array.from({ length: INTERRUPT_COUNT }, (_, irq) => FIRST_INTERRUPT + irq);
    const enabled = exceptions.filter((n) => this.states.isEnabled(n));
    return `${enabled.length} enabled, ${exceptions.filter((n) => this.states.isPending(n)).length} pending`;
  }

  reset(): void {
    this.resetRegisters();
  }

  private hookBits(name: string, isSet: (exception: number) => boolean, apply?: (exception: number) => void): void {
    for (const word of [0, 1]) {
      const first = FIRST_INTERRUPT + 32 * word;
      const count = Math.min(32, INTERRUPT_COUNT - 32 * word);
      const hooks: RegisterHooks = {
        value() {
          let value = 0;
          for (let i = 0; i < count; i++) if (isSet(first + i)) value |= 1 << i;
          return value;
        },
      };
      if (apply) {
        hooks.accept = (written) => {
          for (let i = 0; i < count; i++) if ((written >>> i) & 1) apply(first + i);
          return false;
        };
      }
      this.hook({ [`${name}${word}`]: hooks });
    }
  }
}
