import assert from 'node:assert/strict';
import { MILLISECOND } from '../../src/engine/clock';
import { throughPoints } from '../../src/engine/waveform';
import { testFirmware } from '../support/machine';
import { RESET_TIME, systemRig } from '../support/system-rig';

const [EXT, POR, BOR, WDT, SW] = [1, 2, 4, 8, 16];
const SRAM = 0x20000100;
const DEMCR = 0xe000edfc;
/** Set at power-on. */
const TRCENA = 1 << 24;

/** A chip with something to lose in a peripheral, in SRAM and in a debug unit. */
function usedChip() {
  const rig = systemRig();
  rig.enable('GPIOF');
  rig.write('GPIOF.GPIODIR', 1);
  rig.write(SRAM, 7);
  rig.write(DEMCR, 0);
  const kept = () => [0x40025400, SRAM, DEMCR].map((address) => rig.cpu.debugPort.peekWord(address));
  return { ...rig, kept };
}

describe('resets', () => {
  it('holds the CPU for 20 µs after a software reset, which keeps SRAM and the debug units', () => {
    const rig = usedChip();
    rig.write('SCB.APINT', 0x05fa0004);
    rig.advance(239);
    assert.deepEqual([rig.system.power, rig.cpu.activity.name], ['reset', 'held']);
    rig.advance(1);
    assert.deepEqual([rig.system.power, rig.cpu.activity.name], ['on', 'running']);
    assert.deepEqual([rig.read('SYSCTL.RESC'), rig.read('SYSCTL.RCGC2')], [POR | SW, 0]);
    assert.deepEqual(rig.kept(), [0, 7, 0]);
  });

  it('leaves the peripherals alone when only the core is reset', () => {
    const rig = usedChip();
    rig.write('SCB.APINT', 0x05fa0001);
    assert.deepEqual([rig.resets, rig.kept(), rig.read('SYSCTL.RESC')], [[], [1, 7, 0], POR]);
  });

  it('stays in reset for as long as RST is low', () => {
    const rig = usedChip();
    rig.write('SYSCTL.RESC', 0);
    rig.drive('RST', 'low');
    rig.machine.run({ time: MILLISECOND });
    assert.deepEqual([rig.system.summary(), rig.cpu.instructions], ['in reset', 0]);
    rig.drive('RST', 'float');
    rig.advanceTime(RESET_TIME);
    assert.deepEqual([rig.system.power, rig.resets, rig.read('SYSCTL.RESC')], ['on', ['pin'], EXT]);
    assert.deepEqual(rig.kept(), [0, 7, 0]);
  });

  it('resets after the instruction when a port is wired to RST, and lets go as the port is reset', () => {
    const rig = usedChip();
    rig.machine.board.send({ kind: 'wire', from: 'PF0', to: 'RST' });
    rig.cpu.data.store(0x4002551c, 4, 1, 0);
    assert.deepEqual(rig.resets, []);
    rig.advanceTime(MILLISECOND);
    assert.deepEqual([rig.resets, rig.system.power], [['pin'], 'on']);
  });

  it('tells of a reset while the CPU still shows where it was', () => {
    const rig = systemRig();
    rig.machine.run({ cycle: 10 });
    let pc;
    rig.system.onReset.add(() => (pc = rig.cpu.registers.pc));
    rig.system.resetNow('pin');
    assert.deepEqual([pc, rig.cpu.registers.pc, rig.system.power], [0x102, 0x100, 'on']);
  });

  it('loses everything, the earlier causes included, in a power cycle', () => {
    const rig = usedChip();
    rig.system.resetNow('software');
    rig.system.powerCycle();
    assert.deepEqual([rig.system.power, rig.read('SYSCTL.RESC'), rig.kept()], ['on', POR, [0, 0, TRCENA]]);
  });

  it('interrupts when VDD falls through 2.9 V', () => {
    const rig = usedChip();
    rig.write('SYSCTL.IMC', 2);
    rig.setVolts('vdd', throughPoints([0, MILLISECOND], [3.3, 2.5]));
    rig.advance(5999);
    assert.equal(rig.read('SYSCTL.RIS'), 0);
    rig.advance(2);
    assert.deepEqual([rig.read('SYSCTL.RIS'), rig.isAsserted(28), rig.resets], [2, true, []]);
  });

  it('holds a brown-out reset until VDD is back, with BORIOR', () => {
    const rig = usedChip();
    rig.setBits('SYSCTL.PBORCTL', 2);
    rig.setVolts('vdd', 2.8);
    rig.advanceTime(MILLISECOND);
    assert.deepEqual([rig.system.power, rig.resets], ['reset', ['brown-out']]);
    rig.setVolts('vdd', 3);
    rig.advanceTime(RESET_TIME);
    assert.deepEqual([rig.system.power, rig.read('SYSCTL.RESC'), rig.kept()], ['on', POR | BOR, [0, 7, 0]]);
  });

  it('has no power while a dip of VDD is below 2 V', () => {
    const rig = usedChip();
    rig.setVolts('vdd', throughPoints([0, 3 * MILLISECOND, 6 * MILLISECOND], [3, 0, 3]));
    const states = [0.99, 1.01, 4.99, 5.01, 5.03].map((milliseconds) => {
      rig.machine.run({ time: milliseconds * MILLISECOND });
      return rig.system.power;
    });
    assert.deepEqual(states, ['on', 'off', 'off', 'reset', 'on']);
    assert.deepEqual([rig.resets, rig.read('SYSCTL.RESC'), rig.kept()], [['power-on'], POR, [0, 0, TRCENA]]);
  });

  it('takes firmware through the PLL, a software reset and a watchdog reset', () => {
    const firmware = testFirmware('reset-causes');
    assert.deepEqual(firmware.run().reported, {
      'after power-on': POR,
      'after software': SW,
      'after watchdog': SW | WDT,
      feeds: 3,
      RCC: 0x078e3ad1,
    });
    // Three time-outs of 100 ms are fed, and two are not.
    assert.equal(Math.floor(firmware.machine.clock.time / MILLISECOND), 500);
    assert.deepEqual(firmware.warnings, []);
  });
});
