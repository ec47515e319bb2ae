import assert from 'node:assert/strict';
import { MILLISECOND } from '../../../src/engine/clock';
import { steady, throughPoints } from '../../../src/engine/waveform';
import { INTERRUPTS, idleChip, testFirmware } from '../../support/machine';

const UNLOCK_KEY = 0x1acce551;

/** One port of an idle chip, with registers named without their prefix. */
function portRig(letter, registers = {}, options = {}) {
  const rig = idleChip(options);
  const { board } = rig.machine;
  rig.enable(`GPIO${letter}`);
  const { base } = rig.chip.blocksOf('gpio')['ABCDEFG'.indexOf(letter)];
  const port = {
    ...rig,
    board,
    get: (register) => rig.read(`GPIO${letter}.GPIO${register}`),
    set(values) {
      for (const [register, value] of Object.entries(values)) rig.write(`GPIO${letter}.GPIO${register}`, value);
    },
    data: (mask) => base + (mask << 2),
    drive: (bit, ...drives) => drives.forEach((drive) => board.send({ kind: 'pin', pin: `P${letter}${bit}`, drive })),
    pin: (bit) => board.pin(`P${letter}${bit}`),
  };
  port.set(registers);
  return port;
}

function assertWarnings({ warnings }, ...patterns) {
  assert.equal(warnings.length, patterns.length, warnings.join('\n'));
  patterns.forEach((pattern, index) => assert.match(warnings[index], pattern));
}

