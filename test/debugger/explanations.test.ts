import assert from 'node:assert/strict';
import { FAULT_CAUSES } from '../../src/cpu/exceptions/faults';
import { evaluate } from '../../src/debugger/expressions';
import { watchForTrouble } from '../../src/debugger/checks/trouble';
import { formatBacktrace, walkStack } from '../../src/debugger/stack/stack';
import { contextOf } from '../../src/debugger/target';
import { openSymbols } from '../../src/symbols/symbols';
import { program } from './program';

/** Runs with no debugger, as the command line does, to the first trouble. */
async function troubleOf(mishap) {
  const running = await program('faults');
  const { machine, symbols } = running;
  const remove = machine.cpu.hooks.addBreakpoint(symbols.findSymbol('main').address);
  machine.run({ cycle: 1e5 });
  remove();
  evaluate(`choice = ${mishap}`, contextOf(running), { sideEffects: true });
  const troubles = [];
  watchForTrouble(running, ({ explain, fault }) => {
    troubles.push({ text: explain(), cause: fault?.cause, backtrace: formatBacktrace(running) });
    machine.cpu.hooks.halt(undefined);
  });
  machine.run({ cycle: 1e6 });
  return { ...troubles[0], running };
}

// prettier-ignore
const CASES = [
  ['UNCLOCKED', 'PRECISE', /^Bus fault: read of GPIOF.GPIODATA while its clock is off. Set bit 5 of RCGC2.\nIt escalates to a hard fault/],
  ['BIT_BAND', 'PRECISE', /write to bit 2 of GPIOF.GPIODIR while its clock is off/],
  ['HOLE', 'PRECISE', /write to 0x20010004, where there is no memory/],
  ['NO_PERIPHERAL', 'PRECISE', /0x4000E000.*no peripheral there/],
  ['UNPRIVILEGED', 'PRECISE', /read of SCB.SYSHNDCTRL by unprivileged code/],
  ['NULL_CALL', 'INVSTAT', /^Usage fault: .*null function pointer. The last call was made in call \(faults.c:\d+\)/],
  ['EVEN_CALL', 'INVSTAT', /\(supervisor_call\) with bit 0 clear/],
  ['BAD_VECTOR', 'INVSTAT', /the IRQ26 vector is 0x00000000.*entry 42/],
  ['WILD_CALL', 'IBUS', /^Bus fault: jump to 0x10000000, where there is no memory/],
  ['DEVICE_CALL', 'IERR', /^Memory management fault: jump to GPIOA.GPIODATA, where code can never run/],
  ['NEVER_EXECUTE', 'IERR', /\(guarded\). MPU region 3 \(0x2000\w+ to 0x2000\w+\) is execute-never/],
  ['ERASED_CALL', undefined, /ran into erased flash at 0x00030000/],
  ['TRAP', 'UNDEF', /UDF instruction.*__builtin_trap/],
  ['FLOAT', 'NOCP', /-mfloat-abi=soft/],
  ['UNALIGNED', 'UNALIGN', /unaligned read of .*\(guarded\+2\). LDRD needs an address that is a multiple of 4/],
  ['DIVIDE', 'DIV0', /^Usage fault: division by zero[^\n]*$/],
  ['READ_ONLY', 'DERR', /write to .*\(guarded\+4\). MPU region 3 .* is read-only/],
  ['NULL_READ', 'DERR', /read of 0x00000008. MPU region 3 .* allows no access. This looks like a null pointer/],
  ['MASKED_SVC', 'SVC', /^Hard fault: SVC while SVCall .* is held off by PRIMASK\.$/],
  ['BAD_RETURN', 'INVPC', /0xFFFFFFF5, which is no EXC_RETURN/],
  ['BAD_STACK', 'BSTKE', /could not be stacked.*overflowed the start of SRAM/],
  ['GUARDED_STACK', 'MSTKE', /could not be stacked.*MPU region 3/],
  ['BAD_UNSTACK', 'BUSTKE', /could not be unstacked from 0x30000000/],
  ['GUARDED_UNSTACK', 'MUSTKE', /could not be unstacked.*MPU region 3/],
  ['BAD_TABLE', 'VECT', /vector at 0x1000002C could not be read/],
  ['BREAKPOINT', 'DBG', /BKPT .* no debugger/],
  ['WATCHDOG', undefined, /^Watchdog reset: .*watchdog_handler \(faults.c:\d+\)/],
  ['RECURSION', undefined, /^Stack overflow: .*into static data/],
];

describe('faults in words', () => {
  for (const [mishap, cause, sentence] of CASES) {
    it(`explains ${mishap.toLowerCase().replaceAll('_', ' ')}`, async () => {
      const trouble = await troubleOf(mishap);
      assert.match(trouble.text, sentence);
      if (cause) assert.equal(trouble.cause, cause);
    });
  }

  it('has a case above for every cause', () => {
    assert.deepEqual(
      Object.keys(FAULT_CAUSES).filter((cause) => !CASES.some((each) => each[1] === cause)),
      [],
    );
  });

  it('leaves out the middle of a deep backtrace', async () => {
    const { backtrace } = await troubleOf('RECURSION');
    assert.match(backtrace, /#0 0x\w+ in descend at faults.c:\d+\n[^]*more frames[^]* in main at /);
    assert.equal(backtrace.split('\n').length, 41);
  });

  it('unwinds past a frame that could not be stacked', async () => {
    const { running } = await troubleOf('BAD_STACK');
    assert.equal([...walkStack(running)][2].name, 'supervisor_call');
  });

  it('unwinds with no symbols at all', async () => {
    const { running } = await troubleOf('UNCLOCKED');
    const addresses = (symbols) =>
      [...walkStack({ ...running, symbols })].map(({ machineFrame }) => machineFrame.address);
    assert.deepEqual(addresses(await openSymbols([], assert.fail)), addresses(running.symbols));
  });

  it('ends the walk on a stack whose frames point at themselves', async () => {
    const { running } = await troubleOf('UNCLOCKED');
    const { registers } = running.machine.cpu;
    const [frame] = walkStack(running);
    const words = Uint32Array.from({ length: 12 }, (_, i) => (i % 2 ? frame.machineFrame.returnAddress : registers.sp));
    running.machine.writeMemory(registers.sp, new Uint8Array(words.buffer));
    assert.ok([...walkStack(running)].length < 5);
  });
});
