import assert from 'node:assert/strict';
import { Abort } from '../../src/cpu/exceptions/faults';
import { InputError } from '../../src/engine/input-error';
import { patternedCard } from '../support/spi-rig';
import { fuzz } from '../support/fuzz';
import { INTERRUPTS, halfwordBytes, idleChip } from '../support/machine';
import { BLOCKS, randomActivity } from './random-activity';

const POLLING_LOOP = 0x200;
// cpsid i; 1: ldr r1, [r0]; cmp r1, r3; beq 1b; mov r3, r1; adds r2, #85; str r2, [r4]; b 1b
const POLLING_CODE = halfwordBytes(0xb672, 0x6801, 0x4299, 0xd0fc, 0x460b, 0x3255, 0x6022, 0xe7f8);

/** Calls `note` with all that the board's devices get from the chip. */
function tapDevices({ serialPorts, can, spiHost, i2c, devices }, note) {
  const [[oled], [cardSlot]] = [devices.ofType('ssd1329'), devices.ofType('sd-card')];
  serialPorts.forEach((port, n) => {
    port.onByte.add((byte) => note(`serial port ${n}`, byte));
    port.onLineError.add((error) => note(`serial port ${n}`, error));
  });
  can.onFrame.add(({ frame }) => note('CAN bus', JSON.stringify(frame)));
  spiHost.onWord.add((word) => note('SPI master', word));
  i2c.onTransfer.add((result) => note('I2C master', JSON.stringify(result)));
  for (const [device, method] of [
    [oled?.controller, 'command'],
    [oled?.controller, 'data'],
    [cardSlot?.controller, 'exchange'],
  ]) {
    const original = device?.[method].bind(device);
    if (device) device[method] = (byte) => (note(`SPI device ${method}`, byte), original(byte));
  }
}

/**
 * Plays actions to a new machine, and lists all that firmware or a user could see. `watching` is 'none', 'all', or
 * 'some' for the pins that the actions name.
 */
function observe({ options, actions }, watching) {
  const rig = idleChip(options);
  const { machine, chip } = rig;
  const { board, clock, cpu, engine } = machine;
  const seen = [];
  const note = (what, value) => seen.push(`cycle ${clock.now.cycle}, ${what}: ${value}`);
  const pinsWhere = (holds) => chip.pins.all.filter(holds).map(({ name }) => name);
  const interruptsWhere = (holds) => Object.keys(INTERRUPTS).filter((name) => holds(INTERRUPTS[name]));
  const watches = new Map();
  let saved;
  const later = { action: undefined, alarm: engine.scheduler.alarm(() => act(later.action)) };
  const play = {
    write: rig.write,
    read: (register) => note(register, rig.read(register)),
    modify: (register, mask, value) => rig.write(register, (play.old(register) & ~mask) | (value & mask)),
    old: (register) => (register.endsWith('ICR') ? 0 : rig.read(register)),
    wait: rig.advance,
    send: (stimulus) => board.apply(stimulus),
    look: () =>
      note(
        'high pins',
        pinsWhere((pin) => pin.level),
      ),
    halt: (halted) => chip.peripherals.forEach((block) => block.setCpuHalted(halted)),
    later(nanoseconds, action) {
      later.action = action;
      later.alarm.afterTime(nanoseconds);
    },
    poll(r0, r4, cycles) {
      for (const [name, value] of Object.entries({ r0, r4, pc: POLLING_LOOP })) cpu.registers.write(name, value);
      machine.run({ cycle: clock.cycle + cycles });
      note(
        'polling loop',
        ['r2', 'pc'].map((name) => cpu.registers.read(name)),
      );
    },
    watch(name) {
      if (watching === 'none' || watches.has(name)) return;
      const watch = { level: board.pin(name).level };
      watch.end = board.pin(name).watch({ changed: (level) => (watch.level = level) });
      watches.set(name, watch);
    },
    /** As the board view does: it loses interest in the middle of an edge. */
    sample(name, edges) {
      if (watching !== 'some') return;
      const pin = board.pin(name);
      pin.watch({ changed: () => --edges === 0 && pin.interestChanged(), wantsEdges: () => edges > 0 });
    },
    save: () => (saved = { snapshot: machine.save(), action: later.action }),
    restore() {
      if (!saved) return;
      machine.restore(saved.snapshot);
      later.action = saved.action;
      for (const [name, watch] of watches) watch.level = board.pin(name).level;
    },
    unwatch(name) {
      if (watching === 'all') return;
      watches.get(name)?.end();
      watches.delete(name);
    },
  };
  function act([kind, ...details]) {
    try {
      play[kind](...details);
    } catch (error) {
      if (!(error instanceof Abort || error instanceof InputError)) throw error;
      note(kind, 'refused');
    }
  }

  machine.load(POLLING_LOOP, POLLING_CODE);
  board.devices.ofType('sd-card')[0]?.add(patternedCard(2048));
  tapDevices(board, note);
  engine.warnings.onWarning.add(({ message }) => note('warning', message));
  cpu.states.onPend.add(() => note('pending', interruptsWhere(rig.isPending)));
  if (watching === 'all') for (const { name } of chip.pins.all) play.watch(name);

  const named = BLOCKS.filter(({ name }) => actions.some(([, register]) => `${register}`.startsWith(`${name}.`)));
  const busy = chip.blocks.filter((block) => named.some(({ name }) => name === block.name));
  const noteRegisters = (block) =>
    note(
      block.name,
      Object.values(block.table).map(({ offset }) => block.peek(offset)),
    );
  for (const action of actions) {
    act(action);
    cpu.settle();
    // What a watcher has been told must be the level too.
    note(
      'high pins',
      pinsWhere((pin) => (watches.get(pin.name) ?? pin).level),
    );
    note(
      'floating pins',
      pinsWhere((pin) => pin.floating),
    );
    note('interrupt lines', interruptsWhere(rig.isAsserted));
    if (action[0] === 'wait') busy.forEach(noteRegisters);
  }
  chip.blocks.forEach(noteRegisters);
  return seen;
}

/** The first thing that watching changes, if there is one. */
function difference(activity) {
  const unwatched = observe(activity, 'none');
  for (const watching of ['all', 'some']) {
    const watched = observe(activity, watching);
    const at = [...unwatched, undefined].findIndex((line, n) => line !== watched[n]);
    if (at >= 0) return `none watched: ${unwatched[at]}\n${watching} watched: ${watched[at]}`;
  }
  return undefined;
}

/** Leaves out as many actions as it can while a difference remains. */
function shrink({ options, actions }) {
  for (let length = actions.length >> 1; length > 0; length >>= 1) {
    for (let at = actions.length - length; at >= 0; at -= length) {
      const fewer = actions.toSpliced(at, length);
      if (difference({ options, actions: fewer })) actions = fewer;
    }
  }
  return { options, actions };
}

describe('watching pins', () => {
  it('changes nothing that firmware or a user can see, whatever is done to any block', () => {
    const { seed: first, numRuns } = fuzz(0, BLOCKS.length);
    for (let seed = first; seed < first + numRuns; seed++) {
      if (!difference(randomActivity(seed))) continue;
      const small = shrink(randomActivity(seed));
      const steps = [small.options, ...small.actions].map((step) => JSON.stringify(step));
      assert.fail([`LM3S_FUZZ_SEED=${seed}`, ...steps, difference(small)].join('\n'));
    }
  });
});
