import { CORE_REGISTER_NAMES, type Registers } from '../registers';

/** DCRSR numbers registers as `CORE_REGISTER_NAMES` does, up to PSP. The last four share a word, a byte each. */
const PACKED_FROM = CORE_REGISTER_NAMES.indexOf('primask');
const PACKED = CORE_REGISTER_NAMES.slice(PACKED_FROM);
const PACKED_SELECTOR = 20;

export function readCoreRegister(registers: Registers, selector: number): number {
  if (selector < PACKED_FROM) return registers.read(CORE_REGISTER_NAMES[selector]);
  if (selector !== PACKED_SELECTOR) return 0;
  return PACKED.reduce((word, name, byte) => word | (registers.read(name) << (8 * byte)), 0);
}

export function writeCoreRegister(registers: Registers, selector: number, value: number): void {
  if (selector < PACKED_FROM) registers.write(CORE_REGISTER_NAMES[selector], value);
  if (selector === PACKED_SELECTOR)
    PACKED.forEach((name, byte) => registers.write(name, (value >>> (8 * byte)) & 0xff));
}
