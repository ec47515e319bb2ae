import assert from 'node:assert/strict';
import { SYSTICK } from '../../src/cpu/exceptions/numbers';
import { bareCore, NOP, WFI } from './bare-core';

const COUNT = 1 << 16;

/** A core that sleeps, so that time can stop at any cycle. */
function sleepingCore(settings) {
  const core = bareCore([WFI], { registers: { faultmask: 1 } });
  core.run(1);
  core.set(settings);
  return core;
}

const sample = (core, register, cycles) => Array.from({ length: cycles }, () => (core.run(1), core.read(register)));

describe('SysTick', () => {
  it('loads on the first cycle, and has a period of RELOAD + 1', () => {
    assert.deepEqual(sample(sleepingCore({ STRELOAD: 3, STCTRL: 5 }), 'STCURRENT', 9), [3, 2, 1, 0, 3, 2, 1, 0, 3]);
  });

  it('sets COUNT on reaching 0, and a read clears it', () => {
    const flags = sample(sleepingCore({ STRELOAD: 2, STCTRL: 5 }), 'STCTRL', 7).map((value) => value >> 16);
    assert.deepEqual(flags, [0, 0, 1, 0, 0, 1, 0]);
  });

  it('keeps COUNT through a look by the debugger, and loses it by a write to STCURRENT', () => {
    const core = sleepingCore({ STRELOAD: 9, STCTRL: 5 });
    core.run(15);
    for (let look = 0; look < 2; look++) assert.equal(core.cpu.debugPort.peekWord(0xe000e010), COUNT | 5);
    core.write('STCURRENT', 123);
    assert.deepEqual([core.read('STCTRL'), core.read('STCURRENT')], [5, 0]);
  });

  it('takes a new RELOAD at the next wrap, and stops there if it is 0', () => {
    const core = sleepingCore({ STRELOAD: 3, STCTRL: 5 });
    core.run(2);
    core.write('STRELOAD', 0);
    assert.deepEqual(sample(core, 'STCURRENT', 4), [1, 0, 0, 0]);
    assert.deepEqual(sample(core, 'STCTRL', 2), [COUNT | 5, 5]);
    core.write('STRELOAD', 7);
    assert.deepEqual(sample(core, 'STCURRENT', 2), [7, 6]);
  });

  it('never interrupts with a RELOAD of 0', () => {
    const core = sleepingCore({ STCTRL: 7 });
    core.run(1000);
    assert.equal(core.cpu.states.isPending(SYSTICK), false);
  });

  it('holds its count while it is disabled', () => {
    const core = sleepingCore({ STRELOAD: 99, STCTRL: 5 });
    core.run(10);
    core.write('STCTRL', 4);
    core.run(500);
    core.write('STCTRL', 5);
    assert.deepEqual(sample(core, 'STCURRENT', 1), [89]);
  });

  it('does not drift under a busy core', () => {
    const core = bareCore([NOP]);
    core.set({ STRELOAD: 100, STCTRL: 7 });
    core.run(101 * 300 + 50);
    assert.equal(core.cpu.states.counts[SYSTICK], 300);
  });

  it('stands and warns on the reference clock, which the chip lacks', () => {
    const core = sleepingCore({ STRELOAD: 9, STCTRL: 1 });
    assert.deepEqual(sample(core, 'STCURRENT', 2), [0, 0]);
    assert.match(core.warnings.join(), /CLK_SRC/);
  });
});

describe('the NVIC and the system control block', () => {
  it('have 44 interrupts with 3 priority bits', () => {
    const core = sleepingCore({ PEND1: -1, PRI10: -1, SYSPRI3: -1 });
    core.write(0xe000e42c, -1);
    const values = ['PEND1', 'PRI10', 0xe000e42c, 'SYSPRI3'].map((register) => core.read(register));
    assert.deepEqual(values, [0xfff, 0xe0e0e0e0, 0, 0xe0e000e0]);
  });

  it('change only the bytes that a narrow write covers', () => {
    const core = sleepingCore({ PRI0: 0x20406080, PEND0: 0x0101, SYSHNDCTRL: 1 << 15, MPUATTR: 0x03000013 });
    core.write('PRI0', 0xe0, 1, 2);
    core.write('UNPEND0', 1, 1, 1);
    core.write('SYSHNDCTRL', 7, 1, 2);
    core.write('MPUATTR', 0x1600, 2, 2);
    const values = ['PRI0', 'PEND0', 'SYSHNDCTRL', 'MPUATTR'].map((register) => core.read(register));
    assert.deepEqual(values, [0x20e06080, 1, 0x78000, 0x16000013]);
    assert.deepEqual([core.read('PRI0', 1, 1), core.read('CPUID', 2, 2)], [0x60, 0x411f]);
  });
});

describe('the DWT', () => {
  it('counts cycles only while it and trace are enabled, and wraps', () => {
    const core = sleepingCore({ DWT_CYCCNT: -2 });
    assert.deepEqual(sample(core, 'DWT_CYCCNT', 1), [0xfffffffe]);
    core.write('DWT_CTRL', 1);
    assert.deepEqual(sample(core, 'DWT_CYCCNT', 3), [0xffffffff, 0, 1]);
    core.write('DEMCR', 0);
    assert.deepEqual(sample(core, 'DWT_CYCCNT', 2), [1, 1]);
  });
});

describe('the ITM', () => {
  it('sends as many bytes as are written, from enabled ports only', () => {
    const core = sleepingCore({ ITM_TER: 0b101 });
    const sent = [];
    core.cpu.itm.onOutput.add(({ port, bytes }) => sent.push([port, ...bytes]));
    for (const [port, size] of [
      [0, 1],
      [1, 4],
      [2, 2],
      [0, 4],
    ])
      core.write('ITM_STIM', 0x04030201, size, 4 * port);
    core.write('ITM_TCR', 0);
    core.write('ITM_STIM', 9);
    assert.deepEqual(sent, [
      [0, 1],
      [2, 1, 2],
      [0, 1, 2, 3, 4],
    ]);
  });
});
