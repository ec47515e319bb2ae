import assert from 'node:assert/strict';
import { assign, checkExpression, complete, evaluate, parseExpression } from '../../../src/debugger/expressions';
import { display, isTrue, variableValue } from '../../../src/debugger/values';
import { openTarget, type TestTarget } from './elf-target';

describe('expressions', () => {
  let t: TestTarget;
  beforeEach(async () => (t = await openTarget('data.elf')));

  it('reads literals of every base, with the type that C gives them', () => {
    t.shows({
      '0x1F + 017 + 0b11': '49',
      "1'000": '1000',
      '0x1.8p1': '3',
      '.5e1f': '5',
      '(float).5': '0.5',
      '0xe+1': '15',
    });
    t.shows({ "'\\n'": "10 '\\n'", "'\\x41' + '\\101'": '130', '"a\\tb" "c"': '"a\\tbc"', 'sizeof "é"': '3' });
    const types = ['2147483648', '0x80000000', '1u', '1ll', '0x8000000000000000', '1.f'].map(t.typeOf);
    assert.deepEqual(types, ['long long', 'unsigned int', 'unsigned int', 'long long', 'unsigned long long', 'float']);
  });

  it("follows C's precedence and associativity", () => {
    t.shows({ '1 + 2 * 3': '7', '10 - 3 - 2': '5', '1 << 2 + 1': '8', '6 & 3 == 3': '0', '1 | 2 ^ 3 & 4': '3' });
    t.shows({ '0 ? 1 : 0 ? 2 : 3': '3', '1 || 0 && 0': '1', '(1, 2)': '2', '- -1': '1', '!0 + ~0': '0' });
  });

  it('promotes and converts as a 32-bit ARM compiler does', () => {
    t.shows({
      'uc + uc': '400',
      '~uc': '-201',
      '-1 < 1u': '0',
      '-1 < 1ull': '0',
      '-1ll < 1u': '1',
      'u + u': '3705032704',
    });
    t.shows({ 'bits.low - 6': '-1', '2147483647 + 1': '-2147483648', '-7 / 2': '-3', '-7 % 2': '-1', '-8 >> 1': '-4' });
    t.shows({ '1ll << 40': '1099511627776', 'ull * ull': '1', '7 / 2.0': '3.5', '1 ? -1 : 0u': '4294967295' });
    t.shows({ '0.1f == 0.1': '0', 'f == 0.1f': '1', '16777217 + 0.0f': '16777216', 'nan != nan': '1' });
  });

  it('casts to built-in, standard and declared types', () => {
    t.shows({
      '(char)-1 + 0': '255',
      '(int8_t)200': '-56',
      '(long unsigned int)-1': '4294967295',
      '(_Bool)0.5': 'true',
    });
    t.shows({
      '(int)-2.9': '-2',
      '(int)1e20': '2147483647',
      '(uint16_t)-1': '65535',
      '(uint8_t)-1': '255',
      '(i)-1': '-100001',
    });
    t.shows({ '(long long)(float)0x1000001000000001': '1152921642045800448', '(enum colour)2': 'BLUE' });
    t.shows({
      '((const volatile struct point *)anything)->y': '-4',
      '(short[2])word': '{0, 16256}',
      '(typeof(s))65535': '-1',
    });
    for (const type of ['int *(*)[2]', 'void (*)(int, ...)', 'char *const *', 'int (*(*)(void))[3]']) {
      assert.equal(t.typeOf(`(${type})0`), type);
    }
  });

  it('measures types and values without evaluating them', () => {
    t.shows({
      'sizeof(long)': '4',
      'sizeof grid / sizeof grid[0]': '2',
      'sizeof(struct packed)': '10',
      'sizeof(int[2 * 3])': '24',
    });
    t.shows({ 'sizeof(*wild + 1ll)': '8', 'sizeof(i++)': '4', 'sizeof(1 / zero)': '4', '_Alignof(struct bits)': '8' });
    t.shows({ '(int)&((struct point *)0)->y': '4', 'sizeof(*middle@packet.length)': '12', '-sizeof(char) > 0': '1' });
    assert.deepEqual(t.writes, []);
  });

  it('calculates with pointers', () => {
    t.shows({ 'middle[-1]': '3', '*(middle + 2)': '11', '1[primes]': '3', 'middle - primes': '2', '(*row)[2]': '6' });
    t.shows({ 'list->next->value': '2', 'list.value': '1', 'points->y': '2', '(&origin)[0].x': '3', '**grid': '1' });
    t.shows({ 'operation == add': '1', '*operation': /<add>$/, 'tail.next == NULL': '1' });
  });

  it('compares a string with a literal by its text', () => {
    t.shows({
      'name == "bob"': '1',
      '"bo" == name': '0',
      'words[1] != "two"': '0',
      'nothing == ""': '0',
      'full == "abc"': '1',
    });
  });

  it('does not evaluate an operand that C would not', () => {
    t.shows({ '0 && *wild': '0', '1 || i++': '1', 'zero ? 1 / zero : 5': '5', '1 ? 2 : (i = *wild)': '2' });
    assert.deepEqual(t.writes, []);
  });

  it('assigns, with one access of the width of the object', () => {
    t.shows({
      's = 70000': '4464',
      'uc += 100': "44 ','",
      'i++': '-100000',
      '--i': '-100000',
      'f = 2': '2',
      'u = zero = 3': '3',
    });
    assert.deepEqual(
      t.writes.map(({ size }) => size),
      [2, 1, 4, 4, 4, 4, 4],
    );
    t.show('middle++, origin = points[2], name = "alice", bits.negative = 15, bits.across <<= 4, packed.spread = 1');
    t.shows({
      '*middle': '7',
      origin: '{x = 5, y = 6}',
      name: '"alice"',
      packed: /word = 3735928559, odd = 2, spread = 1/,
    });
    t.shows({ bits: '{low = 5, negative = 15, across = 3008, tint = BLUE, on = true, wide = 78187493530}' });
    t.shows({ '(int)(operation = main) & 1': '1' });
  });

  it('sets a value from text, which may be what it showed', () => {
    const set = (name: string, text: string) => display(assign(t.value(name), text));
    assert.equal(set('origin.y', 'primes[1] * 2'), '6');
    assert.equal(set('mode', 'READ | WRITE'), 'READ | WRITE');
    assert.equal(set('letter', "66 'A'"), "66 'B'");
    assert.equal(set('middle', t.show('primes + 1')), t.show('primes + 1'));
    assert.throws(() => set('name', '"much too long"'), /14 bytes do not fit in char \[8\]/);
    t.shows({ name: '"bob"' });
  });

  it('changes nothing unless side effects are allowed', () => {
    for (const text of ['i = 1', 'i++', '--i', 'zero = 1, i |= 2']) {
      assert.throws(() => evaluate(text, t.context), /would change the program/);
    }
    assert.deepEqual(t.writes, []);
  });

  it('takes the innermost of several names', () => {
    t.stopAt(t.target.symbols.locateLine('data.c', 102)[0].address);
    t.show('a = 1, b = 2, i = 3');
    t.shows({ 'a + b + i': '6', '::i': '-100000', calls: '40', hidden: '11', "'other.c'::hidden": '22' });
    const global = t.target.symbols.globals().find(({ name }) => name === 'i');
    assert.equal(global && variableValue(global, t.context).evaluateName, '::i');
    t.stopAt('other');
    t.shows({
      '::hidden': '22',
      hidden: '22',
      "'data.c'::hidden": '11',
      'add::calls': '40',
      i: '-100000',
      $pc: /<other(\+\d+)?>$/,
    });
  });

  it('expands macros as text', () => {
    t.stopAt('add');
    t.shows({ 'LIMIT * 2': '14', 'UNBRACKETED * 3': '7', 'TWICE(TWICE(LIMIT))': '28', 'FIELD(y)': '-4' });
    t.shows({ 'JOIN(ze, ro)': '0', 'SECOND(1, 2, 3)': '3', 'REG(0xE000ED00),x': '0x411FC231' });
    t.refuses({ 'TWICE(1, 2)': /takes 1 arguments, not 2/ });
  });

  it('does not let a macro from another file, or from further down, hide a variable', () => {
    t.stopAt('add');
    t.shows({ letter: "65 'A'", 'sizeof letter': '1', '&sum != 0': '1' });
  });

  it('knows symbols that have no debug information', () => {
    t.shows({ '&stack_top': /^0x20010000/, '(char *)&bss_end - (char *)bss_end': '0' });
  });

  it('names the cause of a failure', () => {
    t.refuses({
      prims: /no "prims" here. Did you mean primes\?/,
      'origin.z': /struct point has no member "z"/,
      '(struct pont *)0': /no type "struct pont". Did you mean point\?/,
      '(short char)0': /no type/,
      'add(1, 2)': /Functions cannot be called/,
      '1 / zero': /Division by zero/,
      'f % 2': /takes integers/,
      'origin + 1': /struct point is not a number/,
      '*f': /not a pointer/,
      'i[0]': /cannot be indexed/,
      '&bits.low': /bit-field has no address/,
      '&1': /not in memory/,
      '1 = 2': /cannot be changed/,
      'origin = word': /Cannot convert union word to struct point/,
      'middle + middle': /cannot be added/,
      TCB_t: /is a type/,
    });
  });

  it('finds a mistake in the syntax, and its column, with no symbols', () => {
    const mistakes: [string, RegExp, number][] = [
      ['', /Expected a value, but the expression ends/, 1],
      ['count >', /Expected a value/, 8],
      ['(a + b', /Expected '\)'/, 7],
      ['a b', /Expected an operator, but found 'b'/, 3],
      ['a === 1', /found '='/, 5],
      ['x == "abc', /never closed/, 6],
      ['1 + 09', /09 is not a number/, 5],
      ['p->', /member's name/, 4],
      ['a ? b', /Expected ':'/, 6],
      ['a; b', /Unexpected character ';'/, 2],
      ['99999999999999999999', /64 bits/, 1],
    ];
    for (const [text, message, column] of mistakes)
      assert.throws(() => parseExpression(text), { message, column }, text);
    for (const text of [
      '((TCB_t*)p)->x',
      '(T)x',
      '(T)-1',
      '*(T (*)[2])p',
      '(T const *)p',
      'HWREG(4) & 1',
      '(a * (b))',
      '(f())',
    ]) {
      assert.equal(parseExpression(text).text, text);
    }
  });

  it('checks a condition at its breakpoint without reading anything', () => {
    const { address } = t.target.symbols.locateFunction('add')[0];
    const check = (text: string) => checkExpression(text, { ...t.target, read: () => assert.fail('read') }, address);
    check('a > LIMIT && *wild / zero == list->next->value && name == "x" && $r0');
    assert.throws(() => check('0 && summ'), /Did you mean sum\?/);
    assert.throws(() => check('a = 3'), /To compare, use ==/);
    assert.throws(() => check('list->valu'), /no member/);
  });

  it('evaluates one parsed condition again as the program changes', () => {
    const condition = parseExpression('hidden == 22');
    const holds = () => isTrue(evaluate(condition, t.context));
    t.stopAt('add');
    assert.equal(holds(), false);
    t.stopAt('other');
    assert.equal(holds(), true);
    t.show('hidden++');
    assert.equal(holds(), false);
  });

  it('completes names and members', () => {
    t.stopAt('add');
    const labels = (text: string) => complete(text, t.context).items.map(({ label }) => label);
    assert.deepEqual(complete('1 + su', t.context), { start: 4, items: [{ label: 'sum', kind: 'variable' }] });
    assert.deepEqual(['(int)points[1].', '*((TCB_t *)list)->next->v', '$cy', 'GRE', 'nope.', '(i++).'].map(labels), [
      ['x', 'y'],
      ['value'],
      ['$cycles'],
      ['greeting', 'GREEN'],
      [],
      [],
    ]);
  });

  describe('of viewer extensions', () => {
    it('gives sizeof as bare decimal, and an address for &(x)', () => {
      const address = t.target.symbols.findSymbol('primes')?.address;
      assert.equal(display(t.value('sizeof(primes)'), { hex: true }), '24');
      assert.equal(parseInt(t.show('&(primes)')), address);
    });

    it('evaluates a cast address, a system register and both stack pointers', () => {
      t.show('((TCB_t*)0x20000100)->value = 6, ((TCB_t*)0x20000100)->next = 0');
      assert.deepEqual(t.expand('((TCB_t*)0x20000100)'), ['value: 6', 'next: 0x00000000']);
      t.shows({ '((TCB_t*)0x20000100)': /^0x20000100/, '*(unsigned int *)0xe000ed00': String(0x411fc231) });
      t.shows({ $psp: '0x20008000', $sp: '0x2000FF00' });
    });

    it('finds a file static from any frame, and fails on an unknown name', () => {
      t.stopAt('main');
      t.shows({ only_here: '33' });
      t.refuses({ uxCurrentNumberOfTasks: /There is no/ });
    });
  });
});
