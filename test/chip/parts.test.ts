import assert from 'node:assert/strict';
import { KINDS } from '../../src/chip/kinds';
import { LM3S8962 } from '../../src/chip/parts/lm3s8962';
import { Peripheral } from '../../src/chip/peripheral';
import { Drive } from '../../src/chip/pins/drive';
import { bit } from '../../src/engine/register-table';
import { svdOf } from '../../src/formats/svd';
import { edgesOf } from '../support/blocks';
import { idlePart, LARGE_PART, SMALL_PART } from '../support/parts';

const capabilities = (rig) => [0, 1, 2, 3, 4].map((n) => rig.read(`SYSCTL.DC${n}`));
const changed = (name, changes) => ({
  ...LM3S8962,
  blocks: LM3S8962.blocks.map((block) => (block.name === name ? { ...block, ...changes } : block)),
});

const UART_AT_16_CYCLES_A_BIT = { UARTIBRD: 1, UARTLCRH: 0x60, UARTCTL: 0x301 };

describe('the description of the LM3S8962', () => {
  it('gives each pin of the package one name', () => {
    const numbers = [...LM3S8962.pins.map(({ number }) => number), ...Object.values(LM3S8962.package.otherPins).flat()];
    assert.deepEqual(
      numbers.sort((a, b) => a - b),
      Array.from({ length: 100 }, (_, index) => index + 1),
    );
  });

  it('is plain data, from which the DC registers of the data sheet follow', () => {
    const rig = idlePart(JSON.parse(JSON.stringify(LM3S8962)));
    assert.deepEqual(capabilities(rig), [0x00ff007f, 0x011132ff, 0x010f1313, 0x830f81ff, 0x5100007f]);
  });

  it('behaves alike in whatever order it lists its blocks', () => {
    const edgesInOrder = (blocks) => {
      const rig = idlePart({ ...LM3S8962, blocks });
      const edges = [];
      rig.enable('UART0', 'UART1', 'SSI0');
      rig.route('PA1', 'PD3', 'PA2');
      for (const name of ['PD3', 'PA1', 'PA2'])
        rig.pin(name).watch({ changed: () => edges.push(`${rig.machine.clock.cycle} ${name}`) });
      for (const uart of ['UART1', 'UART0']) rig.set(uart, { ...UART_AT_16_CYCLES_A_BIT, UARTDR: 0x55 });
      rig.set('SSI0', { SSICR0: 0xf, SSICPSR: 2, SSICR1: 2, SSIDR: 0 });
      for (let cycle = 0; cycle < 200; cycle++) rig.advance(1);
      return edges;
    };
    const edges = edgesInOrder(LM3S8962.blocks);
    assert.deepEqual(
      edges.filter((edge) => edge.startsWith('17 ')),
      ['17 PA2', '17 PA1', '17 PD3'],
    );
    assert.deepEqual(edgesInOrder([...LM3S8962.blocks].reverse()), edges);
    assert.deepEqual(edgesInOrder([...LM3S8962.blocks].sort((a, b) => a.about.length - b.about.length)), edges);
  });
});

