import { bit, bits, READ_ONLY, type RegisterSpec, type RegisterTable, WRITE_ONLY } from '../../engine';

// prettier-ignore
export const CORE_DEBUG_REGISTERS = {
  DHCSR: { offset: 0xdf0, readSensitive: true, about: 'Halting control and status; a write needs 0xA05F in bits 31:16', fields: {
    C_DEBUGEN: bit(0, 'A debugger is attached; only a probe can change it', READ_ONLY),
    C_HALT: bit(1, 'Halt the core'),
    C_STEP: bit(2, 'Halt again after one instruction'),
    C_MASKINTS: bit(3, 'Hold off PendSV, SysTick and interrupts'),
    C_SNAPSTALL: bit(5, 'Abandon a stalled access'),
    S_REGRDY: bit(16, 'A register transfer is complete', READ_ONLY),
    S_HALT: bit(17, 'The core is halted', READ_ONLY),
    S_SLEEP: bit(18, 'The core sleeps', READ_ONLY),
    S_LOCKUP: bit(19, 'The core is locked up', READ_ONLY),
    S_RETIRE_ST: bit(24, 'An instruction has run since the last read', READ_ONLY),
    S_RESET_ST: bit(25, 'The core has been reset since the last read', READ_ONLY),
  } },
  DCRSR: { offset: 0xdf4, access: 'wo', about: 'Moves a register of the halted core to or from DCRDR', fields: {
    REGSEL: bits(4, 0, 'R0 to R15, xPSR, MSP, PSP, or 20 for CONTROL and the masks'),
    REGWNR: bit(16, '1 writes the register', WRITE_ONLY),
  } },
  DCRDR: { offset: 0xdf8, about: 'Data of a register transfer', fields: { DBGTMP: bits(31, 0, 'The value') } },
  // Trace starts enabled, as a probe that shows ITM output leaves it.
  DEMCR: { offset: 0xdfc, reset: 0x01000000, about: 'Exception and monitor control', fields: {
    VC_CORERESET: bit(0, 'Halt on leaving reset'),
    VC_MMERR: bit(4, 'Halt on a memory management fault'),
    VC_NOCPERR: bit(5, 'Halt on a coprocessor instruction'),
    VC_CHKERR: bit(6, 'Halt on an unaligned access or a division by zero'),
    VC_STATERR: bit(7, 'Halt on an undefined instruction or an invalid state'),
    VC_BUSERR: bit(8, 'Halt on a bus fault'),
    VC_INTERR: bit(9, 'Halt on a fault in exception entry or return'),
    VC_HARDERR: bit(10, 'Halt on a hard fault'),
    MON_EN: bit(16, 'Debug events raise DebugMonitor'),
    MON_PEND: bit(17, 'DebugMonitor is pending'),
    MON_STEP: bit(18, 'Raise DebugMonitor after one instruction'),
    MON_REQ: bit(19, "A flag for the monitor's own use"),
    TRCENA: bit(24, 'The DWT and ITM work'),
  } },
} satisfies RegisterTable;

const DWT_FUNCTIONS = { 0: 'off', 4: 'watch PC', 5: 'watch reads', 6: 'watch writes', 7: 'watch reads and writes' };

// prettier-ignore
const COMPARATOR = {
  value: { about: 'Comparator value', fields: { COMP: bits(31, 0, 'An address, a datum or a cycle count') } },
  mask: { about: 'Comparator mask', fields: { MASK: bits(3, 0, 'How many low address bits are ignored') } },
  function: { readSensitive: true, about: 'Comparator function', fields: {
    FUNCTION: bits(3, 0, 'What a match does; other values only trace', { values: DWT_FUNCTIONS }),
    EMITRANGE: bit(5, 'Trace the address offset'),
    MATCHED: bit(24, 'It has matched since the last read', READ_ONLY),
  } },
} satisfies Record<string, Omit<RegisterSpec, 'offset'>>;

// prettier-ignore
export const DWT_REGISTERS = {
  DWT_CTRL: { offset: 0x000, reset: 0x40000000, about: 'Control', fields: {
    CYCCNTENA: bit(0, 'DWT_CYCCNT counts'),
    NUMCOMP: bits(31, 28, 'Comparators', READ_ONLY),
  } },
  DWT_CYCCNT: { offset: 0x004, about: 'Cycle counter', fields: { CYCCNT: bits(31, 0, 'Counts up, and wraps') } },
  DWT_PCSR: { offset: 0x01c, access: 'ro', about: 'Program counter sample', fields: { EIASAMPLE: bits(31, 0, 'The address being executed; all ones in a halt') } },
  DWT_COMP0: { offset: 0x020, ...COMPARATOR.value },
  DWT_MASK0: { offset: 0x024, ...COMPARATOR.mask },
  DWT_FUNCTION0: { offset: 0x028, ...COMPARATOR.function, fields: {
    ...COMPARATOR.function.fields,
    CYCMATCH: bit(7, 'Compare with DWT_CYCCNT'),
  } },
  DWT_COMP1: { offset: 0x030, ...COMPARATOR.value },
  DWT_MASK1: { offset: 0x034, ...COMPARATOR.mask },
  DWT_FUNCTION1: { offset: 0x038, reset: 0x200, ...COMPARATOR.function, fields: {
    ...COMPARATOR.function.fields,
    DATAVMATCH: bit(8, 'Compare with the data'),
    LNK1ENA: bit(9, 'DATAVADDR1 exists', READ_ONLY),
    DATAVSIZE: bits(11, 10, 'Size of the data', { values: { 0: 'byte', 1: 'halfword', 2: 'word' } }),
    DATAVADDR0: bits(15, 12, 'A comparator that gives the address; its own number for any address'),
    DATAVADDR1: bits(19, 16, 'A second one'),
  } },
  DWT_COMP2: { offset: 0x040, ...COMPARATOR.value },
  DWT_MASK2: { offset: 0x044, ...COMPARATOR.mask },
  DWT_FUNCTION2: { offset: 0x048, ...COMPARATOR.function },
  DWT_COMP3: { offset: 0x050, ...COMPARATOR.value },
  DWT_MASK3: { offset: 0x054, ...COMPARATOR.mask },
  DWT_FUNCTION3: { offset: 0x058, ...COMPARATOR.function },
} satisfies RegisterTable;

const REPLACEMENTS = {
  0: 'remap',
  1: 'break on the lower halfword',
  2: 'break on the upper halfword',
  3: 'break on both',
};

// prettier-ignore
export const FPB_REGISTERS = {
  FP_CTRL: { offset: 0x000, reset: 0x260, about: 'Control', fields: {
    ENABLE: bit(0, 'The comparators work'),
    KEY: bit(1, 'A write counts only with 1 here', WRITE_ONLY),
    NUM_CODE: bits(7, 4, 'Instruction comparators', READ_ONLY),
    NUM_LIT: bits(11, 8, 'Literal comparators', READ_ONLY),
  } },
  FP_REMAP: { offset: 0x004, reset: 0x20000000, about: 'Where in SRAM the replacement words are', fields: {
    REMAP: bits(28, 5, 'Offset, in units of 32 bytes'),
  } },
  FP_COMP: { offset: 0x008, count: 8, about: 'Comparators: six for instructions, then two for literals', fields: {
    ENABLE: bit(0, 'It works'),
    COMP: bits(28, 2, 'The word to match'),
    REPLACE: bits(31, 30, 'What a match does', { values: REPLACEMENTS }),
  } },
} satisfies RegisterTable;
