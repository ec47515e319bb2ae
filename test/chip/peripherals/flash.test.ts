import assert from 'node:assert/strict';
import { Machine } from '../../../src/machine/machine';
import { MILLISECOND } from '../../../src/engine/clock';
import { testFirmware } from '../../support/machine';
import { systemRig } from '../../support/system-rig';

const [WRITE, ERASE, MERASE, COMT] = [1, 2, 4, 8];
const [ARIS, PRIS] = [1, 2];
const ERASED = 0xffffffff;
const PAGE = 0x10400;
const IRQ = 29;

function flashRig() {
  const rig = systemRig();
  const changes = [];
  rig.system.flash.onChange.add((change) => changes.push(change));
  const start = (command, address, data = 0) => {
    rig.write('FLASH.FMA', address);
    rig.write('FLASH.FMD', data);
    rig.write('FLASH.FMC', 0xa4420000 | command);
  };
  const perform = (command, address, data = 0) => {
    start(command, address, data);
    rig.advanceTime(250 * MILLISECOND);
  };
  const zeroAround = () => rig.machine.writeMemory(PAGE - 4, new Uint8Array(1032));
  return { ...rig, changes, start, perform, zeroAround };
}

describe('flash controller', () => {
  for (const [what, command, cycles] of [
    ['programs a word in 20 µs', WRITE, 240],
    ['erases a page in 20 ms', ERASE, 240e3],
    ['erases everything in 250 ms', MERASE, 3e6],
  ]) {
    it(`${what}, and then interrupts`, () => {
      const rig = flashRig();
      rig.write('FLASH.FCIM', PRIS);
      rig.start(command, PAGE);
      rig.advance(cycles - 1);
      assert.deepEqual([rig.read('FLASH.FMC'), rig.isAsserted(IRQ)], [command, false]);
      rig.advance(1);
      assert.deepEqual([rig.read('FLASH.FMC'), rig.read('FLASH.FCMISC'), rig.isAsserted(IRQ)], [0, PRIS, true]);
      rig.write('FLASH.FCMISC', PRIS);
      assert.deepEqual([rig.read('FLASH.FCRIS'), rig.isAsserted(IRQ), rig.warnings], [0, false, []]);
    });
  }

  it('only clears bits when it programs', () => {
    const rig = flashRig();
    for (const data of [0x12345678, 0xffff00ff]) rig.perform(WRITE, PAGE, data);
    assert.deepEqual([rig.read(PAGE), rig.read(PAGE + 4)], [0x12340078, ERASED]);
  });

  it('erases the one page that holds the address, or all of them', () => {
    const rig = flashRig();
    rig.zeroAround();
    rig.perform(ERASE, PAGE + 0x123);
    assert.deepEqual(
      [-4, 0, 1020, 1024].map((offset) => rig.read(PAGE + offset)),
      [0, ERASED, ERASED, 0],
    );
    assert.deepEqual(rig.changes, [{ kind: 'erase', address: PAGE, length: 1024, complete: true }]);
    rig.perform(MERASE, PAGE);
    assert.ok(rig.cpu.memory.flash.every((byte) => byte === 0xff));
  });

  it('does nothing without the key', () => {
    const rig = flashRig();
    rig.write('FLASH.FMC', ERASE);
    assert.equal(rig.read('FLASH.FMC'), 0);
    rig.assertWarned(/without its key/);
  });

  it('drops a command that comes while it is busy', () => {
    const rig = flashRig();
    rig.start(ERASE, PAGE);
    rig.perform(WRITE, PAGE);
    assert.equal(rig.read(PAGE), ERASED);
    rig.assertWarned(/still erasing the page at 0x00010400/);
  });

  it('warns of a USECRL that is too small for the clock', () => {
    const rig = flashRig();
    for (const reload of [11, 7]) {
      rig.write('SYSCTL.USECRL', reload);
      rig.perform(WRITE, PAGE);
    }
    rig.assertWarned(/USECRL is 7 at 12 MHz.*to 11/);
  });

  it('refuses to change a protected block, and so a mass erase', () => {
    const rig = flashRig();
    rig.perform(WRITE, PAGE, 0xff);
    rig.write('SYSCTL.FMPPE1', ~1);
    for (const command of [WRITE, ERASE, MERASE]) {
      rig.write('FLASH.FCMISC', ARIS | PRIS);
      rig.perform(command, PAGE);
      assert.deepEqual([rig.read('FLASH.FCRIS'), rig.read(PAGE)], [ARIS, 0xff]);
    }
    rig.perform(WRITE, PAGE + 1024);
    assert.equal(rig.read(PAGE + 1024), 0);
  });

  it('keeps protection through a reset, and through a power cycle only if committed', () => {
    const rig = flashRig();
    const protection = () => ['FMPRE1', 'FMPPE1'].map((name) => rig.read(`SYSCTL.${name}`));
    for (const value of [~1, ERASED]) for (const name of ['FMPRE1', 'FMPPE1']) rig.write(`SYSCTL.${name}`, value);
    rig.perform(COMT, 3);
    rig.system.resetNow('pin');
    assert.deepEqual(protection(), [0xfffffffe, 0xfffffffe]);
    assert.throws(() => rig.read(PAGE));
    rig.system.powerCycle();
    assert.deepEqual([...protection(), rig.read(PAGE)], [ERASED, 0xfffffffe, ERASED]);
  });

  it('commits a user register once', () => {
    const rig = flashRig();
    for (const value of [0xffabcdef, 0]) {
      rig.write('SYSCTL.USER_REG1', value);
      rig.perform(COMT, 0x80000001);
    }
    rig.system.powerCycle();
    assert.deepEqual([rig.read('SYSCTL.USER_REG0'), rig.read('SYSCTL.USER_REG1')], [ERASED, 0x7fabcdef]);
    rig.assertWarned(/USER_REG1 has been committed/);
  });

  it('starts with the user registers that the board gave it', () => {
    const machine = new Machine({ board: 'bare' });
    machine.chip.system.preloadUserRegisters(0xb61a00, 0x030201);
    machine.powerOn();
    assert.deepEqual(
      [0x400fe1e0, 0x400fe1e4].map((at) => machine.cpu.debugPort.peekWord(at)),
      [0xb61a00, 0x030201],
    );
  });

  it('locks debug out from the power-on after a commit, until it is recovered', () => {
    const rig = flashRig();
    rig.write('SYSCTL.FMPPE0', 0);
    rig.perform(COMT, 1);
    rig.perform(COMT, 0x75100000, ~2);
    assert.equal(rig.system.debugDisabled, false);
    rig.system.powerCycle();
    assert.equal(rig.system.debugDisabled, true);
    rig.system.recover();
    rig.system.powerCycle();
    assert.deepEqual([rig.system.debugDisabled, rig.read(0), rig.read('SYSCTL.FMPPE0')], [false, ERASED, ERASED]);
  });

  it('leaves a page partly erased when the power is cut, more so the later that is', () => {
    const pageCutAt = (milliseconds) => {
      const rig = flashRig();
      rig.zeroAround();
      rig.start(ERASE, PAGE);
      rig.advanceTime(milliseconds * MILLISECOND);
      rig.system.powerCycle();
      assert.deepEqual([rig.read('FLASH.FMC'), rig.read(PAGE + 1024), rig.changes[0].complete], [0, 0, false]);
      return rig.cpu.memory.flash.slice(PAGE, PAGE + 1024);
    };
    const [early, again, late] = [5, 5, 15].map(pageCutAt);
    assert.deepEqual(early, again);
    assert.ok(early.some((byte) => byte !== 0) && late.some((byte) => byte !== 0xff));
    assert.ok(early.every((byte, index) => (byte & ~late[index]) === 0));
    assert.notDeepEqual(early, late);
  });

  it('leaves a word partly programmed when a reset cuts in', () => {
    const rig = flashRig();
    rig.start(WRITE, PAGE, 0xffff0000);
    rig.advance(120);
    rig.system.resetNow('pin');
    const word = rig.read(PAGE);
    assert.ok(word > 0xffff0000 && word < ERASED, word.toString(16));
  });

  it('stalls firmware in flash but not in SRAM, and runs what it programmed, even if execute-only', () => {
    const firmware = testFirmware('flash-writer');
    const { 'polls from SRAM': polls, ...others } = firmware.run().reported;
    assert.deepEqual(others, { 'polls from flash': 0, first: 11, second: 22, 'refused read': 0x8000 });
    assert.ok(polls > 240e3 / 20, `${polls} polls`);
    assert.deepEqual(firmware.warnings, []);
  });
});
