import assert from 'node:assert/strict';
import { assertRepeats, BIT, edgesOf, FRAME, seededRandom, text, uartRig } from '../../support/serial-rigs';

const [RX, TX, RT, FE, PE, BE, OE] = [0x10, 0x20, 0x40, 0x80, 0x100, 0x200, 0x400];
const [BUSY, RXFE, TXFF, RXFF, TXFE] = [0x08, 0x10, 0x20, 0x40, 0x80];
const LETTER_A = '0 10000010 1';
/** From a write to an idle UART to the start bit. */
const LATENCY = BIT / 16;
const LEVELS = [2, 4, 8, 12, 14];

describe('UART transmitter', () => {
  const FORMATS = [
    ['8N1', 0x60, '0 10000011 1'],
    ['5N1', 0x00, '0 10000 1'],
    ['6N2', 0x28, '0 100000 11'],
    ['7E1', 0x46, '0 1000001 0 1'],
    ['7O1', 0x42, '0 1000001 1 1'],
    ['8E2', 0x6e, '0 10000011 1 11'],
    ['8M1', 0xe2, '0 10000011 1 1'],
    ['8S1', 0xe6, '0 10000011 0 1'],
  ];
  for (const [name, lcrh, frame] of FORMATS) {
    it(`frames 0xC1 as ${name}, and is busy to the end of the last stop bit`, () => {
      const { set, get, advance, chip } = uartRig({ lcrh });
      assert.match(chip.blocksOf('uart')[0].summary(), new RegExp(`^75000 ${name},`));
      set('DR', 0xc1);
      advance(LATENCY - 1);
      for (const level of frame.replaceAll(' ', '')) {
        advance(BIT);
        assert.deepEqual([chip.pins.get('PA1').level, get('FR') & BUSY], [Number(level), BUSY]);
      }
      advance(1);
      assert.equal(get('FR'), TXFE | RXFE);
    });
  }

  it('keeps the fraction of the divisor from frame to frame', () => {
    const rig = uartRig({ ibrd: 6, fbrd: 33 });
    const edges = edgesOf(rig, 'PA1');
    rig.put('U'.repeat(16));
    rig.advance(16 * FRAME);
    const expected = Array.from({ length: 160 }, (_, bit) => [7 + Math.round(bit * 104.25), bit % 2]);
    assert.deepEqual(edges, expected);
  });

  it('takes a new divisor only with UARTLCRH, and after the present character', () => {
    const rig = uartRig();
    const edges = edgesOf(rig, 'PA1');
    rig.set('IBRD', 20);
    rig.put('\0\0');
    rig.advance(BIT);
    rig.set('LCRH', 0x70);
    rig.advance(4 * FRAME);
    assert.deepEqual(
      edges.map(([cycle]) => (cycle - LATENCY) / BIT),
      [0, 9, 10, 28],
    );
  });

  LEVELS.forEach((level, code) => {
    it(`interrupts as the FIFO falls to ${level}, until it is filled above that`, () => {
      const { set, put, advance, isAsserted, interrupts, get } = uartRig();
      set('IFLS', code);
      set('IM', TX);
      put('x'.repeat(16));
      assert.equal(get('FR'), TXFF | BUSY | RXFE);
      advance(LATENCY + (15 - level) * FRAME - 1);
      assert.equal(interrupts(), 0);
      advance(1);
      assert.ok(isAsserted(5));
      put('x');
      assert.ok(!isAsserted(5));
    });
  });

  it('does not interrupt for a FIFO that never rose above its level', () => {
    const { put, advance, interrupts } = uartRig();
    put('12345678');
    advance(9 * FRAME);
    assert.equal(interrupts(), 0);
  });

  it('interrupts without FIFOs each time the holding register empties', () => {
    const { put, advance, interrupts, get } = uartRig({ lcrh: 0x60 });
    put('a');
    advance(LATENCY);
    assert.equal(interrupts(), TX);
    put('b');
    advance(FRAME - 1);
    assert.deepEqual([interrupts(), get('FR') & TXFF], [0, TXFF]);
    advance(1);
    assert.equal(interrupts(), TX);
  });

  it('completes its character when disabled, and keeps the rest for later', () => {
    const { put, advance, set, output, get } = uartRig();
    put('ab');
    advance(BIT);
    set('CTL', 0x300);
    advance(3 * FRAME);
    assert.deepEqual([text(output), get('FR') & BUSY], ['a', BUSY]);
    set('CTL', 0x301);
    advance(2 * FRAME);
    assert.equal(text(output), 'ab');
  });

  it('is flushed by clearing FEN while disabled', () => {
    const { put, set, get } = uartRig({ ctl: 0 });
    put('ab');
    set('LCRH', 0x60);
    assert.equal(get('FR'), TXFE | RXFE);
  });

  it('sends a break after the present character, until BRK is cleared', () => {
    const rig = uartRig();
    const edges = edgesOf(rig, 'PA1');
    rig.put('\xff\xff');
    rig.advance(LATENCY);
    rig.set('LCRH', 0x71);
    rig.advance(50 * BIT);
    rig.set('LCRH', 0x70);
    rig.advance(2 * FRAME);
    assert.deepEqual(
      edges.map(([cycle]) => (cycle - LATENCY) / BIT),
      [0, 1, 10, 50, 51, 52],
    );
  });

  for (const [mode, ctl, width] of [
    ['3/16 of a bit', 0x303, 30],
    ['three low-power clocks', 0x307, 21],
  ]) {
    it(`sends each IrDA zero as a high pulse of ${mode}`, () => {
      const rig = uartRig({ ctl });
      rig.set('ILPR', 7);
      const edges = edgesOf(rig, 'PA1');
      rig.put('\xfa');
      rig.advance(2 * FRAME);
      const pulses = [0, 1, 3].flatMap((bit) => [
        [bit * BIT, 1],
        [bit * BIT + width, 0],
      ]);
      assert.deepEqual(
        edges.map(([cycle, level]) => [cycle - edges[0][0], level]),
        pulses,
      );
    });
  }

  it('stands still while its clock is gated', () => {
    const { put, advance, chip, output } = uartRig();
    put('a');
    advance(LATENCY + BIT);
    chip.blocksOf('uart')[0].setClocked(false);
    advance(5 * FRAME);
    chip.blocksOf('uart')[0].setClocked(true);
    advance(9 * BIT - 1);
    assert.equal(text(output), '');
    advance(1);
    assert.equal(text(output), 'a');
  });

  it('drops its characters and releases the line at a reset', () => {
    const { put, advance, chip, output, get } = uartRig();
    put('\0b');
    advance(BIT);
    chip.blocksOf('uart')[0].reset();
    advance(3 * FRAME);
    assert.deepEqual([output, get('FR'), get('CTL'), chip.pins.get('PA1').level], [[], 0x90, 0x300, 1]);
  });
});

