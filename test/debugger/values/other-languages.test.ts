import assert from 'node:assert/strict';
import { assign, checkExpression } from '../../../src/debugger/expressions';
import { children, display } from '../../../src/debugger/values';
import { openTarget, STACK, type TestTarget } from './elf-target';

describe('C++ values', () => {
  let t: TestTarget;
  beforeEach(async () => (t = await openTarget('classes.elf')));

  it('lists bases, then members, then static members, and no vtable pointer', () => {
    assert.match(
      t.expand('square').join(),
      /^Shape: \{id = 7\},Drawable: \{layer = 4\},Named: .*"square"\},side: 5,id: 99$/,
    );
    assert.deepEqual(t.expand('(Shape)square'), ['id: 7', 'count: 3', 'limit: 8']);
  });

  it('finds inherited, hidden and static members', () => {
    t.shows({ 'square.layer': '4', 'square.id': '99', 'square.Shape::id': '7', 'square.count': '3' });
    t.shows({ 'Shape::count': '3', 'Shape::limit': '8', side_member: '20' });
  });

  it('looks through references', () => {
    t.shows({ reference: '12', 'reference + 1': '13', '&reference == &number': '1', 'sizeof(shape_reference)': '8' });
    t.show('reference = 5');
    t.shows({ number: '5' });
  });

  it('expands a pointer to a base as the whole object', () => {
    assert.deepEqual(t.expand('drawable'), t.expand('square'));
    t.shows({ 'shape->side': '5', 'shape->id': '7' });
    for (const { value } of children(t.value('drawable')))
      assert.equal(t.show(value.evaluateName ?? ''), display(value));
  });

  it('moves a pointer that is cast between a class and its base', () => {
    t.shows({ '(Drawable *)&square == drawable': '1', '(char *)drawable - (char *)&square': '8' });
    t.shows({ 'static_cast<Square *>(drawable)->side': '5', '(Drawable *)(Square *)0': '0x00000000' });
  });

  it('takes namespaces, templates and scoped enums', () => {
    t.shows({ 'drivers::baud': '9600', '::number': '12', 'drivers::state == drivers::State::Busy': '1' });
    t.shows({
      'sizeof(drivers::Ring<short int, 2>)': '4',
      '((drivers::Ring<short int,2> *)&drivers::ring)->items': '{1, 2}',
    });
    t.shows({ 'number < 20 > 0': '1', wide: '"wide 😀"' });
    assert.equal(display(assign(t.value('drivers::state'), 'Idle')), 'Idle');
  });

  it('finds the members of this', () => {
    t.stopAt('Square::area');
    t.show('this = &square');
    assert.ok(t.writes[0].address < STACK);
    t.shows({ 'side * layer': '20', 'this->side': '5', id: '99', 'Shape::id': '7', count: '3' });
    checkExpression('side > 2', t.target, t.context.frame.pc);
  });
});

describe('Rust values', () => {
  let t: TestTarget;
  before(async () => (t = await openTarget('rust.elf')));

  it('shows structs and tuples as Rust writes them', () => {
    t.shows({ POINT: 'Point {x: 1, y: 2}', HEIGHT: 'Metres(300)', PAIR: '(1, 70000, true)', UNIT: '((), 1)' });
    t.shows({ 'PAIR.1': '70000', 'demo::HEIGHT.0 + 1': '301', LETTER: "233 'é'", HUGE: String(2n ** 128n - 1n) });
  });

  it('shows the case that an enum holds, by tag or by niche', () => {
    t.shows({ LEVEL: 'High', STOP: 'Stop', MOVE: 'Move {speed: 500, turn: 3}', SAY: 'Say("hi")', TAGGED: 'Just(5)' });
    t.shows({ NICHE_EMPTY: 'Nothing', NICHE_BOOL: 'Nothing', NICHE_FULL: /^Just\(0x/, 'NICHE_FULL.0.y': '9' });
    assert.deepEqual(t.expand('MOVE'), ['speed: 500', 'turn: 3']);
    t.refuses({ 'STOP.speed': /has no member "speed"/ });
    checkExpression('STOP.speed > 1', t.target, 0);
  });

  it('shows slices and strings by their length', () => {
    t.shows({ TEXT: '"héllo"', SLICE: '[10, 20, 30]', 'SLICE[2]': '30', 'SLICE.length': '3', 'TEXT == "héllo"': '1' });
    assert.deepEqual(t.expand('SLICE'), ['[0]: 10', '[1]: 20', '[2]: 30']);
  });
});
