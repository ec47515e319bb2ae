import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { scratch } from '../support/cli';
import { firmwarePath } from '../support/machine';
import { assertInOrder, startClient, withServer } from './debug-clients';

const COUNTER = firmwarePath('counter');
/** The reset-start event of stellaris.cfg fails at `adapter speed`, which this driver lacks, before it sets this. */
const SYSTEM_RESET = ['lm3s.cpu configure -event reset-start {}', 'cortex_m reset_config sysresetreq'];

const addressOf = (name) =>
  `0x${new RegExp(`(\\w+) . ${name}$`, 'm').exec(execFileSync('arm-none-eabi-nm', [COUNTER], { encoding: 'utf8' }))[1]}`;

function openocd(port, commands) {
  const driver = ['adapter driver remote_bitbang', 'remote_bitbang host 127.0.0.1', `remote_bitbang port ${port}`];
  const servers = ['gdb', 'tcl', 'telnet'].map((name) => `${name}_port disabled`);
  const all = [...driver, ...servers, 'source [find target/stellaris.cfg]', ...commands, 'shutdown'];
  return startClient(
    'openocd',
    all.flatMap((command) => ['-c', command]),
  ).output;
}

describe('OpenOCD with target/stellaris.cfg', () => {
  it('identifies a blank chip, programs and verifies it, and stops on a breakpoint', async () => {
    const next = addressOf('next');
    const commands = [
      'init',
      'halt',
      'dap info',
      'flash info 0',
      `program ${COUNTER} verify`,
      'reset halt',
      `bp ${next} 2 hw`,
      'resume',
      'wait_halt',
    ];
    const output = await withServer(['--jtag', '0'], (port) => openocd(port, commands));
    assertInOrder(output, [
      /tap\/device found: 0x3ba00477/,
      /Cortex-M3 r1p1 processor detected/,
      /6 breakpoints, 4 watchpoints/,
      /Cortex-M3 FPB/,
      /LM3S8962/,
      /Verified OK/,
      new RegExp(`halted due to breakpoint.*\n.* pc: ${next}`),
    ]);
  });

  it('halts running firmware, steps, watches and resets it, and leaves it to the next client', async () => {
    const [next, count, order] = ['next', 'count', 'order'].map(addressOf);
    await withServer([COUNTER, '--jtag', '0'], async (port, server) => {
      const stepping = [
        'init',
        'halt',
        `bp ${next} 2 hw`,
        'resume',
        'wait_halt',
        'rbp all',
        'cortex_m maskisr on',
        'reg r0 41',
        'step',
        'reg r0',
      ];
      const watching = [
        `wp ${count} 4 w`,
        'resume',
        'wait_halt',
        `mdw ${count}`,
        `rwp ${count}`,
        'cortex_m maskisr auto',
      ];
      const resetting = ['mww 0x400fe108 1', 'reset halt', 'mdw 0x400fe108', 'resume'];
      const output = await openocd(port, [...SYSTEM_RESET, ...stepping, ...watching, ...resetting]);
      assertInOrder(output, [
        /due to debug-request/,
        /due to breakpoint/,
        /r0 \(\/32\): 0x0000002a/,
        /due to watchpoint/,
        /: 0000002a/,
        new RegExp(`pc: ${addressOf('reset_handler')}`),
        /0x400fe108: 00000000/,
      ]);
      assert.doesNotMatch(output, /Error|Warn/);
      await openocd(port, ['init', `mwb ${order} 3`]);
      const { status, stdout, stderr } = await server.ended;
      assert.deepEqual([status, stdout], [7, 'bye\n']);
      assert.doesNotMatch(stderr, /warning/);
    });
  });

  it('reads back what it has written to flash, and erases it all', async () => {
    const data = Buffer.from(
      fc.sample(fc.uint8Array({ minLength: 8192, maxLength: 8192 }), { seed: 1, numRuns: 1 })[0],
    );
    const folder = scratch({ 'in.bin': data });
    const [source, copy] = ['in.bin', 'out.bin'].map((name) => path.join(folder, name));
    const commands = [
      'init',
      'halt',
      `flash write_image erase ${source} 0x8000`,
      `dump_image ${copy} 0x8000 8192`,
      'stellaris mass_erase 0',
      'sleep 1000',
      'mdw 0x8000',
    ];
    assert.match(await withServer([COUNTER, '--jtag', '0'], (port) => openocd(port, commands)), /0x00008000: ffffffff/);
    assert.deepEqual(readFileSync(copy), data);
  });
});
