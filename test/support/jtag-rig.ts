import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { JtagProbe } from '../../src/machine/links/jtag-probe';
import { Machine } from '../../src/machine/machine';
import { MICROSECOND } from '../../src/engine/clock';
import { parseImage } from '../../src/formats/image/image';
import { openSymbols } from '../../src/symbols/symbols';
import { firmwarePath, warningsOf } from './machine';

export const [DHCSR, DCRSR, DCRDR, DEMCR, DFSR, AIRCR] = [0xdf0, 0xdf4, 0xdf8, 0xdfc, 0xd30, 0xd0c].map(
  (offset) => 0xe000e000 + offset,
);
export const [CSW, TAR, DRW] = [0, 4, 0xc];
export const Ir = { EXTEST: 0, INTEST: 1, SAMPLE: 2, DPACC: 0xa, APACC: 0xb, IDCODE: 0xe, BYPASS: 0xf };

export const bitsOf = (value, count) =>
  Array.from({ length: count }, (_, i) => Number((BigInt(value) >> BigInt(i)) & 1n));
export const valueOf = (bits) => bits.reduceRight((value, bit) => 2 * value + bit, 0);
const ones = (count) => new Array(count).fill(1);
const parityOf = (bits) => bits.reduce((sum, bit) => sum ^ bit, 0);

const image = parseImage(readFileSync(firmwarePath('counter')), 'counter.elf');
let symbols;
before(async () => (symbols = await openSymbols([image.elf], assert.fail)));
/** In counter.elf. */
export const addressOf = (name) => (symbols.findSymbol(name).address & ~1) >>> 0;

/** counter.elf on a bare board, with a probe that is worked bit by bit at the pins. */
export function probeRig(options = {}) {
  const machine = new Machine({ board: 'bare', ...options });
  const probe = new JtagProbe(machine.chip);
  for (const { address, bytes } of image.segments) machine.load(address, bytes);
  machine.powerOn();
  let samples;
  probe.onDone.add((text) => (samples = text));

  const wait = (microseconds) => machine.run({ time: machine.clock.time + microseconds * MICROSECOND });
  function play(commands) {
    probe.send(commands);
    while (!probe.isIdle) machine.run({ time: Math.max(probe.doneAt, machine.clock.time + 1) });
    return [...samples].map(Number);
  }
  const clock = (tms, tdi = 0, sample = '') => `${2 * tms + tdi}${sample}${4 + 2 * tms + tdi}`;
  const walk = (...levels) => levels.map((tms) => clock(tms)).join('');
  const shift = (bits) => bits.map((bit, i) => clock(Number(i === bits.length - 1), bit, 'R')).join('') + walk(1, 0);

  const jtag = {
    reset: () => play(walk(...ones(5), 0)),
    ir: (code) => valueOf(play(walk(1, 1, 0, 0) + shift(bitsOf(code, 4)))),
    dr: (bits) => play(walk(1, 0, 0) + shift(bits)),
    idcode: () => (jtag.reset(), valueOf(jtag.dr(bitsOf(0, 32)))),
    /** Gives the result of the read before it. */
    scan(instruction, address, written) {
      jtag.ir(instruction);
      const out = jtag.dr([Number(written === undefined), ...bitsOf(address / 4, 2), ...bitsOf(written ?? 0, 32)]);
      assert.equal(valueOf(out.slice(0, 3)), 0b010);
      return valueOf(out.slice(3));
    },
    access: (instruction, address, written) => (jtag.scan(instruction, address, written), jtag.scan(Ir.DPACC, 0xc)),
    dp: (address, written) => jtag.access(Ir.DPACC, address, written),
    ap: (address, written) => jtag.access(Ir.APACC, address, written),
  };

  const send = (bits) => `O${bits.map((bit) => 'de'[bit] + 'fg'[bit]).join('')}`;
  const receive = (count) => `o${'dcf'.repeat(count)}`;
  const swd = {
    sequence: (code) => play(send([...ones(50), ...bitsOf(code, 16), ...ones(50), 0, 0])),
    /** `flaw` is `request` or `data`, for a wrong parity there. */
    transfer(isAp, address, written, flaw) {
      const header = [Number(isAp), Number(written === undefined), ...bitsOf(address / 4, 2)];
      const request = send([1, ...header, parityOf(header) ^ (flaw === 'request'), 0, 1]);
      const ack = valueOf(play(request + receive(4)).slice(1));
      if (ack !== 1) return (play(receive(1)), { ack });
      if (written !== undefined) {
        const data = bitsOf(written, 32);
        play(receive(1) + send([...data, parityOf(data) ^ (flaw === 'data'), 0]));
        return { ack };
      }
      const data = play(receive(34));
      assert.equal(parityOf(data.slice(0, 33)), 0);
      return { ack, value: valueOf(data.slice(0, 32)) };
    },
    dp: (address, written, flaw) => swd.transfer(false, address, written, flaw),
    ap: (address, written, flaw) => swd.transfer(true, address, written, flaw),
  };

  const rig = {
    machine,
    cpu: machine.cpu,
    warnings: warningsOf(machine),
    play,
    wait,
    jtag,
    swd,
    read: (address) => (jtag.scan(Ir.APACC, TAR, address), jtag.ap(DRW)),
    write: (address, value) => void (jtag.scan(Ir.APACC, TAR, address), jtag.scan(Ir.APACC, DRW, value)),
    /** The low bits of DHCSR. */
    control: (bits) => rig.write(DHCSR, 0xa05f0000 + bits),
    isHalted: () => (rig.read(DHCSR) & (1 << 17)) !== 0,
    register(selector, value) {
      if (value !== undefined) rig.write(DCRDR, value);
      rig.write(DCRSR, selector | (value === undefined ? 0 : 1 << 16));
      return rig.read(DCRDR);
    },
    /** Gives DFSR, and clears it. */
    causes() {
      const causes = rig.read(DFSR);
      rig.write(DFSR, causes);
      return causes;
    },
  };
  jtag.reset();
  wait(50);
  return rig;
}