describe('a part with more instances', () => {
  it('reports them in the DC registers, and has gates for them', () => {
    const rig = idlePart(LARGE_PART);
    // The bits are those of the vendor's hw_sysctl.h.
    assert.deepEqual(capabilities(rig).slice(1), [0x031132ff, 0x010f5337, 0xb30f81ff, 0x510000ff]);
    rig.set('SYSCTL', { RCGC1: -1, RCGC2: -1 });
    assert.deepEqual([rig.read('SYSCTL.RCGC1'), rig.read('SYSCTL.RCGC2')], [0x010f5337, 0x500000ff]);
    assert.deepEqual([rig.chip.exceptionName(16 + 34), rig.chip.blockAt(0x40027000).name], ['SSI1', 'GPIOH']);
    assert.match(svdOf(rig.machine), /<name>LARGE<.*<name>CAN1<\/name>\s*<value>40<.*CAN1Tx/s);
  });

  it('interrupts from port H', () => {
    const rig = idlePart(LARGE_PART);
    rig.enable('GPIOH');
    rig.set('GPIOH', { GPIODEN: 4, GPIOIEV: 4, GPIOIM: 4 });
    assert.equal(rig.isAsserted(32), false);
    rig.pin('PH2').force(Drive.High);
    assert.equal(rig.isAsserted(32), true);
  });

  it('sends from UART2 to its own input', () => {
    const rig = idlePart(LARGE_PART);
    rig.enable('UART2');
    rig.route('PG2', 'PG3');
    rig.pin('PG3').wireTo(rig.pin('PG2'));
    rig.set('UART2', { ...UART_AT_16_CYCLES_A_BIT, UARTIM: 0x10, UARTDR: 0x5a });
    for (let cycle = 0; cycle < 200; cycle++) rig.advance(1);
    assert.deepEqual([rig.isAsserted(33), rig.read('UART2.UARTDR'), rig.warnings], [true, 0x5a, []]);
  });

  it('runs SSI1 beside SSI0, each on its own pins', () => {
    const rig = idlePart(LARGE_PART);
    rig.enable('SSI0', 'SSI1');
    rig.route('PA2', 'PA4', 'PA5', 'PH0', 'PH2', 'PH3');
    rig.pin('PA5').wireTo(rig.pin('PA4'));
    rig.pin('PH3').wireTo(rig.pin('PH2'));
    rig.set('SSI0', { SSICR0: 7, SSICPSR: 4, SSICR1: 2, SSIDR: 0x3c });
    rig.set('SSI1', { SSICR0: 7, SSICPSR: 2, SSICR1: 2, SSIIM: 2, SSIDR: 0xa5 });
    for (let cycle = 0; cycle < 200; cycle++) rig.advance(1);
    assert.deepEqual([rig.isAsserted(7), rig.isAsserted(34)], [false, true]);
    assert.deepEqual([rig.read('SSI0.SSIDR'), rig.read('SSI1.SSIDR'), rig.warnings], [0x3c, 0xa5, []]);
  });

  it('writes from I2C0 to the slave of I2C1', () => {
    const rig = idlePart(LARGE_PART);
    rig.enable('I2C0', 'I2C1');
    rig.route('PB2', 'PB3', 'PH4', 'PH5');
    rig.set('GPIOB', { GPIOODR: 0x0c, GPIOPUR: 0x8c });
    rig.set('GPIOH', { GPIOODR: 0x30 });
    rig.pin('PB2').wireTo(rig.pin('PH4'));
    rig.pin('PB3').wireTo(rig.pin('PH5'));
    rig.set('I2C1', { I2CMCR: 0x20, I2CSOAR: 0x42, I2CSCSR: 1, I2CSIMR: 1 });
    rig.set('I2C0', { I2CMCR: 0x10, I2CMTPR: 1, I2CMSA: 0x42 << 1, I2CMDR: 0x99, I2CMCS: 7 });
    for (let cycle = 0; cycle < 1000; cycle++) rig.advance(1);
    assert.deepEqual([rig.isAsserted(37), rig.read('I2C1.I2CSDR'), rig.warnings], [true, 0x99, []]);
  });

  it('has CAN1 send on its own pin, and names that block in a warning', () => {
    const rig = idlePart(LARGE_PART);
    rig.enable('CAN1');
    rig.route('PH6', 'PH7');
    const sendRequest = { CANIF1CMSK: 0xb7, CANIF1ARB2: 0xa004, CANIF1MCTL: 0x180, CANIF1CRQ: 1 };
    rig.set('CAN1', { CANCTL: 0, ...sendRequest });
    assert.match(rig.warnings.join(), /^CAN1 has a frame to send, but nothing drives CAN1Rx \(PH6\)/);
    rig.pin('PH7').wireTo(rig.pin('PH6'));
    rig.set('CAN1', { CANCTL: 0x06 | 0x08 });
    rig.advanceTime(300e3);
    // Nobody acknowledges the frame, which is error code 3.
    assert.deepEqual([rig.isAsserted(39), rig.isAsserted(40), rig.read('CAN1.CANSTS') & 7], [false, true, 3]);
  });

  it('makes PWM on a CCP pin of TIMER2, which is also an input of the comparator', () => {
    const rig = idlePart(LARGE_PART);
    rig.enable('TIMER2', 'COMP');
    rig.route('PB6');
    rig.set('TIMER2', { GPTMCFG: 4, GPTMTBMR: 0xa, GPTMTBILR: 99, GPTMTBMATCHR: 69, GPTMCTL: 0x100 });
    const edges = edgesOf(rig, 'PB6');
    const outputs = Array.from({ length: 100 }, () => (rig.advance(1), rig.read('COMP.ACSTAT0')));
    assert.deepEqual(edges, [
      [30, 0],
      [100, 1],
    ]);
    assert.deepEqual([outputs[10], outputs[50]], [2, 0]);
  });
});

describe('a part that lacks blocks', () => {
  it('reports only what it has, and has no other gates, addresses or interrupts', () => {
    const rig = idlePart(SMALL_PART);
    assert.deepEqual(capabilities(rig), [0x001f001f, 0x3097, 0x00020001, 0, 7]);
    assert.deepEqual([rig.read('SYSCTL.DID1'), rig.read('SYSCTL.RCGC0')], [SMALL_PART.did1, 0]);
    rig.set('SYSCTL', { RCGC1: -1, RCGC2: -1 });
    assert.deepEqual([rig.read('SYSCTL.RCGC1'), rig.read('SYSCTL.RCGC2')], [0x00020001, 7]);
    assert.deepEqual([rig.chip.blockAt(0x400fc000), rig.chip.blocksOf('adc')], [undefined, []]);
    assert.equal(rig.chip.exceptionName(16 + 43), 'IRQ43');
  });

  it('keeps its flash over a power cycle and a saved state, with no hibernation module', () => {
    const { chip } = idlePart(SMALL_PART);
    chip.system.powerCycle();
    const saved = chip.system.exportNonVolatile();
    assert.deepEqual(
      [chip.system.power, saved.flash[0x100], saved.hibernation.registers.HIBRTCT],
      ['on', 0x72, 0x7fff],
    );
    chip.system.recover();
    chip.system.importNonVolatile(saved);
    assert.equal(chip.cpu.memory.flash[0x100], 0x72);
  });

  it('recommends nothing that it lacks', () => {
    const rig = idlePart(SMALL_PART);
    rig.enable('TIMER1');
    rig.set('TIMER1', { GPTMCFG: 4, GPTMTAMR: 0xa, GPTMCTL: 1 });
    rig.write('SYSCTL.RCC2', 0x87802870);
    assert.equal(rig.warnings[0], 'TIMER1A is enabled in PWM mode, but this chip has no pin for it.');
    assert.match(rig.warnings[1], /The SMALL has no hibernation module\./);
  });
});

