import assert from 'node:assert/strict';
import fc from 'fast-check';
import { fuzz } from '../support/fuzz';
import { addressOf, bitsOf, CSW, DRW, Ir, probeRig, TAR, valueOf } from '../support/jtag-rig';

const JTAG_ID = 0x3ba00477;
const [TO_SWD, TO_JTAG] = [0xe79e, 0xe73c];
const SPARE = 0x20008000;
const STICKYERR = 1 << 5;
const [OK, FAULT, NO_ANSWER] = [1, 4, 7];

describe('the TAP', () => {
  it('selects IDCODE after a reset by TMS or by TRST, and captures 0001 in its instruction register', () => {
    const { jtag, play } = probeRig();
    assert.equal(jtag.idcode(), JTAG_ID);
    assert.equal(jtag.ir(Ir.BYPASS), 1);
    play('tr04');
    assert.equal(valueOf(jtag.dr(bitsOf(0, 32))), JTAG_ID);
  });

  it('delays by one bit for BYPASS and for every undefined instruction', () => {
    const { jtag } = probeRig();
    for (const code of [3, 4, 5, 6, 7, 9, 0xc, 0xd, 0xf]) {
      jtag.ir(code);
      assert.deepEqual(jtag.dr([1, 1, 0, 1, 0]), [0, 1, 1, 0, 1]);
    }
  });

  it('drives TDO only while it shifts', () => {
    const { machine, play } = probeRig();
    const tdo = machine.board.pin('TDO');
    assert.equal(tdo.output, 2);
    play('2604040');
    assert.equal(tdo.output, 1);
  });

  it('outlives the RST pin, but not a loss of power', () => {
    const { jtag, play, machine } = probeRig();
    jtag.ir(Ir.BYPASS);
    play('szr');
    assert.deepEqual(jtag.dr([0, 0]), [0, 0]);
    machine.board.send({ kind: 'power-cycle' });
    play('04');
    assert.equal(valueOf(jtag.dr(bitsOf(0, 32))), JTAG_ID);
  });
});

describe('boundary scan', () => {
  // 37 pins of three cells, and RST. PB6 is next to TDI, so it comes out last: its enable, output and input.
  const [LENGTH, PB6] = [112, 109];
  const cells = (...last) => [...bitsOf(0, PB6), ...last];

  it('samples the pads and what the chip drives, and disturbs neither', () => {
    const { jtag, machine, write } = probeRig();
    jtag.ir(Ir.SAMPLE);
    assert.deepEqual(jtag.dr([1, 0, 1, 1, ...bitsOf(0, LENGTH)]).slice(LENGTH), [1, 0, 1, 1]);
    machine.board.send({ kind: 'pin', pin: 'PB6', drive: 'high' });
    assert.deepEqual(jtag.dr(cells(0, 0, 0)).slice(PB6), [0, 0, 1]);
    machine.board.send({ kind: 'pin', pin: 'PB6', drive: 'float' });
    write(0x400fe108, 2);
    write(0x40005400, 0x40);
    write(0x4000551c, 0xc0);
    jtag.ir(Ir.SAMPLE);
    assert.deepEqual(jtag.dr(cells(1, 1, 1)).slice(PB6), [1, 0, 0]);
    assert.equal(machine.board.pin('PB6').level, 0);

    jtag.ir(Ir.EXTEST);
    assert.equal(machine.board.pin('PB6').level, 1);
    jtag.reset();
    assert.equal(machine.board.pin('PB6').level, 0);
  });

  it('gives the chip the preloaded inputs under INTEST', () => {
    const { jtag, cpu, write } = probeRig();
    write(0x400fe108, 2);
    write(0x4000551c, 0xc0);
    jtag.ir(Ir.INTEST);
    for (const level of [1, 0]) {
      jtag.dr(cells(0, 0, level));
      assert.equal(cpu.debugPort.peekWord(0x40005100), level << 6);
    }
  });
});

