import { bit, bits, type RegisterSpec, type RegisterTable, WRITE_ONLY } from '../../../engine';

// prettier-ignore
export const FLASH_REGISTERS = {
  FMA: { offset: 0x000, about: 'Address to program or erase, or the register to commit', fields: { OFFSET: bits(17, 0, 'Byte address in flash') } },
  FMD: { offset: 0x004, about: 'Data to program', fields: { DATA: bits(31, 0, 'The word') } },
  FMC: { offset: 0x008, about: 'Starts an operation; its bit reads 1 until it is done', fields: {
    WRITE: bit(0, 'Program a word'),
    ERASE: bit(1, 'Erase a 1 KB page'),
    MERASE: bit(2, 'Erase all flash'),
    COMT: bit(3, 'Commit a register'),
    WRKEY: bits(31, 16, 'Must be 0xA442', WRITE_ONLY),
  } },
  FCRIS: { offset: 0x00c, access: 'ro', about: 'Raw interrupt status', fields: {
    ARIS: bit(0, 'Protection refused an operation'),
    PRIS: bit(1, 'An operation is done'),
  } },
  FCIM: { offset: 0x010, about: 'Interrupt mask', fields: {
    AMASK: bit(0, '1 lets a refusal interrupt'),
    PMASK: bit(1, '1 lets the end of an operation interrupt'),
  } },
  FCMISC: { offset: 0x014, access: 'w1c', about: 'Masked interrupt status and clear', fields: {
    AMISC: bit(0, 'A refusal is interrupting; 1 clears it'),
    PMISC: bit(1, 'The end of an operation is interrupting; 1 clears it'),
  } },
} satisfies RegisterTable;

const ERASED = 0xffffffff;
const NW = bit(31, '1 until the register has been committed');
const range = (bank: number): string => `flash from ${64 * bank} KB to ${64 * (bank + 1)} KB`;

const readEnable = (bank: number): RegisterSpec => ({
  offset: 0x200 + 4 * bank,
  reset: ERASED,
  about: `Read protection of ${range(bank)}`,
  fields: { READ_ENABLE: bits(31, 0, 'A bit for each 2 KB: 0 allows only execution') },
});

const programEnable = (bank: number): RegisterSpec => ({
  offset: 0x400 + 4 * bank,
  reset: ERASED,
  about: `Write protection of ${range(bank)}`,
  fields: { PROG_ENABLE: bits(31, 0, 'A bit for each 2 KB: 0 refuses programming and erasing') },
});

const userRegister = (index: number): RegisterSpec => ({
  offset: 0x1e0 + 4 * index,
  reset: ERASED,
  about: `User word ${index}, which can be committed once; by convention half of the MAC address`,
  fields: { DATA: bits(30, 0, 'Free for any use'), NW },
});

/** The registers that flash keeps. They answer in the page of system control. */
export const RESIDENT_REGISTERS = {
  FMPRE0: { ...readEnable(0), offset: 0x130, alsoAt: [0x200] },
  FMPPE0: { ...programEnable(0), offset: 0x134, alsoAt: [0x400] },
  USER_DBG: {
    offset: 0x1d0,
    reset: 0xfffffffe,
    about: 'Debug lock, which can be committed once',
    fields: {
      DBG0: bit(0, 'Must be 0 for a probe to attach'),
      DBG1: bit(1, 'Must be 1 for a probe to attach'),
      DATA: bits(30, 2, 'Free for any use'),
      NW,
    },
  },
  USER_REG0: userRegister(0),
  USER_REG1: userRegister(1),
  FMPRE1: readEnable(1),
  FMPRE2: readEnable(2),
  FMPRE3: readEnable(3),
  FMPPE1: programEnable(1),
  FMPPE2: programEnable(2),
  FMPPE3: programEnable(3),
} satisfies RegisterTable;
