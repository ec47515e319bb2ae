import assert from 'node:assert/strict';
import { bitBanged, DC, devicesRig, FSS, SUPPLY } from '../support/spi-rig';

const UPRIGHT = [0xa8, 95, 0xa0, 0x52, 0xaf];

function displayRig(rig = devicesRig({ mode: 3 })) {
  const send = (level, bytes) => {
    rig.setPortA(DC, level);
    for (const byte of bytes) rig.exchange(byte);
  };
  const display = {
    ...rig,
    oled: rig.board.devices.display,
    controller: rig.board.devices.ofType('ssd1329')[0].controller,
    command: (...bytes) => send(0, bytes),
    data: (...bytes) => send(DC, bytes),
    /** The pixels that are not black, as "x,y=level". */
    lit: () =>
      [...display.oled.pixels()].flatMap((level, i) => (level ? `${i % 128},${i >> 7}=${level}` : [])).join(' '),
  };
  rig.setPortA(FSS, 0);
  display.command(...UPRIGHT);
  return display;
}

describe('the display', () => {
  it('fills its window along the rows and wraps, with the high nibble on the left', () => {
    const { command, data, lit } = displayRig();
    command(0x15, 2, 3, 0x75, 10, 11);
    data(0xff, 0x03, 0x40, 0x00, 0x12);
    assert.equal(lit(), '4,10=1 5,10=2 7,10=3 4,11=4');
  });

  it('takes SPI mode 2 from a driver that changes D/C as soon as it has read each word', () => {
    const rig = devicesRig({ mode: 2, scr: 9 });
    rig.setBits('GPIOA.GPIOAFSEL', FSS);
    rig.exchange = (byte) => {
      rig.send(byte);
      while (rig.drain().length === 0) rig.advance(1);
    };
    const { command, data, lit } = displayRig(rig);
    command(0x15, 2, 3, 0x75, 10, 11);
    data(0xa5);
    command(0xe3);
    assert.equal(lit(), '4,10=10 5,10=5');
  });

  it('fills down the columns when told to', () => {
    const { command, data, lit } = displayRig();
    command(0xa0, 0x56, 0x15, 62, 63, 0x75, 94, 95);
    data(0x10, 0x20, 0x30, 0x04);
    assert.equal(lit(), '124,94=1 126,94=3 124,95=2 127,95=4');
  });

  it('mirrors, scrolls and crops what is in its memory', () => {
    const { command, data, lit } = displayRig();
    command(0x75, 4, 4);
    data(0x90);
    const after = (...bytes) => (command(...UPRIGHT, 0xa1, 0, 0xa2, 0, ...bytes), lit());
    assert.equal(after(0xa0, 0x50), '1,4=9');
    assert.equal(after(0xa0, 0x51), '127,4=9');
    assert.equal(after(0xa0, 0x42), '0,91=9');
    assert.equal(after(0xa1, 3), '0,1=9');
    assert.equal(after(0xa1, 5), '');
    assert.equal(after(0xa8, 63), '0,36=9');
  });

  it('shows all lit, all dark or the inverse without touching its memory', () => {
    const { command, data, oled } = displayRig();
    data(0x30);
    const corner = (opcode) => (command(opcode), [...oled.pixels().subarray(0, 2)]);
    assert.deepEqual([0xa5, 0xa6, 0xa7, 0xa4].map(corner), [
      [15, 15],
      [0, 0],
      [12, 15],
      [3, 0],
    ]);
  });

  it('is dark while it is off or has no 15 V, and counts each as a change', () => {
    const { command, data, lit, setPortA, oled } = displayRig();
    data(0xf0);
    const steps = [() => command(0xae), () => command(0xaf), () => setPortA(SUPPLY, 0), () => setPortA(SUPPLY, SUPPLY)];
    steps.forEach((step, index) => {
      const before = oled.changes;
      step();
      assert.equal(lit(), index & 1 ? '0,0=15' : '');
      assert.ok(oled.changes > before);
    });
  });

  it('does not take arguments for opcodes, and sets its light by contrast and grey table', () => {
    const { command, data, lit, controller } = displayRig();
    data(0xf0);
    command(0xb1, 0xae, 0x92, ...Array(64).fill(0xae), 0x81, 0x7f, 0xb8, ...Array(14).fill(10), 40);
    assert.equal(lit(), '0,0=15');
    const { pulseWidths, contrast } = controller.state;
    const luminances = [0, ...pulseWidths].map((width) => ((width / Math.max(...pulseWidths)) * (contrast + 1)) / 256);
    assert.deepEqual(
      [0, 1, 15].map((level) => luminances[level]),
      [0, 0.125, 0.5],
    );
  });

  it('ignores all while locked or deselected', () => {
    const { command, data, lit, setPortA } = displayRig();
    command(0xfd, 0x16, 0xa5);
    data(0x11);
    command(0xfd, 0x12);
    setPortA(FSS, FSS);
    data(0x22);
    setPortA(FSS, 0);
    data(0x30);
    assert.equal(lit(), '0,0=3');
  });

  it('looks at D/C with the last bit of a byte', () => {
    const { send, advance, setPortA, lit } = displayRig();
    send(0xae);
    advance(31);
    setPortA(DC, DC);
    advance(10);
    assert.equal(lit(), '0,0=10 1,0=14');
  });

  it('works from GPIO as well as from the SSI', () => {
    const { data, lit } = displayRig(bitBanged(devicesRig()));
    data(0x5c);
    assert.equal(lit(), '0,0=5 1,0=12');
  });

  it('is turned off by the RST pin but not by a software reset, and goes back with a restore', () => {
    const { data, lit, chip, oled, controller, machine } = displayRig();
    data(0x70);
    const snapshot = machine.save();
    chip.system.resetNow('software');
    assert.equal(controller.isOn, true);
    chip.system.resetNow('pin');
    assert.equal(controller.isOn, false);
    const { changes } = oled;
    machine.restore(snapshot);
    assert.deepEqual([lit(), oled.changes > changes], ['0,0=7', true]);
  });
});