describe('links in a description', () => {
  it('choose the pin that triggers the ADC', () => {
    const { signals } = LM3S8962.blocks.find(({ name }) => name === 'ADC');
    const rig = idlePart(changed('ADC', { signals: { ...signals, trigger: 'PD5' } }));
    rig.enable('ADC', 'GPIOD');
    rig.set('ADC', { ADCEMUX: 0x4000, ADCSSCTL3: 6, ADCACTSS: 8 });
    rig.set('GPIOD', { GPIODEN: 0x20, GPIOIEV: 0x20, GPIOIM: 0x20 });
    rig.pin('PD5').force(Drive.High);
    rig.advanceTime(20e3);
    assert.equal(rig.read('ADC.ADCRIS'), 8);
    assert.match(rig.chip.blocksOf('adc')[0].summary(), /SS3 on PD5/);
  });

  it('choose the timer that stamps frames, which then needs no pin', () => {
    const rig = idlePart(changed('MAC', { links: { phy: 'PHY', timestampTimer: 'TIMER1' } }));
    rig.enable('TIMER1', 'TIMER3');
    for (const timer of ['TIMER1', 'TIMER3']) rig.set(timer, { GPTMCFG: 4, GPTMTAMR: 7, GPTMCTL: 1 });
    assert.deepEqual(rig.warnings, [
      'TIMER3A is enabled in edge time mode, but this chip has no pin for it. Use TIMER0, which has CCP0 and CCP1.',
    ]);
  });
});

describe('a faulty description', () => {
  it('is refused with its cause', () => {
    assert.throws(() => idlePart(changed('QEI1', { kind: 'qie' })), /QEI1 has not been built\. Its kind must be in/);
    assert.throws(() => idlePart(changed('MAC', { links: { phy: 'WDT' } })), /WDT has not been built/);
    assert.throws(() => idlePart(changed('UART1', { signals: { rx: 'U1Rx' } })), /UART1 lacks the signal "tx"/);
    assert.throws(
      () => idlePart(changed('CAN0', { signals: { rx: 'CANRx' } })),
      /No pin of the LM3S8962 carries CANRx/,
    );
    assert.throws(() => idlePart(changed('UART1', { base: 0x4000c000 })), /UART0 and UART1 have the same address/);
    assert.throws(() => idlePart(changed('WDT', { gate: { register: 0, bit: 6 } })), /HIB and WDT have the same gate/);
  });
});

describe('a new kind of block', () => {
  class Lamp extends Peripheral {
    output = this.claim('output');

    constructor(context, description) {
      super(context, description, { LAMPCTL: { offset: 0, about: 'Control', fields: { ON: bit(0, 'Lit') } } });
      this.hook({ LAMPCTL: { write: () => this.afterReset() } });
    }

    afterReset() {
      this.output.drive(this.regs.LAMPCTL.ON);
      this.irq.set(this.regs.LAMPCTL.ON === 1);
    }
  }

  before(() => (KINDS.lamp = Lamp));
  after(() => delete KINDS.lamp);

  it('needs only its class in the table of kinds and its entry in the description', () => {
    // prettier-ignore
    const lamp = {
      kind: 'lamp', name: 'LAMP', about: 'Lamp', base: 0x40050000,
      gate: { register: 1, bit: 30 }, interrupts: { LAMP: 26 }, signals: { output: 'LAMP' },
    };
    const pins = LM3S8962.pins.map((pin) => (pin.name === 'PD5' ? { ...pin, functionName: 'LAMP' } : pin));
    const rig = idlePart({ ...LM3S8962, blocks: [...LM3S8962.blocks, lamp], pins });
    assert.throws(() => rig.write(0x40050000, 1));
    rig.write('SYSCTL.RCGC1', 1 << 30);
    rig.route('PD5');
    rig.write(0x40050000, 1);
    assert.deepEqual([rig.pin('PD5').level, rig.isAsserted(26), rig.read('SYSCTL.DC2') >>> 30], [1, true, 1]);
    rig.write('SYSCTL.SRCR1', 1 << 30);
    assert.deepEqual([rig.pin('PD5').level, rig.isAsserted(26), rig.chip.exceptionName(42)], [0, false, 'LAMP']);
  });
});