describe('UART receiver', () => {
  it('has a character at the centre of its stop bit', () => {
    const { play, advance, get, drain } = uartRig();
    play('0 10000010');
    advance(BIT / 2 - 1);
    assert.equal(get('FR') & RXFE, RXFE);
    advance(1);
    assert.deepEqual(drain(), [0x41]);
  });

  it('bears a rate that is 4 % off', () => {
    const { play, drain } = uartRig();
    for (const bit of [154, 166]) play(`${LETTER_A} 1`, bit);
    assert.deepEqual(drain(), [0x41, 0x41]);
  });

  it('ignores a start bit that is over before its centre', () => {
    const { play, drain } = uartRig();
    play('0111', BIT / 2 - 1);
    play(LETTER_A);
    assert.deepEqual(drain(), [0x41]);
  });

  const ERRORS = [
    ['a framing error', 0x70, '0 10000010 0 1', 0x141, FE],
    ['a parity error', 0x76, '0 10000010 1 1', 0x241, PE],
    ['a zero that ends within its stop bit as no break', 0x78, '0 00000000 0 1', 0x100, FE],
    ['a long break as one character', 0x70, `${'0'.repeat(25)}1`, 0x500, FE | BE],
  ];
  for (const [what, lcrh, levels, character, raised] of ERRORS) {
    it(`reports ${what}`, () => {
      const { play, drain, get, set, interrupts } = uartRig({ lcrh });
      play(levels);
      assert.deepEqual([interrupts(), get('RSR')], [raised, 0]);
      assert.deepEqual([drain(), get('RSR')], [[character], character >> 8]);
      set('RSR', 0);
      set('ICR', raised);
      assert.deepEqual([interrupts(), get('RSR')], [0, 0]);
    });
  }

  it('keeps the FIFO at an overrun, flags the next character, and warns', () => {
    const { play, drain, get, interrupts, warnings } = uartRig();
    play(LETTER_A.repeat(16));
    assert.deepEqual([get('FR') & RXFF, warnings], [RXFF, []]);
    play('0 11111111 1');
    assert.deepEqual([interrupts(), get('RSR')], [RX | OE, 8]);
    assert.equal(text(drain()), 'A'.repeat(16));
    play(LETTER_A.repeat(2));
    assert.deepEqual(drain(), [0x841, 0x41]);
    assert.match(warnings.join(), /^UART0 lost a received byte/);
  });

  LEVELS.forEach((level, code) => {
    it(`interrupts as the FIFO rises to ${level}, until it is read below that`, () => {
      const { set, play, get } = uartRig();
      set('IFLS', code << 3);
      set('IM', RX);
      play(LETTER_A.repeat(level - 1));
      assert.equal(get('MIS'), 0);
      play(LETTER_A.repeat(2));
      get('DR');
      assert.equal(get('MIS'), RX);
      get('DR');
      assert.equal(get('MIS'), 0);
    });
  });

  it('times out 32 bits after the last character, until the FIFO is empty', () => {
    const { play, advance, interrupts, get } = uartRig();
    play(LETTER_A.repeat(2));
    advance(31.5 * BIT - 1);
    assert.equal(interrupts(), 0);
    advance(1);
    get('DR');
    assert.equal(interrupts(), RT);
    get('DR');
    assert.equal(interrupts(), 0);
  });

  it('hears nothing without RXE', () => {
    const { play, drain } = uartRig({ ctl: 0x101 });
    play(LETTER_A);
    assert.deepEqual(drain(), []);
  });

  it('takes a short low pulse for a zero in IrDA', () => {
    const { play, drain } = uartRig({ ctl: 0x303 });
    play(
      LETTER_A.replace(/[01]/g, (level) => `${level}1111111`),
      BIT / 8,
    );
    assert.deepEqual(drain(), [0x41]);
  });

  for (const [mode, ctl] of [
    ['plain', 0x381],
    ['IrDA', 0x383],
  ]) {
    it(`hears its own ${mode} characters in loopback, with no pins and no warning`, () => {
      const { put, advance, drain, warnings } = uartRig({ ctl, pins: [] });
      put('\0loop\xff');
      advance(7 * FRAME);
      assert.deepEqual([text(drain()), warnings], ['\0loop\xff', []]);
    });
  }

  it('hears UART1 over a wire', () => {
    const { enable, route, write, chip, advance, drain, warnings } = uartRig();
    enable('UART1');
    route('PD3');
    chip.pins.get('PD3').wireTo(chip.pins.get('PA0'));
    for (const [name, value] of Object.entries({ IBRD: 10, LCRH: 0x60, CTL: 0x301, DR: 0x5a }))
      write(`UART1.UART${name}`, value);
    advance(2 * FRAME);
    assert.deepEqual([drain(), warnings], [[0x5a], []]);
  });
});

