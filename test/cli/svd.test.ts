import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { Machine } from '../../src/machine/machine';
import { svdOf } from '../../src/formats/svd';
import { cli, examplePath, scratch } from '../support/cli';

const parts = (xml, name) => xml.match(new RegExp(`<${name}>[^]*?</${name}>`, 'g')) ?? [];
const value = (xml, name) => new RegExp(`<${name}>(.*?)<`).exec(xml)?.[1];
const named = (xml, kind, name) => parts(xml, kind).find((part) => value(part, 'name') === name);

describe('the SVD', () => {
  const svd = svdOf(new Machine());

  it("has the data sheet's addresses, reset values, fields and interrupts", () => {
    const uart = named(svd, 'peripheral', 'UART1');
    assert.deepEqual([value(uart, 'baseAddress'), value(parts(uart, 'interrupt')[0], 'value')], ['0x4000D000', '6']);
    const flags = named(uart, 'register', 'UARTFR');
    assert.deepEqual(
      ['addressOffset', 'access', 'resetValue'].map((name) => value(flags, name)),
      ['0x018', 'read-only', '0x00000090'],
    );
    assert.equal(value(named(flags, 'field', 'TXFF'), 'bitOffset'), '5');
    assert.equal(value(named(uart, 'register', 'UARTECR'), 'alternateRegister'), 'UARTRSR');
    assert.equal(value(named(uart, 'register', 'UARTDR'), 'readAction'), 'modify');
    const port = named(svd, 'peripheral', 'GPIOC');
    assert.equal(value(named(port, 'register', 'GPIODATA'), 'addressOffset'), '0x3FC');
    assert.equal(value(named(port, 'register', 'GPIOAFSEL'), 'resetValue'), '0x0000000F');
  });

  it('leaves out the PHY, and has only identifiers for names', () => {
    assert.equal(named(svd, 'peripheral', 'PHY'), undefined);
    assert.deepEqual(
      parts(svd, 'name').filter((name) => !/^<name>[A-Za-z_]\w*(\[%s\])?</.test(name)),
      [],
    );
  });

  it('goes to the file that is named, or else to standard output', async () => {
    const cwd = scratch({ 'chip.svd': 'older' });
    const [named, unnamed] = await Promise.all([cli(['svd', 'chip.svd'], { cwd }), cli(['svd'], { cwd })]);
    assert.deepEqual(named, { status: 0, stdout: '', stderr: '' });
    assert.equal(readFileSync(path.join(cwd, 'chip.svd'), 'utf8'), svd);
    assert.deepEqual(unnamed, { status: 0, stdout: svd, stderr: '' });
  });

  it('is not written over firmware, into a missing folder or to two files', async () => {
    const image = readFileSync(examplePath('hello'));
    const cwd = scratch({ 'app.elf': image });
    for (const [names, message] of [
      [['app.elf'], /app\.elf is .*not overwritten/],
      [['missing/chip.svd'], /Cannot write missing\/chip\.svd: there is no such file or folder/],
      [['a.svd', 'b.svd'], /svd writes one file/],
    ]) {
      const { status, stderr } = await cli(['svd', ...names], { cwd });
      assert.equal(status, 2);
      assert.match(stderr, message);
    }
    assert.deepEqual(readdirSync(cwd), ['app.elf']);
    assert.deepEqual(readFileSync(path.join(cwd, 'app.elf')), image);
  });
});
