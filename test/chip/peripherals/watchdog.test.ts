import assert from 'node:assert/strict';
import { systemRig } from '../../support/system-rig';

const [INTEN, RESEN] = [1, 2];
const IRQ = 18;

function watchdog(control, interval = 1000) {
  const rig = systemRig();
  rig.enable('WDT');
  rig.write('WDT.WDTLOAD', interval);
  rig.write('WDT.WDTCTL', control);
  const countAfter = (cycles) => {
    rig.advance(cycles);
    return rig.read('WDT.WDTVALUE');
  };
  return { ...rig, countAfter };
}

describe('watchdog', () => {
  it('stands until INTEN is set', () => {
    assert.equal(watchdog(RESEN).countAfter(5000), 1000);
  });

  it('interrupts at zero, reloads, and without RESEN only counts on', () => {
    const rig = watchdog(INTEN);
    assert.deepEqual([rig.countAfter(999), rig.isAsserted(IRQ)], [1, false]);
    assert.deepEqual([rig.countAfter(1), rig.isAsserted(IRQ), rig.read('WDT.WDTMIS')], [0, true, 1]);
    assert.equal(rig.countAfter(1), 1000);
    assert.equal(rig.machine.engine.scheduler.nextCycle, Infinity);
    assert.deepEqual([rig.countAfter(1001 * 50 + 300), rig.resets], [700, []]);
  });

  it('resets the chip at the second time-out', () => {
    const rig = watchdog(INTEN | RESEN);
    rig.advance(2000);
    assert.deepEqual(rig.resets, []);
    rig.advance(1);
    assert.deepEqual([rig.resets, rig.read('SYSCTL.RESC')], [['watchdog'], 0b1010]);
  });

  it('clears and reloads at any write to WDTICR', () => {
    const rig = watchdog(INTEN | RESEN);
    rig.advance(1900);
    rig.write('WDT.WDTICR', 0);
    assert.deepEqual([rig.countAfter(400), rig.isAsserted(IRQ), rig.resets], [600, false, []]);
  });

  it('reloads but does not clear at a write to WDTLOAD', () => {
    const rig = watchdog(INTEN | RESEN);
    rig.advance(1900);
    rig.write('WDT.WDTLOAD', 500);
    assert.deepEqual([rig.countAfter(499), rig.read('WDT.WDTRIS'), rig.resets], [1, 1, []]);
    rig.advance(1);
    assert.deepEqual(rig.resets, ['watchdog']);
  });

  it('interrupts at once for an interval of 0', () => {
    assert.ok(watchdog(INTEN, 0).isAsserted(IRQ));
  });

  it('ignores WDTCTL once it runs', () => {
    const rig = watchdog(INTEN);
    rig.write('WDT.WDTCTL', INTEN);
    assert.deepEqual(rig.warnings, []);
    for (const control of [INTEN | RESEN, 0]) rig.write('WDT.WDTCTL', control);
    assert.equal(rig.read('WDT.WDTCTL'), INTEN);
    rig.assertWarned(/Choose RESEN before/);
  });

  it('ignores writes while locked', () => {
    const rig = watchdog(INTEN);
    rig.write('WDT.WDTLOCK', 0);
    rig.advance(100);
    for (const register of ['WDTLOAD', 'WDTICR']) rig.write(`WDT.${register}`, 5);
    assert.deepEqual([rig.read('WDT.WDTLOCK'), rig.countAfter(0)], [1, 900]);
    rig.assertWarned(/locked.*0x1ACCE551/);
    rig.write('WDT.WDTLOCK', 0x1acce551);
    rig.write('WDT.WDTLOAD', 5);
    assert.deepEqual([rig.read('WDT.WDTLOCK'), rig.countAfter(0)], [0, 5]);
  });

  it('stops for a halted CPU only with STALL', () => {
    const rig = watchdog(INTEN);
    rig.chip.blocksOf('watchdog')[0].setCpuHalted(true);
    assert.equal(rig.countAfter(100), 900);
    rig.write('WDT.WDTTEST', 0x100);
    assert.equal(rig.countAfter(5000), 900);
    rig.chip.blocksOf('watchdog')[0].setCpuHalted(false);
    assert.equal(rig.countAfter(100), 800);
  });

  it('freezes behind its gate, and stops by its software reset', () => {
    const rig = watchdog(INTEN | RESEN);
    rig.write('SYSCTL.RCGC0', 0);
    rig.advance(5000);
    rig.enable('WDT');
    assert.equal(rig.countAfter(100), 900);
    for (const held of [8, 0]) rig.write('SYSCTL.SRCR0', held);
    assert.deepEqual([rig.countAfter(5000), rig.resets], [0xffffffff, []]);
  });
});
