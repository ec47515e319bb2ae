import assert from 'node:assert/strict';
import { assign, complete } from '../../../src/debugger/expressions';
import { blockValue, children, describe as describeValue } from '../../../src/debugger/values';
import type { BusBlock } from '../../../src/engine/register-block';
import { bit, bits, READ_ONLY, type RegisterTable } from '../../../src/engine/register-table';
import { openTarget, type TestTarget } from './elf-target';

const TABLE: RegisterTable = {
  UARTDR: {
    offset: 0,
    about: 'Data',
    reset: 0x141,
    fields: { DATA: bits(7, 0, 'Received'), FE: bit(8, 'Framing error') },
    written: { name: 'SEND', fields: { DATA: bits(7, 0, 'To send'), GO: bit(9, 'Start') } },
  },
  UARTFR: {
    offset: 0x18,
    about: 'Flags',
    access: 'ro',
    reset: 0x90,
    fields: { RXFE: bit(4, 'RX empty'), TXFE: bit(7, 'TX empty') },
  },
  MIXED: {
    offset: 0x20,
    about: 'Control and status',
    reset: 0x1307,
    fields: {
      EN: bit(0, 'Enable'),
      WLEN: bits(2, 1, 'Length', { values: { 0: '5 bits', 3: '8 bits' } }),
      DONE: bit(8, 'Done', { access: 'w1c' }),
      LOST: bit(9, 'Lost', { access: 'w1c' }),
      BUSY: bit(12, 'Busy', READ_ONLY),
    },
  },
  SLOTS: { offset: 0x40, about: 'Slots', count: 2, reset: 6, fields: { LOW: bits(1, 0, 'Low') } },
  WINDOW: { offset: 0x400, about: 'Masked', span: 0x400, reset: 1, fields: {} },
};

function fakeBlock(name: string, base: number, table: RegisterTable): BusBlock {
  const registerAt = (offset: number) =>
    Object.entries(table)
      .map(([name, spec]) => ({ name, spec }))
      .find(({ spec }) => offset >= spec.offset && offset < spec.offset + (spec.span ?? 4 * (spec.count ?? 1)));
  const forbidden = () => assert.fail('A debugger only peeks at a block.');
  const peek = (offset: number) => registerAt(offset)?.spec.reset ?? 0;
  return {
    name,
    base,
    table,
    about: name,
    summary: () => 'idle',
    registerAt,
    peek,
    resetValue: forbidden,
    read: forbidden,
    write: forbidden,
  };
}

const BLOCKS = [
  fakeBlock('UART0', 0x4000c000, TABLE),
  fakeBlock('UART1', 0x4000d000, TABLE),
  fakeBlock('WATCHDOG', 0x40000000, {
    WDTLOAD: {
      offset: 0,
      about: 'Load',
      reset: 0xffffffff,
      fields: { '32KHZ': bit(0, 'A name that starts with a digit') },
    },
  }),
];

