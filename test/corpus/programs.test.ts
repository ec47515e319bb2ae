import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { SCREEN_WIDTH } from '../../src/devices/oled/ssd1329';
import { openCard } from '../../src/host/card/card';
import { bench, hexBytes } from './bench';
import { describeCorpus, vendorImages } from './vendor';

const ACK = '\xcc';
const APPLICATION_START = 0x1000;
const UDP_PORT_OFFSET = 36;
const DHCP_SERVER_PORT = 67;
const MAC_ADDRESS = ['02', '00', '00', '00', '89', '62'];

const near = (actual, expected, tolerance) =>
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);
const gaps = (times) => times.slice(1).map((time, index) => time - times[index]);
const sibling = (image, program) => vendorImages(program).find(({ toolchain }) => toolchain === image.toolchain);
const bigEndian = (word) => [word >>> 24, (word >> 16) & 255, (word >> 8) & 255, word & 255];

function loaderCommand(rig, data) {
  rig.type(String.fromCharCode(data.length + 2, data.reduce((sum, byte) => sum + byte) & 255, ...data));
  rig.prints(ACK);
}

function answersAsLoader(rig) {
  loaderCommand(rig, [0x20]);
  loaderCommand(rig, [0x23]);
  rig.prints('\x03\x40\x40');
  rig.type(ACK);
}

/** A second node for which nobody acknowledges keeps on sending its first frame. */
function sendsOnCan(rig) {
  const edges = rig.edges('PD1');
  rig.until('frame on CAN0Tx', () => edges.length > 20, 500);
}

/** The kit's second board has an LM3S2110, with buttons on PF0 and PF1 and an LED on PF2. Our chip has those too. */
function pressOnSecondBoard(rig, pin) {
  for (const drive of ['low', 'float']) {
    rig.board.send({ kind: 'pin', pin, drive });
    rig.wait(80);
  }
}

/** With nobody to answer, an Ethernet program gets as far as asking for an address. */
function waitsForNetwork(...texts) {
  return (rig) => {
    const requests = [];
    rig.board.ethernet.onFrameFromChip.add(({ bytes }) => {
      if (Buffer.from(bytes).readUInt16BE(UDP_PORT_OFFSET) === DHCP_SERVER_PORT) requests.push(bytes);
    });
    for (const text of texts) rig.shows(text, 4000);
    rig.until('DHCP request', () => requests.length > 0, 5000);
    assert.equal(Buffer.from(requests[0]).toString('hex', 6, 12), MAC_ADDRESS.join(''));
  };
}