describe('the access port', () => {
  it('names itself, and leads by the ROM table to five components', () => {
    const { jtag, read } = probeRig();
    jtag.dp(4, 0x50000000);
    assert.equal(jtag.dp(4), 0xf0000000);
    jtag.dp(8, 0xf0);
    assert.deepEqual([jtag.ap(0xc), jtag.ap(8)], [0x14770011, 0xe00ff003]);
    jtag.dp(8, 0x010000f0);
    assert.equal(jtag.ap(0xc), 0);
    jtag.dp(8, 0);
    const entries = [0, 4, 8, 12, 16, 20, 24].map((offset) => read(0xe00ff000 + offset));
    const pages = entries.filter((entry) => entry & 1).map((entry) => (0xe00ff000 + (entry & ~0xfff)) >>> 0);
    assert.deepEqual(pages, [0xe000e000, 0xe0001000, 0xe0002000, 0xe0000000, 0xe0040000]);
    assert.deepEqual(
      pages.map((page) => read(page + 0xfe0)),
      [0, 2, 3, 1, 0x23],
    );
    assert.equal(entries[6], 0);
  });

  it('moves bytes in their lanes, packs them, and counts within 4 KB', () => {
    const { jtag, cpu, write, read } = probeRig();
    jtag.ap(CSW, 0x23000010);
    write(SPARE + 1, 0x44332211);
    jtag.ap(DRW, 0x88776655);
    assert.equal(cpu.debugPort.peekWord(SPARE), 0x00772200);
    jtag.ap(CSW, 0x23000021);
    write(SPARE + 0xffe, 0xaaaabbbb);
    assert.deepEqual(
      [SPARE + 0xffc, SPARE].map((at) => cpu.debugPort.peekWord(at)),
      [0xaaaa0000, 0x0077bbbb],
    );
    assert.equal(jtag.ap(TAR), SPARE + 2);
    jtag.ap(CSW, 0x23000002);
    write(0x22000000 + 32 * 0x8000 + 4 * 31, 1);
    assert.equal(read(SPARE), 0x8077bbbb);
  });

  it('sticks at a bus error until that is cleared: a hole, a block without a clock, or flash that cannot be read', () => {
    const { jtag, read, write, cpu } = probeRig();
    write(0x400fe200, 0x7fffffff);
    for (const address of [0x60000000, 0x4000c018, 0xf800]) {
      read(address);
      write(SPARE, 1);
      assert.deepEqual([jtag.dp(4), cpu.debugPort.peekWord(SPARE)], [STICKYERR, 0]);
      jtag.dp(4, STICKYERR);
      assert.equal(jtag.dp(4), 0);
    }
  });

  it('compares in place of writing for a pushed verify', () => {
    const { jtag, write } = probeRig();
    write(SPARE, 0x1234);
    jtag.dp(4, 0x104);
    jtag.ap(DRW, 0xff34);
    assert.equal(jtag.dp(4), 0x104);
    jtag.ap(DRW, 0x1235);
    assert.equal(jtag.dp(4), 0x114);
  });
});

