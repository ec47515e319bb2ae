import assert from 'node:assert/strict';
import { idleChip, testFirmware } from '../support/machine';
import { addressOf, AIRCR, DEMCR, DHCSR, probeRig } from '../support/jtag-rig';

const [DEBUGEN, HALT, STEP, MASKINTS] = [1, 2, 4, 8];
const [HALTED, BKPT, DWTTRAP, VCATCH] = [1, 2, 4, 8];
const [R0, PC, XPSR, SPECIAL] = [0, 15, 16, 20];
const [SLEEP, FAULT] = [1, 2];
const [FP_CTRL, FP_COMP0, DWT_COMP0, DWT_FUNCTION0] = [0xe0002000, 0xe0002008, 0xe0001020, 0xe0001028];
const STCURRENT = 0xe000e018;

const breakpointAt = (address) => (address & 2 ? 0x80000000 : 0x40000000) + (address & ~3) + 1;

function haltedAtNext() {
  const rig = probeRig({ hotness: 1 });
  rig.control(DEBUGEN);
  rig.write(FP_CTRL, 3);
  rig.write(FP_COMP0, breakpointAt(addressOf('next')));
  assert.deepEqual([rig.isHalted(), rig.causes(), rig.register(PC)], [true, BKPT, addressOf('next')]);
  rig.write(FP_COMP0, 0);
  return rig;
}

describe('halting debug', () => {
  it('needs its key, and stops the core and SysTick while time goes on', () => {
    const { write, control, isHalted, read, wait, causes, cpu } = probeRig();
    write(DHCSR, DEBUGEN | HALT);
    assert.equal(isHalted(), false);
    control(DEBUGEN | HALT);
    const before = [cpu.instructions, read(STCURRENT)];
    wait(5000);
    assert.deepEqual([isHalted(), causes(), cpu.instructions, read(STCURRENT)], [true, HALTED, ...before]);
    control(0);
    assert.deepEqual([read(DHCSR) >> 16, cpu.instructions > before[0]], [0x100, true]);
  });

  it('wakes a sleeping core', () => {
    const { write, read, control } = probeRig();
    write(addressOf('order'), SLEEP);
    assert.equal(read(DHCSR) & (3 << 17), 2 << 17);
    control(DEBUGEN | HALT);
    assert.equal(read(DHCSR) & (3 << 17), 1 << 17);
  });

  it('moves registers, and steps one instruction', () => {
    const { register, control, causes, cpu } = haltedAtNext();
    register(R0, 41);
    register(SPECIAL, 0x00002001);
    assert.deepEqual([cpu.registers.read('basepri'), cpu.registers.read('primask')], [0x20, 1]);
    control(DEBUGEN | STEP);
    assert.deepEqual([causes(), register(PC), register(R0)], [HALTED, addressOf('next') + 2, 42]);
  });

  it('steps into a pending interrupt, unless C_MASKINTS holds it off', () => {
    const { register, control, write } = haltedAtNext();
    write(0xe000ed04, 1 << 26);
    control(DEBUGEN | HALT | MASKINTS);
    control(DEBUGEN | STEP | MASKINTS);
    assert.equal(register(PC), addressOf('next') + 2);
    control(DEBUGEN | STEP);
    assert.deepEqual([register(PC), register(XPSR) & 0xff], [addressOf('systick_handler'), 15]);
  });

  it('halts after a watched write', () => {
    const { write, read, control, causes, register } = haltedAtNext();
    const before = register(R0);
    write(DWT_COMP0, addressOf('count'));
    write(DWT_FUNCTION0, 6);
    control(DEBUGEN);
    assert.deepEqual([causes(), read(addressOf('count')), read(DWT_FUNCTION0)], [DWTTRAP, before + 1, 0x01000006]);
  });

  it('halts on a BKPT instruction', () => {
    const { write, control, causes, register } = haltedAtNext();
    write(0x20008000, 0xbe11bf00);
    register(PC, 0x20008000);
    control(DEBUGEN);
    assert.deepEqual([causes(), register(PC)], [BKPT, 0x20008002]);
  });

  for (const [name, bit, catches] of [
    ['VC_HARDERR', 10, true],
    ['VC_BUSERR', 8, true],
    ['VC_MMERR', 4, false],
  ]) {
    it(`${catches ? 'catches' : 'passes'} an escalated bus fault with ${name}`, () => {
      const { write, control, causes, cpu } = probeRig();
      control(DEBUGEN);
      write(DEMCR, 1 << bit);
      write(addressOf('order'), FAULT);
      assert.deepEqual([causes(), cpu.registers.pc], [catches ? VCATCH : 0, addressOf('hard_fault_handler')]);
    });
  }

  for (const [name, reset] of Object.entries({
    SYSRESREQ: ({ write }) => write(AIRCR, 0x05fa0004),
    VECTRESET: ({ write }) => write(AIRCR, 0x05fa0001),
    'the RST pin': ({ play }) => play('szzr'),
  })) {
    it(`catches the core as it leaves a reset by ${name}, and tells of that once`, () => {
      const rig = haltedAtNext();
      rig.write(DEMCR, 1);
      reset(rig);
      assert.deepEqual([rig.causes(), rig.register(PC)], [VCATCH, addressOf('reset_handler')]);
      assert.deepEqual([rig.read(DHCSR) >> 25, rig.read(DHCSR) >> 25], [1, 0]);
    });
  }

  it('takes the same course again after a restore, comparators included', () => {
    const { machine, write, control, wait } = probeRig({ hotness: 1 });
    machine.inputLog.startRecording();
    const snapshots = [machine.save()];
    control(DEBUGEN);
    write(FP_CTRL, 3);
    write(FP_COMP0, breakpointAt(addressOf('systick_handler')));
    snapshots.push(machine.save());
    assert.equal(machine.cpu.coreDebug.halted, false);
    wait(1000);
    assert.equal(machine.cpu.coreDebug.halted, true);
    write(FP_COMP0, 0);
    control(DEBUGEN);
    wait(1500);
    const [end, { cycle }] = [machine.save(), machine.clock];
    for (const snapshot of snapshots) {
      machine.restore(snapshot);
      machine.run({ cycle });
      assert.deepEqual(machine.save().parts, end.parts);
    }
  });
});

