import { bits, type RegisterSpec } from '../engine';

/**
 * The twelve identification registers that end a PrimeCell block. `peripheralId` holds PeriphID0 to PeriphID3, low
 * byte first.
 */
export function identificationRegisters(prefix: string, peripheralId: number): Record<string, RegisterSpec> {
  const CELL_ID = 0xb105f00d;
  const registers: Record<string, RegisterSpec> = {};
  const add = (name: string, field: string, offset: number, byte: number, about: string): void => {
    registers[prefix + name] = {
      offset,
      about,
      access: 'ro',
      reset: byte & 0xff,
      fields: { [field]: bits(7, 0, 'A byte of the identity') },
    };
  };
  for (const i of [4, 5, 6, 7, 0, 1, 2, 3]) {
    const [offset, byte] = i < 4 ? [0xfe0 + 4 * i, peripheralId >>> (8 * i)] : [0xfc0 + 4 * i, 0];
    add(`PeriphID${i}`, `PID${i}`, offset, byte, `Peripheral identity, byte ${i}`);
  }
  for (const i of [0, 1, 2, 3]) {
    add(`PCellID${i}`, `CID${i}`, 0xff0 + 4 * i, CELL_ID >>> (8 * i), `PrimeCell identity, byte ${i}`);
  }
  return registers;
}
