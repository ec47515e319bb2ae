import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { Machine } from '../../src/machine/machine';
import { loadFirmware, readFirmware } from '../../src/host/firmware/images';
import { RunFiles } from '../../src/host/files/run-files';
import { checkAttributes } from '../../src/formats/image/attributes';
import { parseElf } from '../../src/formats/image/elf';
import { firmwarePath } from '../support/machine';
import { buildElf, text, u32 } from '../symbols/build-elf';

const check = (bytes) =>
  checkAttributes(parseElf(buildElf([{ name: '.ARM.attributes', type: 0x70000003, bytes }]), 'app'), 'LM3S8962');

function section(...attributes) {
  const file = [1, ...u32(5 + attributes.flat().length), ...attributes.flat()];
  return [0x41, ...u32(9), ...text('gnu'), 1, ...u32(10 + file.length), ...text('aeabi'), ...file];
}

describe('build attributes', () => {
  const cortex = (architecture, profile = 'M') => [
    67,
    ...text('2.09'),
    5,
    ...text('x'),
    6,
    architecture,
    7,
    profile.charCodeAt(0),
  ];

  it('pass a Cortex-M3 and a Cortex-M0', () => {
    for (const architecture of [10, 11, 12]) assert.deepEqual(check(section(cortex(architecture), [10, 0])), []);
  });

  it('name a core that has other instructions, and an FPU', () => {
    assert.match(
      check(section(cortex(13), [10, 6]))[0],
      /^app is built for a Cortex-M4 or M7 .* with an FPU.*-mcpu=cortex-m3/,
    );
    assert.match(check(section(cortex(10), [10, 6]))[0], /a core with an FPU/);
    assert.match(check(section(cortex(10, 'A')))[0], /a Cortex-A,/);
    assert.match(check(section([6, 2]))[0], /older than Cortex/);
  });

  it('do no harm when damaged', () => {
    const whole = section(cortex(10));
    for (const index of whole.keys()) {
      assert.deepEqual(check(whole.slice(0, index)), []);
      for (const byte of [0, 0xff]) assert.ok(check(whole.with(index, byte)).length <= 1);
    }
  });

  it('give their warning at load', async () => {
    const folder = mkdtempSync(path.join(tmpdir(), 'lm3s-'));
    const load = async (bytes) => {
      writeFileSync(path.join(folder, 'app.elf'), bytes);
      return loadFirmware(new Machine({ board: 'bare' }), await readFirmware(new RunFiles(folder), ['app.elf']));
    };
    try {
      const bytes = readFileSync(firmwarePath('hello'));
      assert.deepEqual(await load(bytes), []);
      bytes[bytes.lastIndexOf('\x06\x0a\x07M') + 1] = 13;
      assert.match((await load(bytes))[0], /Cortex-M4/);
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
});
