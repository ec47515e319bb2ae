import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { fieldMask } from '../../src/engine/register-table';
import { registers } from '../../src/language/registers/hover';
import { mayNameRegister } from '../../src/language/registers/macro-names';
import { describeCorpus, vendorRoot } from './vendor';

function macros(header, pattern) {
  const text = readFileSync(path.join(vendorRoot, 'inc', header), 'latin1').replace(/\\\r?\n/g, '');
  return [...text.matchAll(pattern)].map(([, name, value]) => ({ name, value: Number(value) }));
}

describeCorpus("the rules for macro names, against the vendor's header", () => {
  const find = (name) => (mayNameRegister(name) ? registers().inSource(name) : undefined);

  it('give each register macro the register at its address', () => {
    const all = macros('lm3s8962.h', /#define (\w+_R)\s+\(.*?\*\)(0x\w+)/g);
    assert.ok(all.length > 500);
    const wrong = all.filter(({ name, value }) => {
      const [byName, byAddress] = [find(name), find(`0x${value.toString(16)}`)];
      return (
        !byName?.register || byName.block !== byAddress?.block || byName.register.offset !== byAddress.register.offset
      );
    });
    // The data sheet says that this chip has no SysTick calibration register.
    assert.deepEqual(
      wrong.map(({ name }) => name),
      ['NVIC_ST_CAL_R'],
    );
  });

  it('know most field macros, and never give one a field that lies elsewhere', () => {
    const all = macros('lm3s8962.h', /#define (\w+) +(0x\w+|\d+)\b/g);
    const found = all.flatMap((macro) => {
      const subject = find(macro.name);
      return subject ? [{ ...macro, field: subject.field }] : [];
    });
    const wrong = found.filter(
      ({ name, value, field }) =>
        field && (name.endsWith('_S') ? value !== field.lsb : (value & fieldMask(field)) === 0 && value !== 0),
    );
    assert.deepEqual(
      wrong.map(({ name, field }) => `${name} ${field.name}`),
      [],
    );
    assert.ok(found.length > 0.8 * all.length, `${found.length} of ${all.length}`);
  });
});