describe('GPIO', () => {
  it('reads and writes only the pins that the address names', () => {
    const port = portRig('D', { DIR: 0xff, DEN: 0xff, DATA: 0x05 });
    port.write(port.data(0x26), 0xeb);
    assert.deepEqual([port.get('DATA'), port.read(port.data(0x31))], [0x23, 0x21]);
    assert.deepEqual(
      [0, 1, 2, 5].map((bit) => port.pin(bit).level),
      [1, 1, 0, 1],
    );
  });

  it('lets a driver beat a pull, and one pull replace the other', () => {
    const port = portRig('D', { DEN: 3, PUR: 3, PDR: 2 });
    assert.deepEqual([port.get('PUR'), port.get('DATA')], [1, 1]);
    port.drive(0, 'low');
    port.drive(1, 'high');
    assert.equal(port.get('DATA'), 2);
    assertWarnings(port);
  });

  it('keeps one drive strength a pin', () => {
    const port = portRig('D', { DR8R: 0x0f, DR4R: 0x18 });
    assert.deepEqual(['DR2R', 'DR4R', 'DR8R'].map(port.get), [0xe0, 0x18, 0x07]);
  });

  it('makes a wired AND of open-drain outputs', () => {
    const port = portRig('D', { ODR: 3, DIR: 3, DEN: 7, PUR: 4 });
    for (const to of ['PD1', 'PD2']) port.board.send({ kind: 'wire', from: 'PD0', to });
    const levels = [0, 1, 2, 3].map((value) => (port.set({ DATA: value }), port.read(port.data(4))));
    assert.deepEqual(levels, [0, 0, 0, 4]);
    assertWarnings(port);
  });

  it('latches the chosen edges, masked or not, until they are cleared', () => {
    const port = portRig('D', { DEN: 7, PDR: 7, IEV: 1, IBE: 4 });
    for (const bit of [0, 1, 2]) port.drive(bit, 'high');
    assert.deepEqual([port.get('RIS'), port.get('MIS'), port.isPending(INTERRUPTS.GPIOD)], [5, 0, false]);
    port.set({ ICR: 7, IM: 2 });
    for (const bit of [0, 1, 2]) port.drive(bit, 'low');
    assert.deepEqual([port.get('RIS'), port.get('MIS'), port.isAsserted(INTERRUPTS.GPIOD)], [6, 2, true]);
    port.set({ ICR: 2 });
    assert.deepEqual([port.get('RIS'), port.isAsserted(INTERRUPTS.GPIOD)], [4, false]);
  });

  it('interrupts for as long as a level lasts, whatever is cleared', () => {
    const port = portRig('D', { DEN: 1, PUR: 1, IS: 1, IM: 1 });
    port.drive(0, 'low');
    port.set({ ICR: 1 });
    assert.equal(port.isAsserted(INTERRUPTS.GPIOD), true);
    port.drive(0, 'float');
    assert.deepEqual([port.get('RIS'), port.isAsserted(INTERRUPTS.GPIOD)], [0, false]);
  });

  it('sees a rising voltage as an edge when it passes the threshold', () => {
    const port = portRig('D', { DEN: 1, IEV: 1 });
    port.board.send({ kind: 'voltage', pin: 'PD0', waveform: throughPoints([0, MILLISECOND], [0, 3]) });
    port.advance(5999);
    assert.equal(port.get('RIS'), 0);
    port.advance(2);
    assert.equal(port.get('RIS'), 1);
  });

  it('holds its outputs but misses edges without its clock, and lets go in a reset', () => {
    const port = portRig('D', { DEN: 3, DIR: 1, DATA: 1, IBE: 2 });
    port.write('SYSCTL.RCGC2', 0);
    port.drive(1, 'high', 'low');
    assert.equal(port.pin(0).voltage, 3.3);
    port.enable('GPIOD');
    assert.equal(port.get('RIS') & 2, 0);
    port.write('SYSCTL.SRCR2', 0x08);
    assert.equal(port.pin(0).floating, true);
  });

  it('triggers the ADC at each unmasked edge of PB4', () => {
    const port = portRig('B', { DEN: 0x10, IEV: 0x10 });
    const triggers = [];
    port.chip.context.adcTrigger.add((trigger) => triggers.push(trigger));
    port.drive(4, 'high', 'low');
    port.set({ IM: 0x10 });
    port.drive(4, 'high', 'low', 'high');
    assert.deepEqual(triggers, ['PB4', 'PB4']);
  });

  it('gives up a JTAG pin only after unlock and commit', () => {
    const port = portRig('B', { AFSEL: 0x0c });
    assertWarnings(port);
    port.set({ AFSEL: 0x0c, CR: 0xff });
    assert.deepEqual(['AFSEL', 'CR', 'LOCK'].map(port.get), [0x8c, 0x7f, 1]);
    port.set({ LOCK: UNLOCK_KEY, CR: 0x80, AFSEL: 0 });
    assert.deepEqual(['AFSEL', 'CR', 'LOCK'].map(port.get), [0, 0xff, 0]);
    assertWarnings(port, /GPIOAFSEL is locked for PB7/, /GPIOCR is locked/, /JTAG has lost PB7/);
  });

  it('warns of an input that floats or is not enabled', () => {
    const port = portRig('D', { DEN: 1 });
    port.drive(1, 'high');
    assert.deepEqual([port.get('DATA'), port.get('DATA'), port.read(port.data(2))], [0, 0, 0]);
    assertWarnings(port, /PD0 is read while nothing drives or pulls it/, /PD1 is read .* bit 1 of GPIOD.GPIODEN/);
  });

  it('warns of an output that is never enabled, but not of one that is enabled last', () => {
    const port = portRig('D', { DIR: 3, DATA: 3, DEN: 1 });
    port.advanceTime(5 * MILLISECOND);
    assert.deepEqual([port.pin(0).level, port.pin(1).floating], [1, true]);
    assertWarnings(port, /PD1 is written as an output, but it is not digitally enabled/);
  });

  it('does without GPIODEN on a lenient chip, and says so', () => {
    const port = portRig('D', { DIR: 1, DATA: 1 }, { lenient: true });
    assert.equal(port.pin(0).level, 1);
    port.set({ DATA: 0 });
    assertWarnings(port, /PD0 .* not digitally enabled/);
  });

  it('names both drivers that fight over a pin', () => {
    const port = portRig('E', { DIR: 3, DEN: 3, DATA: 1 }, { board: 'ek-lm3s8962' });
    port.board.send({ kind: 'button', button: 'up', held: true });
    port.board.send({ kind: 'voltage', pin: 'PE1', waveform: steady(3) });
    assertWarnings(port, /GPIO output PE0 drives it high while the up button/, /signal put on PE1 drives it high/);
  });

  it('counts its own edges by interrupt in compiled firmware', () => {
    const firmware = testFirmware('gpio');
    firmware.machine.board.apply({ kind: 'wire', from: 'PD3', to: 'PD2' });
    assert.deepEqual(firmware.run().reported, { rising: 5, both: 10 });
    assert.deepEqual(firmware.warnings, []);
  });
});
