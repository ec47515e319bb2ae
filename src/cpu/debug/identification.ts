export const ROM_TABLE_ADDRESS = 0xe00ff000;

/** The SCS, DWT, FPB, ITM and TPIU, by their distance from the table. The ETM's entry is marked as absent. */
const ROM_ENTRIES = [0xfff0f003, 0xfff02003, 0xfff03003, 0xfff01003, 0xfff41003, 0xfff42002];
const MEMORY_TYPE_OFFSET = 0xfcc;
const FIRST_ID_OFFSET = 0xfd0;

const Class = { RomTable: 0x10, CoreSight: 0x90, Generic: 0xe0 };

/** The words from 0xFD0: peripheral ids 4 to 7 and 0 to 3, then component ids 0 to 3. */
const ids = (kind: number, peripheral: number[]): number[] => [...peripheral, 0x0d, kind, 0x05, 0xb1];

const byArm = (kind: number, part: number, revision: number): number[] =>
  ids(kind, [0x04, 0, 0, 0, part & 0xff, 0xb0 | (part >> 8), (revision << 4) | 0x0b, 0]);

/** The revisions are as recalled for the r1p1 core. */
const COMPONENTS = new Map([
  [0xe0000000, byArm(Class.Generic, 0x001, 1)],
  [0xe0001000, byArm(Class.Generic, 0x002, 1)],
  [0xe0002000, byArm(Class.Generic, 0x003, 0)],
  [0xe000e000, byArm(Class.Generic, 0x000, 1)],
  [0xe0040000, byArm(Class.CoreSight, 0x923, 0)],
  [ROM_TABLE_ADDRESS, ids(Class.RomTable, new Array<number>(8).fill(0))],
]);

/** The ROM table and the components' id registers, by which a probe discovers them. Any other word is 0. */
export function identificationWord(address: number): number {
  const [page, offset] = [(address & ~0xfff) >>> 0, address & 0xffc];
  if (offset >= FIRST_ID_OFFSET) return COMPONENTS.get(page)?.[(offset - FIRST_ID_OFFSET) / 4] ?? 0;
  if (page !== ROM_TABLE_ADDRESS) return 0;
  return offset === MEMORY_TYPE_OFFSET ? 1 : (ROM_ENTRIES.at(offset / 4) ?? 0);
}