describe('a halt', () => {
  /** How far a counter falls in a halt of 1000 cycles, and in the 100 after it. */
  function fallOf(register, writes) {
    const rig = idleChip();
    const [block] = register.split('.');
    const setHalted = (bits) => (rig.chip.cpu.coreDebug.writeFromProbe(0xa05f0000 + bits), rig.advance(0));
    rig.enable(block);
    for (const [name, value] of Object.entries(writes)) rig.write(`${block}.${name}`, value);
    rig.advance(10);
    const counts = [rig.read(register)];
    for (const [bits, cycles] of [
      [DEBUGEN | HALT, 1000],
      [DEBUGEN, 100],
    ]) {
      setHalted(bits);
      rig.advance(cycles);
      counts.push(rig.read(register));
    }
    return [counts[0] - counts[1], counts[1] - counts[2]];
  }

  for (const [register, setUp] of Object.entries({
    'TIMER1.GPTMTAR': (stalls) => ({ GPTMTAMR: 2, GPTMTAILR: 5000, GPTMCTL: 1 | (stalls << 1) }),
    'TIMER2.GPTMTBR': (stalls) => ({ GPTMCFG: 4, GPTMTBMR: 2, GPTMTBILR: 5000, GPTMCTL: 0x100 | (stalls << 9) }),
    'QEI0.QEITIME': (stalls) => ({ QEILOAD: 5000, QEICTL: 0x21 | (stalls << 12) }),
    'WDT.WDTVALUE': (stalls) => ({ WDTLOAD: 5000, WDTTEST: stalls << 8, WDTCTL: 1 }),
  })) {
    it(`stops ${register} only with its stall bit`, () => {
      assert.deepEqual(
        [0, 1].map((stalls) => fallOf(register, setUp(stalls))),
        [
          [1000, 100],
          [0, 100],
        ],
      );
    });
  }

  it('lets a PWM counter run down to zero and wait there, unless DEBUG is set', () => {
    // Ten cycles in, a counter with a period of 300 shows 291.
    assert.deepEqual(fallOf('PWM.PWM0COUNT', { PWM0LOAD: 299, PWM0CTL: 1 }), [291, -200]);
    assert.deepEqual(fallOf('PWM.PWM0COUNT', { PWM0LOAD: 299, PWM0CTL: 5 }), [100, 100]);
  });
});

describe('firmware that debugs itself', () => {
  for (const options of [{ interpret: true }, { hotness: 50 }]) {
    it(`gets its breakpoints, steps, patches and watchpoints with ${JSON.stringify(options)}`, () => {
      const events = (count, cause) => (count << 8) | cause;
      assert.deepEqual(testFirmware('monitor', options).run().reported, {
        control: 0,
        unhandled: 0x80000000,
        result: 6,
        break_at: 2,
        break: events(1, BKPT),
        stepped_to: 4,
        steps: events(3, HALTED),
        patched_code: 105,
        patched_literal: 77,
        unpatched: 6,
        writes: events(3000, DWTTRAP),
        matched: 0x01000006,
        matched_again: 6,
        value: events(1, DWTTRAP),
        pc: events(1, DWTTRAP),
        cycles: 50,
        cycle: events(1, DWTTRAP),
      });
    });
  }
});
