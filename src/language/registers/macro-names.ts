/**
 * How Stellaris headers name things, as rules over the data sheet's names. With UARTFR of UART0 as the example:
 * `UART0_FR_R` is the register, `UART0_BASE` its block, `UART_O_FR` its offset and `UART_FR_TXFE` a field.
 */

export interface Naming {
  /** The prefixes of this block's own macros. */
  readonly own: readonly string[];
  /** The prefix of macros shared by all blocks of its kind. */
  readonly shared: string;
  /** What the data sheet puts before each register's name, and the macros do not. */
  readonly stem: string;
}

const CORE_BLOCKS = ['SYSTICK', 'NVIC', 'SCB', 'MPU', 'DEBUG'];
const STEMS: Partial<Record<string, string>> = { TIMER: 'GPTM', SYSCTL: '', FLASH: '', COMP: '' };
const OTHER_PREFIXES: Partial<Record<string, readonly string[]>> = {
  WDT: ['WATCHDOG', 'WATCHDOG0'],
  ADC: ['ADC0'],
  PWM: ['PWM0'],
  I2C0: ['I2C0_MASTER', 'I2C0_SLAVE', 'I2C_MASTER', 'I2C_SLAVE'],
  MAC: ['ETH'],
  // Its registers for flash protection go by the name of the flash controller.
  SYSCTL: ['FLASH'],
};

/** The few registers whose macros do not follow from their names. */
const RENAMED: Partial<Record<string, readonly string[]>> = {
  ICTR: ['INTTYPE'],
  DFSR: ['DEBUGSTAT'],
  DHCSR: ['DBGCTRL'],
  DCRSR: ['DBGXFER'],
  DCRDR: ['DBGDATA'],
  DEMCR: ['DBGINT'],
  MPUBASE: ['MPU'],
  MACRIS: ['IACK'],
  GPIODATA: ['DATABITS'],
};

/** Headers break long names with underscores where the data sheet does not. */
export const squash = (name: string): string => name.replaceAll('_', '').toUpperCase();

export function namingOf(block: string): Naming {
  if (CORE_BLOCKS.includes(block)) return { own: ['NVIC'], shared: 'NVIC', stem: '' };
  const port = /^GPIO([A-H])$/.exec(block)?.[1];
  if (port) return { own: [`GPIO_PORT${port}`], shared: 'GPIO', stem: 'GPIO' };
  const kind = block.replace(/\d$/, '');
  return { own: [block, ...(OTHER_PREFIXES[block] ?? [])], shared: kind, stem: STEMS[kind] ?? kind };
}

/** The squashed forms that a register's name takes after the prefix. An array goes by its first word. */
export function shortNames({ stem }: Naming, register: string): string[] {
  const name = squash(register.replace('[0]', '')).replace(new RegExp(`^${stem}`), '');
  // One set of macros, with X for the number, serves all PWM generators.
  const generic = stem === 'PWM' && name.startsWith('0') ? [`X${name.slice(1)}`] : [];
  return [name, ...generic, ...(RENAMED[register] ?? [])];
}

const PREFIXES = 'GPIO|UART|SSI|I2C|TIMER|ADC|COMP|PWM|QEI|CAN|MAC|ETH|PHY|WDT|WATCHDOG|HIB|FLASH|SYSCTL|NVIC|DWT|ITM';
const CANDIDATE = new RegExp(`^(0[xX]0*[4eE][\\da-fA-F']{7}|(${PREFIXES})\\d?_[A-Z\\d])`);

/** A quick test without tables, so that unrelated C does not start the server. */
export const mayNameRegister = (word: string): boolean => CANDIDATE.test(word);