/** What each program must do. */
const CHECKS = {
  bitband: (rig) => rig.shows('Success!', 40000),

  blinky(rig) {
    const edges = rig.edges('PF0');
    rig.until('blinking', () => edges.length >= 4, 2000);
    const [on, off, onAgain] = gaps(edges);
    near(onAgain, on, 0.01);
    near(off, on, on / 4);
  },

  boot_demo1(rig) {
    rig.shows('Boot Loader Demo One');
    rig.shows(`ETH:${MAC_ADDRESS.slice(0, 5).join('.')}`);
    rig.wait(50);
    answersAsLoader(rig);
  },

  boot_demo2(rig) {
    rig.shows('Press the select');
    rig.wait(50);
    rig.press('select');
    rig.shows('now running.');
    rig.wait(100);
    answersAsLoader(rig);
  },

  boot_demo_eth: waitsForNetwork(`MAC ${MAC_ADDRESS.join('-')}`, 'Waiting...'),

  boot_eth: (rig) => rig.shows('Boot Loader Ethernet', 2000),

  boot_serial(rig, image) {
    const application = readFileSync(sibling(image, 'boot_demo1').bin);
    rig.wait(100);
    answersAsLoader(rig);
    loaderCommand(rig, [0x21, ...bigEndian(APPLICATION_START), ...bigEndian(application.length)]);
    for (let start = 0; start < application.length; start += 64) {
      loaderCommand(rig, [0x24, ...application.subarray(start, start + 64)]);
    }
    loaderCommand(rig, [0x25]);
    rig.shows('Boot Loader Demo One');
    assert.deepEqual(rig.resets.splice(0), ['software']);
  },

  can_device_fifo(rig) {
    const edges = rig.edges('PD1');
    const [can] = rig.machine.chip.blocksOf('can');
    rig.until('message objects to receive in', () => can.clock.running && can.peek(0x160) !== 0, 500);
    rig.wait(20);
    assert.equal(can.peek(0x000) & 1, 0, 'the controller has left its initialisation');
    assert.ok(edges.length <= 1, 'it speaks only when spoken to');
  },

  can_device_led(rig) {
    rig.wait(400);
    pressOnSecondBoard(rig, 'PF0');
    assert.equal(rig.board.pin('PF2').level, 1);
    pressOnSecondBoard(rig, 'PF1');
    assert.equal(rig.board.pin('PF2').level, 0);
  },

  can_device_qs(rig) {
    rig.wait(400);
    rig.board.send({ kind: 'pin', pin: 'PF0', drive: 'low' });
    sendsOnCan(rig);
  },

  can_fifo(rig) {
    rig.shows('CAN FIFO Loopback');
    sendsOnCan(rig);
  },

  enet_io: waitsForNetwork('Web-Based I/O Control', 'Browser Message:'),
  enet_lwip: waitsForNetwork('Ethernet with lwIP', 'Waiting for IP', 'Internal File System'),
  enet_ptpd: waitsForNetwork('Ethernet with PTPd', 'Waiting for IP'),
  enet_uip: waitsForNetwork('Ethernet with uIP', 'Link Established'),

  gpio_jtag(rig) {
    rig.shows('JTAG');
    assert.deepEqual(rig.warnings, []);
    rig.press('select');
    rig.shows('GPIO');
    rig.press('select');
    rig.shows('JTAG');
    const earned = rig.warnings.splice(0);
    assert.ok(earned.length > 0);
    for (const warning of earned) assert.match(warning, /JTAG has lost/);
  },

  graphics(rig, image) {
    rig.shows('See How', 4000);
    // The source holds the logo as a BMP file of 4 bits a pixel, bottom row first.
    const source = readFileSync(path.join(image.folder, 'graphics.c'), 'latin1');
    const bitmap = Buffer.from(hexBytes(/g_pucLogo\[\] =[^;]*/.exec(source)[0]));
    const [start, width, height] = [10, 18, 22].map((offset) => bitmap.readUInt32LE(offset));
    const pixels = rig.board.devices.display.pixels();
    for (let row = 0; row < height; row++) {
      const bytes = [...bitmap.subarray(start + (row * width) / 2).subarray(0, width / 2)];
      const left = (80 - row) * SCREEN_WIDTH + (((SCREEN_WIDTH - width) / 2) & ~1);
      assert.deepEqual(
        [...pixels.subarray(left, left + width)],
        bytes.flatMap((byte) => [byte >> 4, byte & 15]),
      );
    }
  },

  hello: (rig) => rig.shows('Hello World!'),

  interrupts: (rig) => rig.shows('Success.', 40000),

  mpu_fault: (rig) => rig.shows('Success!'),

  pwmgen(rig) {
    const meters = [rig.board.meter('PF0'), rig.board.meter('PG1')];
    for (const meter of meters) meter.start();
    rig.shows('on PF0 and PG1');
    rig.wait(50);
    for (const { reading } of meters) near(reading.hertz, 440, 0.5);
    near(meters[0].reading.duty, 0.25, 0.001);
    near(meters[1].reading.duty, 0.75, 0.001);
  },

  'qs_ek-lm3s8962'(rig) {
    const [speaker, oled] = [rig.board.meter('PG1'), rig.board.devices.display];
    speaker.start();
    rig.prints('Welcome\r\n');
    rig.until('tune', () => speaker.reading?.hertz > 100 && speaker.reading.hertz < 4000, 2000);
    // Select starts a game once the logos are over, and a game reports its score.
    rig.until('game', () => (rig.press('select'), /\r\d{6}/.test(rig.serial)), 20000);
    rig.wait(200);
    const before = oled.pixels();
    for (const button of ['right', 'down', 'left']) rig.press(button);
    const moved = oled.pixels().filter((level, index) => level !== before[index]);
    assert.ok(moved.length > 100, 'the maze scrolls');
  },

  async sd_card(rig) {
    const folder = mkdtempSync(path.join(tmpdir(), 'lm3s-card-'));
    const long = Array.from({ length: 900 }, (_, line) => `line ${line}.`).join(' ');
    mkdirSync(path.join(folder, 'logs'));
    writeFileSync(path.join(folder, 'readme.txt'), 'A card, at last.');
    writeFileSync(path.join(folder, 'logs', 'long.txt'), long);
    const card = openCard(folder);
    rmSync(folder, { recursive: true });
    rig.board.send({ kind: 'card', card: rig.board.devices.ofType('sd-card')[0].add(card) });
    rig.prints('SD Card Example Program');
    for (const [command, answer] of [
      ['ls', '16  readme.txt'],
      ['cat readme.txt', 'A card, at last.'],
      ['cd logs', 'cd logs'],
      ['cat long.txt', long],
    ]) {
      rig.prints('> ');
      rig.type(`${command}\r`);
      rig.prints(answer, 3000);
    }
  },

  timers(rig) {
    rig.shows('T1: 0  T2: 0');
    for (const digits of ['T1: 0  T2: 1', 'T1: 1  T2: 0', 'T1: 1  T2: 1', 'T1: 0  T2: 0']) {
      const before = rig.now;
      rig.shows(digits);
      near(rig.now - before, 500, 20);
    }
  },

  uart_echo(rig) {
    rig.prints('Enter text: ');
    rig.shows('115,200 bps');
    const text = 'A line that is a good deal longer than the FIFO.';
    rig.type(text);
    rig.prints(text);
  },

  watchdog(rig) {
    const edges = rig.edges('PF0');
    rig.shows('Watchdog example');
    rig.until('third toggle', () => edges.length >= 3, 3500);
    for (const gap of gaps(edges)) near(gap, 1000, 0.1);
  },
};

/** Programs that need another one beside them in flash: a loader, or something for the loader to start. */
const COMPANIONS = {
  boot_demo1: 'boot_serial',
  boot_demo2: 'boot_serial',
  boot_demo_eth: 'boot_eth',
  boot_eth: 'boot_demo_eth',
};

describeCorpus("the vendor's programs", () => {
  const images = vendorImages();
  const passed = [];

  for (const image of images) {
    const { program, toolchain } = image;
    it(`${program}, built by ${toolchain}, does its job with no warning`, async () => {
      const files = [image, ...(program in COMPANIONS ? [sibling(image, COMPANIONS[program])] : [])];
      const rig = bench(
        files.map(({ elf }) => elf),
        { board: program === 'can_device_led' ? 'bare' : undefined },
      );
      await CHECKS[program](rig, image);
      assert.deepEqual(rig.warnings, []);
      assert.deepEqual(rig.resets, []);
      passed.push(image);
    });
  }

  after(() => {
    const toolchains = [...new Set(images.map(({ toolchain }) => toolchain))];
    const count = (list, name) => list.filter(({ toolchain }) => toolchain === name).length;
    const parts = toolchains.map((name) => `${name} ${count(passed, name)}/${count(images, name)}`);
    console.log(`\n    ${passed.length} of ${images.length} images pass: ${parts.join(', ')}`);
  });
});
