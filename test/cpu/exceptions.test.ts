import assert from 'node:assert/strict';
import { FIRST_INTERRUPT, HARD_FAULT, NMI, PENDSV, SYSTICK } from '../../src/cpu/exceptions/numbers';
import { encode } from '../support/encodings';
import { STACK_TOP } from '../support/machine';
import { bareCore, countIn, handlerOf, MAIN, NOP, SEV, SPIN, UNDEFINED, WFE, WFI } from './bare-core';

const [PEND_NMI, PEND_PENDSV] = [1 << 31, 1 << 28];
/** No peripheral drives this line. */
const SPARE_IRQ = 26;
const SPARE = FIRST_INTERRUPT + SPARE_IRQ;

describe('late arrival', () => {
  function tickDuringEntry(reload) {
    const core = bareCore([NOP]);
    core.set({ SYSPRI3: 0xe0 << 16, STRELOAD: reload, STCTRL: 7, INTCTRL: PEND_PENDSV });
    core.run(1);
    core.write('STCTRL', 0);
    return core;
  }

  it('gives the frame to a more urgent exception that comes during stacking, and chains to the first', () => {
    const core = tickDuringEntry(5);
    assert.deepEqual(
      [core.clock.cycle, core.register('pc'), core.register('sp')],
      [12, handlerOf(SYSTICK), STACK_TOP - 32],
    );
    assert.equal(core.cyclesTo(handlerOf(PENDSV)), 6);
  });

  it('is over once the handler has started', () => {
    assert.equal(tickDuringEntry(12).register('pc'), handlerOf(PENDSV));
  });
});

describe('lockup', () => {
  const reasons = (stops) => stops.map(({ reason }) => reason);

  it('follows a fault in the hard fault handler, and keeps the first fault', () => {
    const core = bareCore([encode('coprocessor data')], { handlers: { [HARD_FAULT]: [UNDEFINED] } });
    assert.deepEqual(reasons(core.run(100)), ['lockup']);
    const { first, last } = core.cpu.faults;
    assert.deepEqual([first.cause, first.pc, last.cause, last.pc], ['NOCP', MAIN, 'UNDEF', handlerOf(HARD_FAULT)]);
  });

  it('follows an SVC under FAULTMASK', () => {
    assert.deepEqual(reasons(bareCore([encode('svc')], { registers: { faultmask: 1 } }).run(100)), ['lockup']);
  });

  it('follows an exception whose vector and the hard fault vector cannot be read', () => {
    const core = bareCore([NOP]);
    core.set({ VTABLE: 0x10000000, INTCTRL: PEND_PENDSV });
    assert.deepEqual(reasons(core.run(100)), ['lockup']);
    assert.equal(core.read('HFAULTSTAT'), 2);
  });

  it('follows a refusal by the MPU in the NMI handler under HFNMIENA', () => {
    const core = bareCore([NOP]);
    core.set({ MPUBASE: handlerOf(NMI), MPUATTR: (4 << 1) | 1, MPUCTRL: 7, INTCTRL: PEND_NMI });
    assert.deepEqual(reasons(core.run(100)), ['lockup']);
  });

  it('is ended by NMI and by no interrupt', () => {
    const core = bareCore([UNDEFINED], { handlers: { [HARD_FAULT]: [UNDEFINED], [NMI]: [SPIN] } });
    core.run(100);
    core.write('INTCTRL', PEND_PENDSV);
    core.run(100);
    assert.equal(core.cpu.activity.name, 'locked-up');
    core.write('INTCTRL', PEND_NMI);
    core.run(100);
    assert.deepEqual([core.cpu.activity.name, core.register('pc')], ['running', handlerOf(NMI)]);
  });
});

describe('sleep', () => {
  /** Gives whether the code after the wait ran and how often the interrupt was taken, once that has become pending. */
  function wakeFrom(wait, { registers = {}, settings = {} }) {
    const core = bareCore([wait, countIn(4)], { registers });
    core.set({ EN0: 1, PRI0: 0x40, ...settings });
    core.run(100);
    assert.equal(core.register('r4'), 0);
    core.write('PEND0', 1);
    core.run(100);
    return [core.register('r4') === 1, core.cpu.states.counts[FIRST_INTERRUPT]];
  }

  const WAKES = {
    'WFI ends with an interrupt': [WFI, {}, [true, 1]],
    'WFI ends with an interrupt that only PRIMASK holds off': [WFI, { registers: { primask: 1 } }, [true, 0]],
    'WFI outlasts an interrupt that BASEPRI holds off': [WFI, { registers: { basepri: 0x40 } }, [false, 0]],
    'WFI outlasts a disabled interrupt, even with SEVONPEND': [WFI, { settings: { DIS0: 1, SYSCTRL: 16 } }, [false, 0]],
    'WFE ends with an interrupt': [WFE, {}, [true, 1]],
    'WFE outlasts an interrupt that PRIMASK holds off': [WFE, { registers: { primask: 1 } }, [false, 0]],
    'WFE ends with a disabled interrupt under SEVONPEND': [WFE, { settings: { DIS0: 1, SYSCTRL: 16 } }, [true, 0]],
  };
  for (const [title, [wait, setup, expected]] of Object.entries(WAKES))
    it(title, () => assert.deepEqual(wakeFrom(wait, setup), expected));

  it('WFE passes once for an event from SEV or from an exception', () => {
    for (const cause of [SEV, encode('svc')]) {
      const core = bareCore([cause, WFE, countIn(4), WFE, countIn(4)]);
      core.run(200);
      assert.deepEqual([core.register('r4'), core.cpu.activity.name], [1, 'wfe']);
    }
  });

  it('runs only handlers under sleep-on-exit, until one clears it', () => {
    const core = bareCore([WFI, countIn(4)], { handlers: { [SYSTICK]: [countIn(5)] } });
    core.set({ SYSCTRL: 2, STRELOAD: 99, STCTRL: 7 });
    core.run(550);
    assert.deepEqual([core.register('r4'), core.register('r5')], [0, 5]);
    core.write('SYSCTRL', 0);
    core.run(100);
    assert.deepEqual([core.register('r4'), core.register('r5')], [1, 6]);
  });
});

describe('an interrupt line', () => {
  function withLine() {
    const core = bareCore([], { handlers: { [SPARE]: [NOP, NOP] } });
    return { core, line: core.cpu.states.line(SPARE_IRQ), entries: () => core.cpu.states.counts[SPARE] };
  }

  it('enters the handler again for as long as it stays high', () => {
    const { core, line, entries } = withLine();
    core.write('EN0', 1 << SPARE_IRQ);
    line.set(true);
    for (let i = 0; i < 3; i++) core.cyclesTo(handlerOf(SPARE));
    line.set(false);
    core.run(200);
    assert.equal(entries(), 3);
  });

  it('is remembered after a pulse, and cannot be unpended while it is high', () => {
    const { core, line } = withLine();
    line.set(true);
    core.write('UNPEND0', 1 << SPARE_IRQ);
    line.set(false);
    assert.equal(core.read('PEND0'), 1 << SPARE_IRQ);
    core.write('UNPEND0', 1 << SPARE_IRQ);
    assert.equal(core.read('PEND0'), 0);
  });

  it('pends again on a new edge while its handler runs', () => {
    const { core, line, entries } = withLine();
    core.write('EN0', 1 << SPARE_IRQ);
    line.set(true);
    core.cyclesTo(handlerOf(SPARE));
    for (const level of [false, true, false]) line.set(level);
    core.run(200);
    assert.equal(entries(), 2);
  });
});