describe('UART', () => {
  const MISTAKES = [
    ['a write to a full FIFO', {}, 17, /FIFO is full.*TXFF/],
    ['a disabled transmitter', { ctl: 0x300 }, 1, /disabled.*UARTEN/],
    ['an unrouted pin', { pins: [] }, 1, /PA1 is not routed to U0Tx/],
    ['a missing divisor', { ibrd: 0 }, 1, /no baud-rate divisor/],
  ];
  for (const [mistake, options, count, message] of MISTAKES) {
    it(`warns once of ${mistake}`, () => {
      const { put, advance, warnings } = uartRig(options);
      put('x'.repeat(count));
      advance(20 * FRAME);
      assert.equal(warnings.length, 1);
      assert.match(warnings[0], message);
    });
  }

  it('says nothing of a FIFO filled just before enabling, or of a zero written to UARTFR', () => {
    const { put, set, advance, warnings, output } = uartRig({ ctl: 0 });
    put('ok');
    set('FR', 0);
    set('CTL', 0x301);
    advance(20 * FRAME);
    assert.deepEqual([text(output), warnings], ['ok', []]);
  });

  it('goes the same way again from a snapshot in mid-frame', () => {
    const { put, port, advance, machine, drain } = uartRig();
    put('outward');
    port.send(Buffer.from('inward'));
    advance(2.35 * FRAME);
    assertRepeats(machine, () => (advance(3.2 * FRAME), drain()));
  });

  for (const lenient of [false, true]) {
    it(`still works after random use of its registers${lenient ? ', when lenient' : ''}`, () => {
      const { set, get, port, advance, chip, output, drain, put } = uartRig({ lenient });
      const random = seededRandom(7);
      const names = ['DR', 'DR', 'RSR', 'FR', 'ILPR', 'IBRD', 'FBRD', 'LCRH', 'CTL', 'IFLS', 'IM', 'RIS', 'ICR'];
      for (let turn = 0; turn < 4000; turn++) {
        const name = names[random(names.length)];
        set(name, random(name === 'IBRD' ? 4 : 2 ** 32));
        get(names[random(names.length)]);
        if (port.queued === 0) port.send(Uint8Array.of(random(256)));
        advance(random(2) * random(900));
      }
      chip.blocksOf('uart')[0].reset();
      for (const [name, value] of Object.entries({ IBRD: 10, LCRH: 0x70, CTL: 0x301 })) set(name, value);
      put('ok');
      port.send(Buffer.from('in'));
      advance(6 * FRAME);
      assert.deepEqual([text(output.slice(-2)), text(drain().slice(-2))], ['ok', 'in']);
    });
  }
});
