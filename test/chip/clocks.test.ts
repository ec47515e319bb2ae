import assert from 'node:assert/strict';
import { MICROSECOND, MILLISECOND } from '../../src/engine/clock';
import { systemRig } from '../support/system-rig';

const [MOSCDIS, IOSCDIS, BYPASS, PWRDN, USESYSDIV, ACG, USERCC2] = [0, 1, 11, 13, 22, 27, 31].map((bit) => 2 ** bit);
const NO_PLL = BYPASS | PWRDN;
const source = (code) => code << 4;
const xtal = (code) => code << 6;
const divideBy = (divisor) => (divisor - 1) << 23;
const XTAL_8MHZ = xtal(0xe);
const PLL_50MHZ = XTAL_8MHZ | divideBy(4);
const LOCKED = 0x40;
const SYSCTL_IRQ = 28;

function clockedBy(rcc, rcc2 = 0, options = {}) {
  const rig = systemRig(options);
  rig.write('SYSCTL.RCC', rcc | BYPASS);
  rig.write('SYSCTL.RCC2', rcc2);
  rig.write('SYSCTL.RCC', rcc);
  rig.advanceTime(MILLISECOND);
  return rig;
}

describe('clock tree', () => {
  it('starts from the internal oscillator', () => {
    assert.equal(systemRig().system.summary(), '12 MHz from the internal oscillator');
  });

  for (const [what, hertz, rcc, rcc2] of [
    ['the crystal, ignoring SYSDIV', 8e6, NO_PLL | XTAL_8MHZ | divideBy(4)],
    ['the crystal, divided', 2e6, NO_PLL | XTAL_8MHZ | divideBy(4) | USESYSDIV],
    ['a quarter of the internal oscillator', 3e6, NO_PLL | source(2)],
    ['the 30 kHz oscillator', 30e3, NO_PLL | source(3)],
    ['the PLL, divided even without USESYSDIV', 50e6, PLL_50MHZ],
    ['the PLL with the divisor of RCC2', 3.125e6, NO_PLL | XTAL_8MHZ | source(1), USERCC2 | divideBy(64)],
    ['RCC alone while USERCC2 is clear', 50e6, PLL_50MHZ, NO_PLL | divideBy(64)],
    [
      'the source of RCC2, with USESYSDIV from RCC',
      600e3,
      PLL_50MHZ | USESYSDIV,
      USERCC2 | NO_PLL | source(1) | divideBy(20),
    ],
  ]) {
    it(`runs from ${what}`, () => {
      const rig = clockedBy(rcc, rcc2);
      assert.equal(rig.clock.hertz, hertz);
      assert.deepEqual(rig.warnings, []);
    });
  }

  it('runs from the hibernation clock', () => {
    const rig = systemRig();
    rig.write('HIB.HIBCTL', 0x40);
    rig.write('SYSCTL.RCC2', USERCC2 | NO_PLL | source(7));
    assert.equal(rig.system.summary(), '32.768 kHz from the hibernation oscillator');
    assert.deepEqual(rig.warnings, []);
  });

  it('stays on the oscillator for the 0.5 ms until the PLL locks, and then interrupts', () => {
    const rig = systemRig();
    rig.write('SYSCTL.RCC', PLL_50MHZ);
    rig.advance(999);
    assert.deepEqual([rig.clock.hertz, rig.read('SYSCTL.RIS')], [2e6, 0]);
    rig.advance(1);
    assert.equal(rig.system.summary(), '50 MHz from the PLL');
    assert.deepEqual([rig.read('SYSCTL.RIS'), rig.read('SYSCTL.MISC'), rig.isAsserted(SYSCTL_IRQ)], [LOCKED, 0, false]);
    rig.write('SYSCTL.IMC', LOCKED);
    assert.deepEqual([rig.read('SYSCTL.MISC'), rig.isAsserted(SYSCTL_IRQ)], [LOCKED, true]);
    rig.write('SYSCTL.MISC', LOCKED);
    assert.deepEqual([rig.read('SYSCTL.RIS'), rig.isAsserted(SYSCTL_IRQ)], [0, false]);
  });

  it('locks again for another crystal, but not for another divisor', () => {
    const rig = clockedBy(PLL_50MHZ);
    const locksAfter = (rcc) => {
      rig.write('SYSCTL.MISC', LOCKED);
      rig.write('SYSCTL.RCC', rcc);
      rig.advanceTime(500 * MICROSECOND);
      return rig.read('SYSCTL.RIS') === LOCKED;
    };
    assert.equal(locksAfter(XTAL_8MHZ | divideBy(8)), false);
    assert.equal(locksAfter(xtal(0xb) | divideBy(8)), true);
    assert.equal(locksAfter(XTAL_8MHZ | NO_PLL), false);
  });

  it('shows the ratio for RCC.XTAL in PLLCFG', () => {
    const ratios = [0x6, 0x9, 0xb, 0xe].map((code) => clockedBy(NO_PLL | xtal(code)).read('SYSCTL.PLLCFG'));
    assert.deepEqual(ratios, [0x0c80, 0x0a00, 0x1902, 0x0640]);
  });

  it('derives the PWM clock and the ADC rate', () => {
    const rig = systemRig();
    const { derivedClocks, onDerivedClocksChange } = rig.chip.context;
    const seen = [];
    onDerivedClocksChange.add(() => seen.push(derivedClocks.pwmDivisor, derivedClocks.adcSamplesPerSecond));
    for (const code of [0, 3, 7]) rig.write('SYSCTL.RCC', NO_PLL | source(1) | (1 << 20) | (code << 17));
    for (const code of [1, 2, 3]) rig.write('SYSCTL.RCGC0', code << 8);
    assert.deepEqual(seen, [2, 125e3, 16, 125e3, 64, 125e3, 64, 250e3, 64, 500e3]);
  });

  it('leaves the PLL for the clock of DSLPCLKCFG in deep sleep only', () => {
    const rig = clockedBy(PLL_50MHZ);
    const hertzAsleep = (deep) => {
      rig.sleep(deep);
      const { hertz } = rig.clock;
      rig.wake();
      assert.equal(rig.clock.hertz, 50e6);
      return hertz;
    };
    assert.equal(hertzAsleep(false), 50e6);
    assert.equal(hertzAsleep(true), 8e6 / 16);
    rig.write('SYSCTL.DSLPCLKCFG', source(3) | divideBy(3));
    assert.equal(hertzAsleep(true), 10e3);
  });

  it('starts the internal oscillator for deep sleep, undivided if the PLL was off', () => {
    const rig = clockedBy(NO_PLL | XTAL_8MHZ | IOSCDIS);
    rig.write('SYSCTL.DSLPCLKCFG', source(1) | divideBy(16));
    rig.sleep(true);
    assert.deepEqual([rig.clock.hertz, rig.warnings], [12e6, []]);
  });

  describe('warns', () => {
    it('of a clock above 50 MHz', () => {
      clockedBy(XTAL_8MHZ | divideBy(2)).assertWarned(/100 MHz, above .* Set SYSDIV to 3/);
    });

    it("of a PLL set up for another crystal, and multiplies the board's", () => {
      const rig = clockedBy(xtal(0xb) | divideBy(8));
      rig.assertWarned(/6 MHz, but the board's is 8 MHz.*XTAL to 14/);
      assert.equal(Math.round(rig.clock.hertz), 33333333);
    });

    it('of a wrong crystal that was chosen without the PLL', () => {
      const rig = clockedBy(NO_PLL | xtal(0x6));
      rig.assertWarned(/4 MHz, but the board's is 8 MHz/);
      assert.equal(rig.clock.hertz, 8e6);
    });

    it('of the default crystal only once firmware looks it up', () => {
      const rig = clockedBy(NO_PLL | xtal(0xb));
      rig.setBits('SYSCTL.RCC', ACG);
      rig.advanceTime(MILLISECOND);
      assert.deepEqual(rig.warnings, []);
      rig.read('SYSCTL.RCC');
      rig.advanceTime(MILLISECOND);
      rig.assertWarned(/6 MHz, but/);
    });

    it('of no crystal that is only passed through while the field is changed', () => {
      const rig = clockedBy(NO_PLL | XTAL_8MHZ);
      rig.write('SYSCTL.RCC', NO_PLL);
      rig.advance(10);
      rig.setBits('SYSCTL.RCC', XTAL_8MHZ);
      rig.advanceTime(MILLISECOND);
      assert.deepEqual(rig.warnings, []);
    });

    it('of a source that is not running', () => {
      clockedBy(NO_PLL | XTAL_8MHZ | MOSCDIS).assertWarned(/main oscillator, which is not running.*MOSCDIS/);
      clockedBy(NO_PLL | source(1) | IOSCDIS).assertWarned(/internal oscillator, which is not running.*IOSCDIS/);
      clockedBy(PLL_50MHZ | PWRDN).assertWarned(/PLL, which is not running.*RCC.PWRDN/);
      const on = (board) => clockedBy(NO_PLL | source(1), USERCC2 | NO_PLL | source(7), { board });
      on('bare').assertWarned(/CLK32EN/);
      on('ek-lm3s8962').assertWarned(/no hibernation crystal/);
    });

    it('of a PLL on the internal oscillator', () => {
      clockedBy(XTAL_8MHZ | source(1) | divideBy(16)).assertWarned(/only the main oscillator/);
    });

    it('of a reserved regulator voltage', () => {
      const rig = systemRig();
      for (const setting of [0x1b, 0x10]) rig.write('SYSCTL.LDOPCTL', setting);
      rig.assertWarned(/0x10, which is reserved/);
    });
  });
});

describe('clock gates', () => {
  const clockedPorts = ({ chip }) => chip.blocksOf('gpio').flatMap((port) => (port.clock.running ? port.name : []));

  it('give a bus fault while shut, and keep the registers', () => {
    const rig = systemRig();
    assert.throws(() => rig.read('GPIOF.GPIODIR'));
    rig.write('SYSCTL.RCGC2', 0x20);
    rig.write('GPIOF.GPIODIR', 5);
    rig.write('SYSCTL.RCGC2', 0);
    assert.throws(() => rig.write('GPIOF.GPIODIR', 0));
    rig.write('SYSCTL.RCGC2', 0x20);
    assert.equal(rig.read('GPIOF.GPIODIR'), 5);
  });

  it('follow SCGCn and DCGCn only with ACG', () => {
    const rig = systemRig();
    for (const [name, port] of Object.entries({ RCGC2: 1, SCGC2: 2, DCGC2: 4 })) rig.write(`SYSCTL.${name}`, port);
    const throughModes = () =>
      [false, true].flatMap((deep) => {
        rig.sleep(deep);
        const asleep = clockedPorts(rig);
        rig.wake();
        return [...asleep, ...clockedPorts(rig)];
      });
    assert.deepEqual(throughModes(), ['GPIOA', 'GPIOA', 'GPIOA', 'GPIOA']);
    rig.setBits('SYSCTL.RCC', ACG);
    assert.deepEqual(throughModes(), ['GPIOB', 'GPIOA', 'GPIOC', 'GPIOA']);
  });

  it('hold one block in reset by SRCRn', () => {
    const rig = systemRig();
    rig.enable('GPIOA', 'GPIOF');
    for (const port of ['GPIOA', 'GPIOF']) rig.write(`${port}.GPIODIR`, 1);
    rig.write('SYSCTL.SRCR2', 0x20);
    rig.write('GPIOF.GPIODIR', 2);
    assert.deepEqual([rig.read('GPIOA.GPIODIR'), rig.read('GPIOF.GPIODIR')], [1, 0]);
    rig.write('SYSCTL.SRCR2', 0);
    rig.write('GPIOF.GPIODIR', 2);
    assert.equal(rig.read('GPIOF.GPIODIR'), 2);
  });
});
