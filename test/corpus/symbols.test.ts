import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { checkStart, combineImages } from '../../src/formats/image/firmware';
import { parseImage } from '../../src/formats/image/image';
import { inRanges } from '../../src/engine/collections';
import { concrete, sizeOf } from '../../src/symbols/types/types';
import { compareUnwinders } from '../symbols/compare-unwinders';
import { frameAt, labelledMachine, localAt, openFile, present } from '../symbols/open';
import { walkEverything } from '../symbols/walk';
import { DEFAULT_MAP } from '../support/machine';
import { describeCorpus, vendorImages } from './vendor';

const described = (program?: string) => vendorImages(program).filter(({ toolchain }) => toolchain !== 'gcc');

describeCorpus("the vendor's images", () => {
  for (const { program, toolchain, elf, bin } of vendorImages()) {
    it(`load as their .bin does (${program}, ${toolchain})`, () => {
      const firmware = combineImages([parseImage(readFileSync(elf), elf)], DEFAULT_MAP);
      const base = program.startsWith('boot_demo') ? firmware.flash[0].address : 0;
      const expected = readFileSync(bin);
      // Tools fill the gaps between sections differently.
      const loaded = expected.map((byte) => (byte === 0xff ? byte : 0));
      for (const { address, bytes } of firmware.flash) loaded.set(bytes, address - base);
      assert.ok(expected.equals(loaded));
      const { vectorTable, warnings } = checkStart(firmware);
      assert.deepEqual([firmware.sram, vectorTable, warnings.length], [[], base, base ? 1 : 0]);
    });
  }
});

describeCorpus("the vendor's debug information", () => {
  for (const { program, toolchain, elf, folder } of described()) {
    it(`is read whole, and agrees with the symbol table and the source (${program}, ${toolchain})`, async () => {
      const opened = await openFile(elf);
      const { symbols, code, warnings } = opened;
      assert.ok(walkEverything(symbols, code) > 0);
      assert.deepEqual(warnings, []);

      const sources = readdirSync(folder).filter((name) => name.endsWith('.c'));
      for (const { name, entry, ranges, declaration, unit } of symbols.functions()) {
        if (unit.language !== 'c') continue;
        const entries = symbols.locateFunction(name);
        assert.ok(
          entries.some(({ address }) => inRanges(ranges, address)),
          name,
        );
        assert.equal(symbols.symbolAt(entry)?.address, entry, name);
        const source = sources.find((each) => declaration?.file.endsWith(`/${program}/${each}`));
        if (!source || !declaration) continue;
        const lines = readFileSync(path.join(folder, source), 'latin1').split('\n');
        assert.ok(lines[declaration.line - 1].includes(name), name);
        const stops = symbols.locateLine(path.join(folder, source), declaration.line);
        assert.ok(
          stops.some(({ address }) => inRanges(ranges, address)),
          name,
        );
      }
      for (const variable of symbols.globals()) {
        const symbol = symbols.findSymbol(variable.name);
        if (!symbol?.size) continue;
        assert.deepEqual(variable.locate(frameAt(0)), { kind: 'memory', address: symbol.address }, variable.name);
        // IAR and CCS round the size of a symbol up to whole words.
        assert.equal(Math.ceil(sizeOf(variable.type) / 4), Math.ceil(symbol.size / 4), variable.name);
      }
      assert.deepEqual((await compareUnwinders(opened)).differences, []);
    });
  }

  for (const { toolchain, elf } of described('sd_card')) {
    it(`gives arguments, statics and types (${toolchain})`, async () => {
      const { symbols, code } = await openFile(elf);
      const { registers, memory } = labelledMachine(code);
      const [{ address, position }] = symbols.locateFunction('CmdLineProcess');
      assert.match(`${position?.file}:${position?.line}`, /\/cmdline\.c:(66|67|71)$/);
      const frame = frameAt(address, registers, memory);
      assert.deepEqual(localAt(symbols, address, 'pcCmdLine').locate(frame), { kind: 'register', register: 0 });
      assert.equal(sizeOf(present(symbols.findVariable('g_cCwdBuf', address)).type), 80);
      const info = concrete(present(symbols.findType('FILINFO')));
      const members = info.kind === 'struct' && info.members.map(({ name, offset }) => `${name}@${offset}`);
      assert.deepEqual(members, ['fsize@0', 'fdate@4', 'ftime@6', 'fattrib@8', 'fname@9']);
      assert.equal(symbols.findEnumerator('FR_NO_FILE')?.value, 2n);
    });
  }

  for (const { toolchain, elf } of vendorImages('hello').filter(({ toolchain }) => toolchain !== 'sourcery')) {
    it(`gives the stack that the vector table points to (${toolchain})`, async () => {
      const { symbols, code } = await openFile(elf);
      const top = Buffer.from(present(code.read(0, 4))).readUInt32LE();
      assert.deepEqual(symbols.reserved('stack'), { start: top - 256, end: top });
    });
  }
});
