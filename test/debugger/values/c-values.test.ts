import assert from 'node:assert/strict';
import { evaluate } from '../../../src/debugger/expressions';
import { children, describe as describeValue, display, variableValue, type Value } from '../../../src/debugger/values';
import { openTarget, type TestTarget } from './elf-target';

for (const image of ['data.elf', 'data-dwarf2.elf']) {
  describe(`C values in ${image}`, () => {
    let t: TestTarget;
    before(async () => (t = await openTarget(image)));

    it('shows numbers of every width exactly', () => {
      t.shows({ sc: '-5', uc: '200', letter: "65 'A'", s: '-1234', us: '65000', i: '-100000', u: '4000000000' });
      t.shows({ ll: '-9007199254740993', ull: '18446744073709551615', yes: 'true' });
    });

    it('shows the shortest text that gives a float back', () => {
      t.shows({ f: '0.1', d: '-2.5e-7', '(double)f': '0.10000000149011612', z: '1.5 - 2i' });
      t.shows({ '1.0f / 3': '0.33333334', '1 / 0.0': 'inf', '0 / 0.0': 'nan', '-0.0': '-0' });
    });

    it('names enumerators and unions of flags, and nothing else', () => {
      t.shows({ colour: 'GREEN', odd_colour: '7', '(enum colour)3': '3', sign: 'BELOW', 'sign + 0': '-1' });
      t.shows({ mode: 'READ | EXECUTE', odd_mode: 'WRITE | 0x10', '(enum access)0': '0' });
    });

    it('reads bit-fields, signed, wide and packed', () => {
      t.shows({ bits: '{low = 5, negative = -3, across = 2748, tint = BLUE, on = true, wide = 78187493530}' });
      t.shows({ 'packed.word,x': '0xDEADBEEF', 'packed.odd': '2', 'packed.spread,x': '0x7FFFFFF0' });
    });

    it('shows every view of a union, and anonymous members in place', () => {
      t.shows({ word: '{whole = 1065353216, halves = {0, 16256}, real = 1}' });
      assert.deepEqual(t.expand('message'), ['kind: 1', 'number: 131075', 'first: 3', 'second: 2']);
    });

    it('shows arrays of several dimensions row by row', () => {
      t.shows({ grid: '{{1, 2, 3}, {4, 5, 6}}', '*row': '{4, 5, 6}' });
      assert.deepEqual(t.expand('grid[1]'), ['[0]: 4', '[1]: 5', '[2]: 6']);
    });

    it('pages a long array, and previews only its start', () => {
      const { text, indexed, named, size } = describeValue(t.value('table'));
      assert.deepEqual([indexed, named, size], [3000, 0, 6000]);
      assert.match(text, /^\{1, (0, ){20,40}…\}$/);
      const page = (start: number) =>
        children(t.value('table'), { filter: 'indexed', start, count: 2 }).map(
          ({ name, value }) => name + display(value),
        );
      assert.deepEqual([page(1499), page(2999), page(3005)], [['[1499]0', '[1500]15'], ['[2999]29'], []]);
      assert.deepEqual(children(t.value('table'), { filter: 'named' }), []);
    });

    it('reaches into a flexible array', () => {
      t.shows({ 'packet.data': /^0x2000\w{4}$/, 'packet.data[2]': '9', '*packet.data@packet.length': '{7, 8, 9}' });
    });

    it('ends a char pointer with its quoted text', () => {
      t.shows({ greeting: /^0x0000\w{4} "hi \\"you\\"\\n\\377 café"$/, nothing: '0x00000000' });
      t.shows({
        name: '"bob"',
        full: '"abc"',
        typed: '"text"',
        bytes: '{1, 2, 3, 255}',
        'name + 1': /<name\+1> "ob"$/,
      });
    });

    it('names the symbol that a pointer points into', () => {
      t.shows({
        middle: /^0x2000\w{4} <primes\+8>$/,
        operation: /^0x0000\w{3}[13579BDF] <add>$/,
        anything: /<origin>$/,
      });
    });

    it('expands a pointer to a struct straight to its members, and a null one to nothing', () => {
      assert.match(t.expand('list').join(), /^value: 1,next: 0x\w+ <tail>$/);
      assert.deepEqual(t.expand('middle'), ['*middle: 5']);
      for (const text of ['tail.next', 'anything', 'operation', 'handle']) assert.deepEqual(t.expand(text), []);
    });

    it('says where memory cannot be read', () => {
      assert.deepEqual(t.expand('wild'), ['*wild: <unreadable at 0x70000000>']);
      t.shows({ '(char *)wild': '0x70000000 <unreadable at 0x70000000>' });
      t.shows({ '*(int (*)[2])0x2000FFFC': '{0, <unreadable at 0x20010000>}' });
      t.refuses({ '*wild': /Cannot read memory at 0x70000000/, 'handle->x': /only declared/ });
    });

    it('spells types as C does', () => {
      const expected = {
        grid: 'short [2][3]',
        row: 'short (*)[3]',
        words: 'const char *const [2]',
        table: 'const unsigned short [3000]',
        operation: 'int (*)(int, int)',
        list: 'TCB_t *',
        word: 'union word',
        '&colour': 'enum colour *',
      };
      for (const [text, type] of Object.entries(expected)) assert.equal(t.typeOf(text), type);
    });

    it('gives every child an expression that evaluates to it', () => {
      let count = 0;
      const visit = (value: Value, depth: number) => {
        for (const { value: child } of depth < 4 ? children(value, { count: 4 }) : []) {
          assert.equal(display(evaluate(child.evaluateName ?? '', t.context)), display(child), child.evaluateName);
          count++;
          visit(child, depth + 1);
        }
      };
      const globals = t.target.symbols.globals().filter(({ name }) => name !== 'wild');
      for (const variable of globals) visit(variableValue(variable, t.context), 0);
      for (const text of ['&ring', '(TCB_t *)list', '*row', 'points + 1', 'middle,2', '&list']) visit(t.value(text), 0);
      assert.ok(count > 100);
    });

    it('shows integers in hexadecimal on request, and leaves the rest', () => {
      const inHex = (text: string) => display(t.value(text), { hex: true });
      assert.deepEqual(['origin', 's', 'f', 'colour', 'sizeof(origin)', 's,d'].map(inHex), [
        '{x = 0x00000003, y = 0xFFFFFFFC}',
        '0xFB2E',
        '0.1',
        'GREEN',
        '8',
        '-1234',
      ]);
    });

    it('takes format suffixes', () => {
      t.shows({
        'uc,x': '0xC8',
        'uc, h': '0xC8',
        'uc,b': '0b11001000',
        'uc,o': '0310',
        'sc,u': '251',
        '66,c': "66 'B'",
      });
      t.shows({ 'colour,d': '1', 'f,x': '0x3DCCCCCD', '/x us': '0xFDE8', 'full,d': '{97, 98, 99}' });
      t.shows({
        'primes,3': '{2, 3, 5}',
        'middle,2': '{5, 7}',
        'bytes,2,x': '{0x01, 0x02}',
        '*middle@3': '{5, 7, 11}',
      });
      t.shows({ '(void *)name,s': /"bob"$/, 'greeting,2': '"hi"' });
      assert.deepEqual(t.expand('origin,x'), ['x: 0x00000003', 'y: 0xFFFFFFFC']);
    });

    it('tells where a value lies, and where a pointer points', () => {
      const at = (name: string) => t.target.symbols.findSymbol(name)?.address ?? NaN;
      const place = (text: string) => {
        const { address, size, memoryReference, writable } = describeValue(t.value(text));
        return [address, size, memoryReference, writable];
      };
      assert.deepEqual(place('points[1].y'), [at('points') + 12, 4, at('points') + 12, true]);
      assert.deepEqual(place('middle'), [at('middle'), 4, at('primes') + 8, true]);
      assert.deepEqual(place('bits.across'), [at('bits') + 1, 2, at('bits') + 1, true]);
      assert.deepEqual(place('i + 1'), [undefined, 4, undefined, false]);
    });
  });
}
