import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { SECOND } from '../../src/engine/clock';
import { parseImage } from '../../src/formats/image/image';
import { summaryOf } from '../../src/bootloader/describe';
import { LoaderMonitor } from '../../src/script/commands/loader-monitor';
import { examplePath } from '../support/cli';
import { simulate } from '../support/session';

/** Linked at 0x800. */
export const APPLICATION = examplePath('loader');
/** Linked at 0, where the loader is. */
export const REPLACEMENT = examplePath('hello');

export const contentOf = (file) => Buffer.from(parseImage(readFileSync(file), file).segments[0].bytes);

/** Bytes that are not all alike, and hold zeros, ACK and NAK. */
export const pattern = (length) => Buffer.from(Array.from({ length }, (_, index) => (index * 51) & 0xff));

/** A chip from the factory with a script, whose lines may be separated by `;`, and with the decoder on. */
export async function openLoader(script, options = {}, files = {}) {
  const text = script.replaceAll(';', '\n');
  const rig = await simulate({ loader: true, script: 'test.lm3s', ...options }, { 'test.lm3s': text, ...files });
  const { decoder } = rig.runner.monitor(LoaderMonitor);
  decoder.start();
  return Object.assign(rig, {
    decoder,
    flash: (address, length) => Buffer.from(rig.machine.cpu.debugPort.peek(address, length)),
    exchange: () => decoder.log.slice(decoder.log.first).map(summaryOf),
    /** Runs the script to its end, and gives its failure. */
    async finish() {
      rig.machine.run({ time: 20 * SECOND });
      await rig.session.finish();
      assert.equal(rig.results.length, 1, 'the script has ended');
      return rig.results[0].failure;
    },
  });
}

export async function passes(script, options = {}, files = {}) {
  const rig = await openLoader(script, options, files);
  assert.equal(await rig.finish(), undefined);
  assert.deepEqual(rig.warnings, []);
  return rig;
}

export const failureOf = async (script, options = {}, files = {}) =>
  (await openLoader(script, options, files)).finish();
