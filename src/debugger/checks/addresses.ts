import type { Chip } from '../../chip/chip';
import { bitBandBit, bitBandByte, isBitBandAlias } from '../../cpu/memory-map';
import { hex } from '../../engine';
import { symbolicAddress, type Program } from '../program';

/** `GPIOF.GPIODATA`, or `GPIOF+0x528` for a reserved offset. */
export function registerName(chip: Chip, address: number): string | undefined {
  const block = chip.blockAt(address);
  if (!block) return undefined;
  const offset = address - block.base;
  const register = block.registerAt(offset & ~3);
  return register ? `${block.name}.${register.name}` : `${block.name}+${hex(offset, 3)}`;
}

/** The address that the bus sees: for a bit-band alias, that of its byte. */
export const busAddress = (address: number): number => (isBitBandAlias(address) ? bitBandByte(address) : address) >>> 0;

/** A register by its name, a variable as `0x20000010 (table+8)`, and anything else as a number. */
export function describeAddress(program: Program, address: number): string {
  if (isBitBandAlias(address)) {
    const byte = busAddress(address);
    const word = (byte & ~3) >>> 0;
    return `bit ${8 * (byte - word) + bitBandBit(address)} of ${describeAddress(program, word)}`;
  }
  const symbol = program.symbols.symbolAt(address);
  const isNamed = symbol && symbol.size > 0 && (program.machine.memoryMap.isInSram(address) || symbol.address > 0);
  const name = isNamed ? ` (${symbolicAddress(program.symbols, address)})` : '';
  return registerName(program.machine.chip, address) ?? hex(address) + name;
}
