import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { DEFAULT_PART } from '../../src/chip/parts';
import { interruptsOf } from '../../src/chip/parts/interrupts';
import { Machine } from '../../src/machine/machine';
import { MemoryMap, SRAM_BASE } from '../../src/cpu/memory-map';
import { SECOND } from '../../src/engine/clock';
import { shownOffset } from '../../src/engine/register-table';
import { parseImage } from '../../src/formats/image/image';

export const INTERRUPTS = interruptsOf(DEFAULT_PART);
export const DEFAULT_MAP = new MemoryMap(DEFAULT_PART);
export const STACK_TOP = SRAM_BASE + DEFAULT_PART.sramSize;

export const wordBytes = (...words) => new Uint8Array(Uint32Array.from(words).buffer);
export const halfwordBytes = (...halfwords) => new Uint8Array(Uint16Array.from(halfwords).buffer);

export const firmwarePath = (name) => path.join(__dirname, '../firmware', `${name}.elf`);

/** Collects the messages of a machine's firmware warnings. */
export function warningsOf(machine) {
  const messages = [];
  machine.engine.warnings.onWarning.add(({ message }) => messages.push(message));
  return messages;
}

/** A powered machine with an image file in it. */
export function machineWithImage(file, options = {}) {
  const machine = new Machine(options);
  for (const { address, bytes } of parseImage(readFileSync(file), file).segments) machine.load(address, bytes);
  machine.powerOn();
  return machine;
}

/**
 * A chip, bare unless the options say otherwise, whose CPU spins with interrupts masked, so that a test can play the
 * firmware. Time passes in whole turns of that loop; `advance` is exact because it is the test that moves the clock.
 */
export function idleChip(options = {}) {
  const machine = new Machine({ board: 'bare', ...options });
  machine.load(0, wordBytes(STACK_TOP, 0x101));
  machine.load(0x100, halfwordBytes(0xb672, 0xe7fe));
  machine.powerOn();
  const { chip, cpu, clock } = machine;

  const locate = (name) => {
    const [blockName, registerName] = name.split('.');
    const block = chip.blocks.find((candidate) => candidate.name === blockName);
    assert.ok(block?.table[registerName], `no register ${name}`);
    return (block.base + shownOffset(block.table[registerName])) | 0;
  };
  const addressOf = (register) => (typeof register === 'string' ? locate(register) : register | 0);

  const rig = {
    machine,
    chip,
    warnings: warningsOf(machine),
    /** As firmware would, by address or as 'UART0.UARTDR'. A bus fault throws. */
    read: (register) => cpu.data.load(addressOf(register), 4, 0) >>> 0,
    write(register, value) {
      cpu.data.store(addressOf(register), 4, value | 0, 0);
      cpu.settle();
    },
    setBits: (register, mask) => rig.write(register, rig.read(register) | mask),
    /** Opens the clock gates of blocks, by name. */
    enable(...names) {
      for (const name of names) {
        const block = chip.peripherals.find((candidate) => candidate.name === name);
        if (chip.blockAt(0x400fe100)) rig.setBits(0x400fe100 + 4 * block.gate.register, 1 << block.gate.bit);
        else block.setClocked(true);
      }
    },
    /** Gives pins such as 'PA1' to their peripherals. */
    route(...pins) {
      for (const [, port, bit] of pins) {
        rig.enable(`GPIO${port}`);
        for (const register of ['GPIOAFSEL', 'GPIODEN']) rig.setBits(`GPIO${port}.${register}`, 1 << bit);
      }
    },
    /** Lets exactly this many cycles pass, with events firing and no instruction run. */
    advance(cycles) {
      clock.now.cycle += cycles;
      cpu.settle();
    },
    advanceTime(nanoseconds) {
      const end = clock.time + nanoseconds;
      while (clock.cycle < clock.cycleAt(end)) {
        rig.advance(Math.min(clock.cycleAt(end), machine.engine.scheduler.nextCycle) - clock.cycle);
      }
    },
    isPending: (irq) => cpu.states.isPending(16 + irq),
    /** Whether an interrupt's line is high now: only then does it stay pending when that is cleared. */
    isAsserted(irq) {
      cpu.states.setPending(16 + irq, false);
      return rig.isPending(irq);
    },
  };
  return rig;
}

/**
 * Loads test/firmware/NAME.elf and serves its `print`, `report` and `finish`.
 * `run` goes on until it finishes, and gives its exit status, its text, and what it reported by name.
 */
export function testFirmware(name, options = {}) {
  const machine = machineWithImage(firmwarePath(name), { board: 'bare', ...options });
  const { registers, debugPort, hooks, services } = machine.cpu;
  let output = '';
  services.semihosting = () => {
    const argument = registers.read('r1');
    if (registers.read('r0') === 0x20) hooks.stop({ reason: 'exit', status: debugPort.peekWord(argument + 4) });
    else output += Buffer.from(debugPort.peek(argument, 256)).toString('latin1').split('\0')[0];
    return 0;
  };
  return {
    machine,
    chip: machine.chip,
    warnings: warningsOf(machine),
    run(seconds = 2) {
      const [stop] = machine.run({ time: machine.clock.time + seconds * SECOND });
      assert.equal(stop?.reason, 'exit', `${name} did not finish:\n${output}`);
      const lines = [...output.matchAll(/^(.+)=([0-9a-f]{8})$/gm)];
      return {
        status: stop.status,
        output,
        reported: Object.fromEntries(lines.map(([, key, digits]) => [key, parseInt(digits, 16)])),
      };
    },
  };
}
