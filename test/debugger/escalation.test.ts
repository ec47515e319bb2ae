import assert from 'node:assert/strict';
import { watchForTrouble } from '../../src/debugger/checks/trouble';
import { openSymbols } from '../../src/symbols/symbols';
import { bareCore, NOP, UNDEFINED } from '../cpu/bare-core';

const [SVC, BKPT] = [[0xdf00], [0xbe00]];
const UART0 = 21;
const USAGE_ENABLED = 1 << 18;
const MON_EN = 1 << 16;
const prigroup = (split) => ({ APINT: 0x05fa0000 | (split << 8) });
const svcPriority = (priority) => ({ SYSPRI2: priority << 24 });
/** The interrupt is taken at once. */
const inUart0 = (priority) => ({ PRI1: priority << 8, EN0: 1 << 5, PEND0: 1 << 5 });

/** The first trouble of an instruction that is in both the main program and the UART0 handler. */
async function explanationOf(instruction, settings, registers = {}) {
  const core = bareCore([NOP, instruction], { handlers: { [UART0]: [instruction] }, registers });
  const explanations = [];
  watchForTrouble({ machine: core.machine, symbols: await openSymbols([], assert.fail) }, ({ explain }) => {
    explanations.push(explain);
    core.cpu.hooks.halt(undefined);
  });
  core.set(settings);
  core.run(100);
  // The reason is that of the moment of the fault.
  for (const name of Object.keys(registers)) core.cpu.registers.write(name, 0);
  return explanations[0]();
}

// prettier-ignore
const CASES = [
  ['PRIMASK', SVC, {}, { primask: 1 },
    'Hard fault: SVC while SVCall (priority 0x00) is held off by PRIMASK.'],
  ['FAULTMASK', SVC, {}, { faultmask: 1 },
    'SVC while SVCall (priority 0x00) is held off by FAULTMASK.'],
  ['BASEPRI alone, where the grouping makes no difference', SVC, { ...svcPriority(0xa0), ...prigroup(7) }, { basepri: 0xa0 },
    'SVCall (priority 0xA0) is held off by BASEPRI 0xA0.'],
  ['BASEPRI with PRIGROUP', SVC, prigroup(7), { basepri: 0xa0 },
    'SVCall (priority 0x00) is held off by BASEPRI 0xA0. With PRIGROUP 7, 0x00 and 0xA0 are the same group priority.'],
  ['no BASEPRI that lets the exception through', SVC, {}, { primask: 1, basepri: 0x20 },
    'is held off by PRIMASK.'],
  ['both of two masks', SVC, svcPriority(0x40), { primask: 1, basepri: 0x20 },
    'is held off by PRIMASK and by BASEPRI 0x20.'],
  ['the active handler', SVC, { ...svcPriority(0x60), ...inUart0(0x40) }, {},
    'SVCall (priority 0x60) is held off by the active UART0 handler (priority 0x40).'],
  ['the active handler with PRIGROUP', SVC, { ...prigroup(5), ...svcPriority(0x40), ...inUart0(0x60) }, {},
    'UART0 handler (priority 0x60). With PRIGROUP 5, 0x40 and 0x60 are the same group priority.'],
  ['a disabled fault handler', UNDEFINED, {}, {},
    '\nIt escalates to a hard fault, because its own handler is not enabled (USAGE in SYSHNDCTRL).'],
  ['what masks a fault', UNDEFINED, { SYSHNDCTRL: USAGE_ENABLED }, { primask: 1 },
    '\nIt escalates to a hard fault, because UsageFault (priority 0x00) is held off by PRIMASK.'],
  ['the handler that a fault cannot pre-empt', UNDEFINED, { SYSHNDCTRL: USAGE_ENABLED, ...inUart0(0) }, {},
    'because UsageFault (priority 0x00) is held off by the active UART0 handler (priority 0x00).'],
  ['a disabled debug monitor', BKPT, {}, { primask: 1 },
    'with no debugger attached, while the debug monitor is not enabled (MON_EN in DEMCR).'],
  ['what masks the debug monitor', BKPT, { DEMCR: MON_EN }, { primask: 1 },
    'with no debugger attached, while DebugMonitor (priority 0x00) is held off by PRIMASK.'],
];

describe('the reason for a hard fault', () => {
  for (const [title, instruction, settings, registers, ending] of CASES) {
    it(`names ${title}`, async () => {
      const explanation = await explanationOf(instruction, settings, registers);
      assert.equal(explanation.slice(-ending.length), ending);
    });
  }
});