describe('register names', () => {
  let t: TestTarget;
  beforeEach(async () => (t = await openTarget(undefined, BLOCKS)));

  it('reads blocks, registers and fields with no symbols at all', () => {
    t.shows({ UART0: 'idle', 'UART0.UARTFR': '0x00000090', 'UART0.UARTFR.TXFE': '1', 'UART0->UARTFR & 0x10': '16' });
    t.shows({
      'UART1.MIXED.WLEN': '3 (8 bits)',
      'UART0.SLOTS[1].LOW': '2',
      WDTLOAD: '0xFFFFFFFF',
      'WDTLOAD.32KHZ': '1',
      'UART0.UARTFR,d': '144',
    });
  });

  it('gives their addresses', () => {
    t.shows({ '&UART0.UARTDR': '0x4000C000', '&UART1': '0x4000D000', '&UART0.SLOTS[1]': '0x4000C044' });
    t.shows({ '&UART0.WINDOW': '0x4000C7FC', 'sizeof(UART0.UARTFR)': '4' });
  });

  it('expands a block to registers and a register to fields', () => {
    const register = children(blockValue(BLOCKS[0], t.context))[2].value;
    const { evaluateName, about, writable, address } = describeValue(register);
    assert.deepEqual([evaluateName, about, writable, address], ['UART0.UARTFR', 'Flags', false, 0x4000c018]);
    assert.deepEqual(t.expand('UART0.UARTFR'), ['RXFE: 1', 'TXFE: 1']);
    assert.deepEqual(t.expand('UART0.SLOTS'), ['[0]: 0x00000006', '[1]: 0x00000006']);
  });

  it('writes a field as one word that clears no other flag', () => {
    for (const text of ['UART0.MIXED.EN = 0', 'UART0.MIXED.LOST = 1', 'UART0.MIXED = 0x300']) t.show(text);
    assign(t.value('UART0.MIXED.WLEN'), '5 bits');
    const expected = [0x1006, 0x1207, 0x300, 0x1001].map((value) => ({ address: 0x4000c020, size: 4, value }));
    assert.deepEqual(t.writes, expected);
  });

  it('does not write back what a read means where a write means something else', () => {
    t.show("UART0.UARTDR.DATA = 'z'");
    t.show('UART0.SEND = 0x200');
    assert.deepEqual(
      t.writes,
      [0x7a, 0x200].map((value) => ({ address: 0x4000c000, size: 4, value })),
    );
  });

  it('refuses what cannot be meant', () => {
    t.refuses({
      'UART0.UARTFR = 0': /UART0.UARTFR is read-only/,
      'UART0.MIXED.BUSY = 0': /read-only/,
      'UART0.MIXED.WLEN = 4': /4 does not fit in the 2-bit field/,
      'UART0 = 1': /one register/,
      'UART0.FR': /no register "FR". Did you mean UARTFR\?/,
      'UART0.UARTFR.TXEF': /no field "TXEF". Did you mean TXFE\?/,
      'UART0.SLOTS[2]': /outside the array/,
      UARTFR: /UART0.UARTFR/,
      uart0: /Did you mean UART0\?/,
    });
    assert.deepEqual(t.writes, []);
  });

  it("lets the firmware's own names win, and keeps the chip's behind a $", async () => {
    t = await openTarget('data.elf', BLOCKS);
    t.stopAt('add');
    t.shows({
      WATCHDOG: '44',
      '$WATCHDOG.WDTLOAD': '0xFFFFFFFF',
      'UART0.UARTFR & TXFE': '128',
      'UART0.UARTFR.TXFE': '1',
    });
    assert.equal(children(blockValue(BLOCKS[2], t.context))[0].value.evaluateName, '$WATCHDOG.WDTLOAD');
  });

  it('only reads a block that is not on the bus', async () => {
    t = await openTarget(undefined, [fakeBlock('PHY', 0, TABLE)]);
    t.shows({ 'PHY.MIXED.EN': '1' });
    t.refuses({ 'PHY.MIXED.EN = 0': /read-only/, '&PHY.MIXED': /has no address/ });
  });

  it('completes them', () => {
    const labels = (text: string) => complete(text, t.context).items.map(({ label }) => label);
    assert.deepEqual(['ua', 'UART0.u', '1 + UART0.UARTFR.'].map(labels), [
      ['UART0', 'UART1'],
      ['UARTDR', 'UARTFR'],
      ['RXFE', 'TXFE'],
    ]);
  });

  it('reads and writes core registers and machine variables', () => {
    t.shows({ $r0: '100', $R12: '112', $ip: '112', $r13: '0x2000FF00', $cycles: '5000000000', '$time * 2': '0.5' });
    t.shows({ $xpsr: '0x41000000', '$xpsr.Z': '1', '$sp + 4': '0x2000FF04', '$sp & 0xFF00': '65280' });
    t.show('$r1 = -1, $xpsr.Z = 0, $r15 = 0x101');
    t.shows({ $r1: '4294967295', $xpsr: '0x01000000' });
    assert.equal(t.registers[15], 0x100);
    t.refuses({ '$cycles = 0': /read-only/, $cylces: /Did you mean \$cycles\?/, pc: /Did you mean \$pc\?/ });
  });
});
