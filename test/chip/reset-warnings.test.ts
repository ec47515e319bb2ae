import assert from 'node:assert/strict';
import { MILLISECOND } from '../../src/engine/clock';
import { BIT, canChip, frame } from '../support/can-rig';
import { chipWith } from '../support/blocks';

const LOOPBACK = 0x10;

function working(block, pins, settings, prepare = () => undefined) {
  return (options) => {
    const rig = chipWith(block, pins, { board: 'ek-lm3s8962', ...options });
    prepare(rig, (stimulus) => rig.machine.board.apply(stimulus));
    rig.set(settings);
    return rig;
  };
}

function onCan(setUp, begin) {
  return (options) => {
    const rig = canChip({ ...setUp, ...options });
    begin(rig);
    return rig;
  };
}

const sendFrame = (rig) => rig.request(1, 0x0f0, [0x0f]);
const inLoopback = onCan({ test: LOOPBACK, pins: [], partner: false }, sendFrame);
const uart = { UARTIBRD: 1, UARTLCRH: 0x70, UARTCTL: 0x301 };

/** Blocks that are set up correctly, and busy for the next few hundred cycles. */
// prettier-ignore
const BUSY_BLOCKS = [
  ['CAN0', 'sends', onCan({}, sendFrame)],
  ['CAN0', 'receives', onCan({}, (rig) => rig.board.apply({ kind: 'can', frame: frame(0x0f0, [0x0f]) }))],
  ['CAN0', 'sends in loopback, with no pins', inLoopback],
  ['UART1', 'sends', working('UART1', ['PD2', 'PD3'], { ...uart, UARTDR: 0x55 })],
  ['UART1', 'sends in loopback, with no pins', working('UART1', [], { ...uart, UARTCTL: 0x381, UARTDR: 0x55 })],
  ['UART0', 'receives', working('UART0', ['PA0', 'PA1'], {}, (rig, send) => {
    rig.set(uart);
    send({ kind: 'uart', uart: 0, bytes: Uint8Array.of(0x55, 0x55, 0x55) });
    rig.advance(1000);
  })],
  ['SSI0', 'sends', working('SSI0', ['PA2', 'PA3', 'PA4', 'PA5'], { SSICPSR: 30, SSICR0: 7, SSICR1: 2, SSIDR: 0x55 })],
  ['I2C0', 'sends', working('I2C0', ['PB2', 'PB3'], { I2CMCR: 0x10, I2CMSA: 0x90, I2CMCS: 7 }, (rig, send) => {
    rig.setBits('GPIOB.GPIOODR', 0x0c);
    send({ kind: 'attach', device: 'lm75', address: 0x48 });
  })],
  ['PWM', 'runs', working('PWM', ['PF0'], { PWM0LOAD: 50, PWM0GENA: 1, PWM0CTL: 1, PWMENABLE: 1 })],
  ['TIMER0', 'runs', working('TIMER0', ['PD4'], { GPTMCFG: 4, GPTMTAMR: 10, GPTMTAILR: 50, GPTMTAMATCHR: 20, GPTMCTL: 1 })],
  ['QEI0', 'counts', working('QEI0', ['PC4', 'PC6'], { QEIMAXPOS: 99, QEICTL: 1 }, (_, send) =>
    send({ kind: 'turn', encoder: 0, counts: 20, duration: 5e4 }))],
];

const INTERRUPTIONS = [
  (rig) => rig.write('SCB.APINT', 0x05fa0004),
  (rig) => rig.machine.board.apply({ kind: 'reset' }),
  (rig) => rig.machine.board.apply({ kind: 'power-cycle' }),
  (rig, gate) => [1 << gate.bit, 0].forEach((bits) => rig.write(`SYSCTL.SRCR${gate.register}`, bits)),
  (rig, gate) => {
    rig.write(`SYSCTL.RCGC${gate.register}`, 0);
    rig.advance(100);
    rig.write(`SYSCTL.RCGC${gate.register}`, 1 << gate.bit);
  },
];

/** Does `interrupt` at many moments of the same work, and lets every grace time run out. */
function atManyMoments(rig, interrupt) {
  const start = rig.machine.save();
  for (let cycles = 0; cycles < 16 * BIT; cycles += 29) {
    rig.advance(cycles);
    interrupt();
    rig.advanceTime(3 * MILLISECOND);
    rig.machine.restore(start);
  }
}

describe('resets and clock gates', () => {
  for (const [name, activity, makeRig] of BUSY_BLOCKS) {
    it(`give no warning while ${name} ${activity}`, () => {
      for (const lenient of [false, true]) {
        const rig = makeRig({ lenient });
        const { gate } = rig.chip.peripherals.find((block) => block.name === name);
        for (const interrupt of INTERRUPTIONS) atManyMoments(rig, () => interrupt(rig, gate));
        assert.deepEqual(rig.warnings, []);
      }
    });
  }

  it('gives no warning when one write takes CAN0 off the bus and out of loopback', () => {
    const rig = inLoopback();
    atManyMoments(rig, () => rig.set({ CANCTL: 1 }));
    assert.deepEqual(rig.warnings, []);
  });

  it('still warns of a block that works on after the reset of its port', () => {
    const rig = onCan({}, sendFrame)();
    rig.advance(3 * BIT);
    for (const bits of [1 << 3, 0]) rig.write('SYSCTL.SRCR2', bits);
    rig.settle();
    assert.match(rig.warnings.join('\n'), /CAN0 is sending, but PD1 is not routed/);
  });
});
