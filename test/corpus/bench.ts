import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { SCREEN_HEIGHT, SCREEN_WIDTH } from '../../src/devices/oled/ssd1329';
import { Machine } from '../../src/machine/machine';
import { MILLISECOND } from '../../src/engine/clock';
import { parseImage } from '../../src/formats/image/image';
import { warningsOf } from '../support/machine';
import { vendorRoot } from './vendor';

const CELL_WIDTH = 6;
const CELL_HEIGHT = 8;
const LOOK_EVERY_MS = 10;

export const hexBytes = (source) =>
  [...source.matchAll(/0x([0-9a-f]{2})\b/gi)].map(([, digits]) => parseInt(digits, 16));

let glyphs;

/** The vendor's font, read from its source: characters by the five columns that make them. */
function vendorGlyphs() {
  const source = readFileSync(path.join(vendorRoot, 'boards/ek-lm3s8962/drivers/rit128x96x4.c'), 'latin1');
  const rows = source.match(/^\s*\{( 0x..,){4} 0x.. \}/gm).slice(0, 95);
  return new Map(rows.map((row, index) => [hexBytes(row).join(), String.fromCharCode(32 + index)]));
}

/** Every line of text on the screen, wherever it starts. */
export function readScreen(pixels) {
  glyphs ??= vendorGlyphs();
  const lines = [];
  for (let top = 0; top + CELL_HEIGHT <= SCREEN_HEIGHT; top++) {
    const columns = new Uint8Array(SCREEN_WIDTH + CELL_WIDTH);
    for (let y = 0; y < CELL_HEIGHT; y++) {
      for (let x = 0; x < SCREEN_WIDTH; x++) if (pixels[(top + y) * SCREEN_WIDTH + x]) columns[x] |= 1 << y;
    }
    for (let left = 0; left < CELL_WIDTH; left += 2) {
      let line = '';
      for (let x = left; x < SCREEN_WIDTH; x += CELL_WIDTH)
        line += glyphs.get(columns.subarray(x, x + 5).join()) ?? '�';
      if (/\w.*\w/.test(line)) lines.push(line.trim());
    }
  }
  return lines.join('\n');
}

/** A board with the vendor's images on it, as someone at a bench would use it. Times are in milliseconds. */
export function bench(files, options = {}) {
  const machine = new Machine(options);
  for (const file of files) {
    for (const { address, bytes } of parseImage(readFileSync(file), file).segments) machine.load(address, bytes);
  }
  machine.powerOn();
  const { board, clock, chip } = machine;
  let serial = '';
  board.serialPorts[0].onByte.add((byte) => (serial += String.fromCharCode(byte)));
  let screen = { changes: -1, text: '' };

  const rig = {
    machine,
    board,
    warnings: warningsOf(machine),
    resets: [],
    get now() {
      return clock.time / MILLISECOND;
    },
    get serial() {
      return serial;
    },
    get screen() {
      const { changes } = board.devices.display;
      if (changes !== screen.changes) screen = { changes, text: readScreen(board.devices.display.pixels()) };
      return screen.text;
    },
    wait(milliseconds) {
      assert.deepEqual(machine.run({ time: clock.time + milliseconds * MILLISECOND }), []);
    },
    until(what, holds, within) {
      const end = rig.now + within;
      while (!holds()) {
        const seen = () =>
          `screen:\n${board.devices.display && rig.screen}\nserial: ${JSON.stringify(serial)}\n${rig.warnings.join('\n')}`;
        if (rig.now >= end) assert.fail(`no ${what} within ${within} ms\n${seen()}`);
        rig.wait(LOOK_EVERY_MS);
      }
    },
    shows: (text, within = 1000) => rig.until(`"${text}" on the screen`, () => rig.screen.includes(text), within),
    /** Waits for text on UART0, and takes all up to its end. */
    prints(text, within = 1000) {
      rig.until(`${JSON.stringify(text)} on UART0`, () => serial.includes(text), within);
      serial = serial.slice(serial.indexOf(text) + text.length);
    },
    type: (text) => board.send({ kind: 'uart', uart: 0, bytes: Buffer.from(text, 'latin1') }),
    press(button, milliseconds = 100) {
      for (const held of [true, false]) {
        board.send({ kind: 'button', button, held });
        rig.wait(milliseconds);
      }
    },
    /** The times of a pin's edges from now on. */
    edges(pin) {
      const times = [];
      board.pin(pin).watch({ changed: () => times.push(rig.now) });
      return times;
    },
  };
  chip.system.onReset.add((cause) => rig.resets.push(cause));
  return rig;
}