describe('SWD', () => {
  function connected() {
    const rig = probeRig();
    rig.swd.sequence(TO_SWD);
    assert.deepEqual(rig.swd.dp(0), { ack: OK, value: 0x1ba01477 });
    return rig;
  }

  it('takes over by one sequence and gives way by the other, with no fight over the line', () => {
    const { swd, jtag, warnings } = connected();
    swd.sequence(TO_SWD);
    assert.equal(swd.dp(0).ack, OK);
    swd.sequence(TO_JTAG);
    assert.equal(jtag.idcode(), JTAG_ID);
    assert.equal(swd.dp(0).ack, NO_ANSWER);
    assert.deepEqual(warnings, []);
  });

  it('posts reads of the access port, and repeats the last for RESEND', () => {
    const { swd } = connected();
    swd.ap(CSW, 0x23000012);
    swd.ap(TAR, SPARE);
    for (const word of [0xdeadbeef, 2]) swd.ap(DRW, word);
    swd.ap(TAR, SPARE);
    swd.ap(DRW);
    assert.deepEqual(
      [swd.ap(DRW), swd.dp(8), swd.dp(0xc)].map(({ value }) => value),
      [0xdeadbeef, 0xdeadbeef, 2],
    );
  });

  it('answers FAULT after a bus error or bad data, until ABORT clears it', () => {
    const { swd } = connected();
    swd.ap(TAR, 0x60000000);
    swd.ap(DRW, 1);
    assert.deepEqual([swd.ap(TAR, SPARE).ack, swd.dp(0xc).ack, swd.dp(4).value], [FAULT, FAULT, STICKYERR]);
    swd.dp(0, 1 << 2);
    swd.ap(TAR, SPARE, 'data');
    assert.deepEqual([swd.ap(TAR).ack, swd.dp(4).value], [FAULT, 1 << 7]);
    swd.dp(0, 1 << 3);
    swd.ap(TAR);
    assert.equal(swd.dp(0xc).value, 0x60000000);
  });

  it('is silent after a bad request until a line reset, and then until IDCODE is read', () => {
    const { swd } = connected();
    assert.deepEqual([swd.dp(4, undefined, 'request').ack, swd.dp(0).ack], [NO_ANSWER, NO_ANSWER]);
    swd.sequence(0xffff);
    assert.equal(swd.dp(4).ack, NO_ANSWER);
    swd.sequence(0xffff);
    assert.deepEqual([swd.dp(0).ack, swd.dp(4).ack], [OK, OK]);
  });
});

describe('losing the debug port', () => {
  for (const [pins, port, mask] of [
    ['PC0-3', 0x40006000, 0x0f],
    ['PB7', 0x40005000, 0x80],
  ]) {
    it(`follows when ${pins} become GPIO, until a reset`, () => {
      const { jtag, write, play } = probeRig();
      write(0x400fe108, 6);
      write(port + 0x520, 0x1acce551);
      write(port + 0x524, mask);
      write(port + 0x420, 0);
      assert.equal(jtag.idcode(), 0xffffffff);
      play('szr');
      assert.equal(jtag.idcode(), JTAG_ID);
    });
  }

  it('follows a commit of USER_DBG from the next power-on, until five switches there and back under reset', () => {
    const { jtag, swd, write, read, wait, play, machine, cpu } = probeRig();
    const cyclePower = () => (machine.board.send({ kind: 'power-cycle' }), jtag.reset());
    const switchUnderReset = (times) => {
      play('s');
      for (let i = 0; i < times; i++) [TO_SWD, TO_JTAG].forEach(swd.sequence);
      play('r');
    };
    write(0x400fd000, 0x75100000);
    write(0x400fd004, 0xfffffffc);
    write(0x400fd008, 0xa4420008);
    wait(100);
    assert.equal(read(4), addressOf('reset_handler') + 1);
    cyclePower();
    assert.equal(jtag.idcode(), JTAG_ID);
    assert.throws(() => read(4));
    swd.sequence(TO_SWD);
    assert.equal(swd.dp(0).ack, NO_ANSWER);
    swd.sequence(TO_JTAG);

    switchUnderReset(4);
    assert.equal(cpu.debugPort.peekWord(4), addressOf('reset_handler') + 1);
    switchUnderReset(5);
    jtag.reset();
    assert.throws(() => read(4));
    cyclePower();
    assert.equal(read(4), 0xffffffff);
  });
});

describe('the debug port', () => {
  it('comes back to order after any signals', () => {
    const { play, swd, jtag } = probeRig();
    const signals = fc.string({
      unit: fc.constantFrom(...'0123456704150426RrstuOocdefgQ'),
      maxLength: 400,
      size: 'max',
    });
    const check = (commands) => {
      play(`${commands}rQ`);
      swd.sequence(TO_JTAG);
      assert.equal(jtag.idcode(), JTAG_ID);
    };
    fc.assert(fc.property(signals, check), fuzz(1, 30));
  });
});
