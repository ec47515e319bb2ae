import assert from 'node:assert/strict';
import { At, Form, Tag } from '../../src/symbols/dwarf/constants';
import { Op } from '../../src/symbols/dwarf/operations';
import type { StructType } from '../../src/symbols/types/types';
import {
  address,
  buildElf,
  type Bytes,
  debugInfo,
  entry,
  type EntrySpec,
  record,
  ref,
  type SectionSpec,
  text,
  thumb,
  u16,
  u32,
  words,
} from './build-elf';
import { frameAt, labelledMachine, localAt, openBytes, present } from './open';

const COMPILE_UNIT = 0x11;
const START = 0x100;
const SP = 0x20008000;
const NOP = 0xbf00;

const unit = (producer: string, children: EntrySpec[], more: EntrySpec['attributes'] = {}) =>
  entry(COMPILE_UNIT, { [At.Name]: 'C:\\work\\a.c', [At.Producer]: producer, [At.Language]: 1, ...more }, children);
const integer = (size = 4, label = 'int') =>
  entry(Tag.BaseType, { [At.Name]: label, [At.ByteSize]: size, [At.Encoding]: 7 }, [], label);
const routine = (children: EntrySpec[]) =>
  entry(Tag.Subprogram, { [At.Name]: 'f', [At.LowPc]: address(START), [At.HighPc]: address(START + 16) }, children);

function open(sections: SectionSpec[], code = thumb(...Array(8).fill(NOP))) {
  return openBytes(buildElf([{ name: '.text', address: START, bytes: code }, ...sections]));
}

/** One common entry, with factors 2 and -4, and one description of 16 bytes of code. */
function callFrames(
  version: number,
  augmentation: string,
  column: number,
  initial: Bytes,
  instructions: Bytes,
): SectionSpec {
  const common = record(u32(0xffffffff), [version], text(augmentation), [2, 0x7c, column], initial);
  return { name: '.debug_frame', bytes: [...common, ...record(words(0, START, 16), instructions)] };
}

async function unwindAt(pc: number, frames: SectionSpec, code?: Bytes, lr?: number) {
  const opened = await open([frames], code);
  const { registers, memory } = labelledMachine(opened.code);
  const frame = opened.symbols.unwind(pc, lr ? registers.with(14, lr) : registers, memory);
  assert.deepEqual(opened.warnings, []);
  return frame && { depth: frame.cfa - SP, returnAddress: frame.registers[15], method: frame.method };
}

/** The registers of two variables at some offsets. Each is described by ranges of [start, end, register]. */
async function registersOf(
  producer: string,
  code: Bytes,
  ranges: number[][][],
  offsets: number[],
  tag = Tag.FormalParameter,
) {
  const lists = ranges.map((list) => [
    ...list.flatMap(([start, end, register]) => [...words(START + start, START + end), ...u16(1), Op.Reg0 + register]),
    ...words(0, 0),
  ]);
  const parameters = ['a', 'b'].map((name, index) =>
    entry(tag, { [At.Name]: name, [At.Type]: ref('int'), [At.Location]: index * lists[0].length }),
  );
  const info = debugInfo([unit(producer, [integer(), routine(parameters)])]);
  const { symbols } = await open([...info, { name: '.debug_loc', bytes: lists.flat() }], code);
  return offsets.map((offset) =>
    ['a', 'b'].map((name) => localAt(symbols, START + offset, name).locate(frameAt(START + offset)).register),
  );
}

describe("Keil's DWARF", () => {
  const SP_PLUS_0 = [0x12, 13, 0];

  it('has indirect forms, and references within and between units', async () => {
    const variable = (name: string, type: ReturnType<typeof ref>) =>
      entry(Tag.Variable, { [At.Name]: name, [At.Type]: type, [At.Location]: [Op.Addr, ...u32(0x20000000)] });
    const { symbols } = await open(
      debugInfo([
        unit('ARM C', [integer(2, 'far'), variable('one', ref('far'))]),
        unit('ARM C', [variable('two', ref('far', Form.RefAddr)), routine([])]),
      ]),
    );
    assert.deepEqual(symbols.findVariable('two')?.type, { kind: 'base', name: 'far', size: 2, encoding: 'unsigned' });
    assert.deepEqual(
      symbols.functionAt(START)?.unit.statics.map(({ name }) => name),
      ['one', 'two'],
    );
  });

  it('says from where a register holds a variable', async () => {
    const late = entry(Tag.Variable, { [At.Name]: 'late', [At.Location]: [Op.Reg0 + 3], [At.StartScope]: 6 });
    const { symbols } = await open(debugInfo([unit('ARM C', [routine([late])])]));
    const kinds = [START + 4, START + 6].map((pc) => localAt(symbols, pc, 'late').locate(frameAt(pc)).kind);
    assert.deepEqual(kinds, ['optimisedOut', 'register']);
  });

  it('puts an argument in its lasting register before it is copied there', async () => {
    // push {r4, r5, lr}; mov r4, r0; strb.w r0, [r11]; mov r5, r1
    const code = thumb(0xb530, 0x4604, 0xf88b, 0, 0x460d, NOP, NOP, NOP);
    const ranges = [
      [
        [0, 4, 0],
        [4, 16, 4],
      ],
      [
        [0, 6, 1],
        [6, 16, 5],
      ],
    ];
    const found = await registersOf('ARM C/C++ Compiler, 4.1', code, ranges, [0, 8, 10]);
    assert.deepEqual(found, [
      [0, 1],
      [4, 1],
      [4, 5],
    ]);
  });

  it('has the augmentation armcc+', async () => {
    const frames = callFrames(3, 'armcc+', 14, SP_PLUS_0, [0x41, 0x13, 0x7a, 0x8e, 1]);
    assert.deepEqual(await unwindAt(START + 4, frames), { depth: 24, returnAddress: SP + 20, method: 'cfi' });
  });

  it('claims that LR is intact in a function that never returns', async () => {
    const frames = callFrames(3, 'armcc+', 14, [...SP_PLUS_0, 0x08, 14], []);
    assert.equal(present(await unwindAt(START + 8, frames, undefined, START + 5)).returnAddress, undefined);
  });
});

describe("IAR's DWARF", () => {
  const PRODUCER = 'IAR ANSI C/C++ Compiler V6.40';

  it('has no compilation directory, and pads between line tables', async () => {
    const header = record(
      [2, 1, 0, 5, 10, 0, 1, 1, 1, 1, 0, 0, 0, 1],
      text('C:\\work\\'),
      [0],
      text('a.c'),
      [1, 0, 0, 0],
    );
    const program = [0, 5, 2, ...u32(START), 3, 41, 1, 2, 8, 0, 1, 1];
    const lines = { name: '.debug_line', bytes: [0, 0, 0, ...record(u16(2), header, program)] };
    const { symbols } = await open([...debugInfo([unit(PRODUCER, [routine([])], { [At.StmtList]: 3 })]), lines]);
    const { file, line, end } = present(symbols.lineAt(START + 2));
    assert.deepEqual({ file, line, end }, { file: 'C:/work/a.c', line: 42, end: START + 16 });
  });

  it('places no argument in the prologue, and names registers that were later exchanged', async () => {
    // push {r4, r8, lr}; mov r8, r0; movs r4, r1; b .
    const code = thumb(0xe92d, 0x4110, 0x4680, 0x000c, 0xe7fe, NOP, NOP, NOP);
    const found = await registersOf(PRODUCER, code, [[[8, 14, 4]], [[8, 14, 8]]], [0, 8, 12, 14]);
    assert.deepEqual(found, [
      [0, 1],
      [8, 4],
      [8, 4],
      [undefined, undefined],
    ]);
  });

  it('names registers of locals that were later exchanged, which their first writes give away', async () => {
    // ldr.w r8, [r0]; ldrh r6, [r1]; b .
    const code = thumb(0xf8d0, 0x8000, 0x880e, 0xe7fe, NOP, NOP, NOP, NOP);
    const found = await registersOf(PRODUCER, code, [[[4, 14, 6]], [[6, 14, 8]]], [4, 6], Tag.Variable);
    assert.deepEqual(found, [
      [8, undefined],
      [8, 6],
    ]);
  });

  it('gives no value to a local that could be in either of two registers', async () => {
    // udiv r6, r0, r7; mul r9, r7, r6; movs r4, #0; b .
    const code = thumb(0xfbb0, 0xf6f7, 0xfb07, 0xf906, 0x2400, 0xe7fe, NOP, NOP);
    const found = await registersOf(PRODUCER, code, [[[8, 14, 9]], [[2, 14, 1]]], [8], Tag.Variable);
    assert.deepEqual(found, [[undefined, 1]]);
  });

  it('lets a discarded function claim the code that it shared', async () => {
    const dropped = entry(Tag.Subprogram, { [At.Name]: 'dropped', [At.Ranges]: 0 });
    const units = [
      unit(PRODUCER, [routine([])]),
      unit(PRODUCER, [dropped], { [At.LowPc]: address(0), [At.HighPc]: address(10) }),
    ];
    const ranges = { name: '.debug_ranges', bytes: words(0, 10, -1, START + 8, 0, 4, 0, 0) };
    const { symbols } = await open([...debugInfo(units), ranges]);
    assert.equal(symbols.functionAt(START + 8)?.name, 'f');
  });

  it('gives no CFA for some functions, whose code then tells', async () => {
    const frame = await unwindAt(START + 2, callFrames(3, 'IAR', 14, [0x07, 14], []), thumb(0xb580, NOP));
    assert.deepEqual(frame, { depth: 8, returnAddress: SP + 4, method: 'prologue' });
  });
});

describe("CCS's DWARF", () => {
  const INITIAL = [0x0c, 13, 0, 0x07, 14, 0x07, 84];
  const RETURN_IN_LR = [0x09, 84, 14];

  it('returns through column 84', async () => {
    const frames = callFrames(1, '', 84, INITIAL, [...RETURN_IN_LR, 0x41, 0x0e, 8, 0x8e, 1]);
    assert.deepEqual(await unwindAt(START, frames, undefined, 0x301), {
      depth: 0,
      returnAddress: 0x301,
      method: 'cfi',
    });
    assert.deepEqual(await unwindAt(START + 2, frames), { depth: 8, returnAddress: SP + 4, method: 'cfi' });
  });

  it('leaves out the push of variadic arguments', async () => {
    const frames = callFrames(1, '', 84, INITIAL, [0x41, ...RETURN_IN_LR, 0x41, 0x0e, 8, 0x8e, 1]);
    const frame = present(await unwindAt(START + 5, frames, thumb(0xb40f, 0xb510, NOP)));
    assert.deepEqual([frame.depth, frame.returnAddress], [24, SP + 4]);
  });

  it('has vendor tags, and describes a parameter twice', async () => {
    const children = [
      entry(Tag.FormalParameter, { [At.Name]: 'n', [At.Location]: [Op.Reg0] }),
      entry(0x4088, { [At.Name]: 'callee', [At.LowPc]: address(START + 2), 0x2007: 81 }, [integer()]),
      entry(Tag.Variable, { [At.Name]: 'n', [At.Location]: [Op.Reg0 + 4] }),
    ];
    // push {r4, lr}; mov r4, r0; movs r0, #1
    const { symbols, code } = await open(
      debugInfo([unit('TMS470 C/C++ Codegen', [routine(children)])]),
      thumb(0xb510, 0x4604, 0x2001, NOP),
    );
    const places = [2, 6].map((offset) =>
      symbols
        .framesAt(START + offset)[0]
        .scopes[0].variables.map((each) => each.locate(frameAt(START + offset, {}, code))),
    );
    assert.deepEqual(places, [[{ kind: 'register', register: 0 }], [{ kind: 'register', register: 4 }]]);
  });
});

describe("rustc's DWARF", () => {
  it('describes an enum as variants, in a namespace', async () => {
    const member = (name: string, offset: number, label?: string) =>
      entry(Tag.Member, { [At.Name]: name, [At.Type]: ref('int'), [At.DataMemberLocation]: offset }, [], label);
    const part = entry(Tag.VariantPart, { [At.Discr]: ref('tag') }, [
      member('', 4, 'tag'),
      entry(Tag.Variant, { [At.DiscrValue]: 0x80000000 }, [member('None', 0)]),
      entry(Tag.Variant, {}, [member('Some', 0)]),
    ]);
    const option = entry(Tag.StructureType, { [At.Name]: 'Option<a::B>', [At.ByteSize]: 8 }, [part]);
    const core = entry(Tag.Namespace, { [At.Name]: 'core' }, [option]);
    const { symbols } = await open(debugInfo([unit('rustc', [integer(), core], { [At.Language]: 0x1c })]));
    const { language, name, variantPart } = symbols.findType('Option<a::B>') as StructType;
    assert.deepEqual([language, name, variantPart?.discriminant?.offset], ['rust', 'core::Option<a::B>', 4]);
    assert.deepEqual(
      variantPart?.variants.map(({ value, members }) => [value, members[0].name]),
      [
        [0x80000000n, 'None'],
        [undefined, 'Some'],
      ],
    );
  });
});

describe('.eh_frame', () => {
  it('points at code relative to itself', async () => {
    const common = record(u32(0), [1], text('zR'), [2, 0x7c, 14, 1, 0x1b, 0x0c, 13, 0]);
    const description = record(
      words(common.length + 4, START - (0x200 + common.length + 8), 16),
      [0, 0x41, 0x0e, 16, 0x8e, 1],
    );
    const frames = { name: '.eh_frame', address: 0x200, bytes: [...common, ...description, ...u32(0)] };
    assert.deepEqual(await unwindAt(START + 2, frames), { depth: 16, returnAddress: SP + 12, method: 'cfi' });
  });
});

describe('damaged DWARF', () => {
  it('costs one unit and a warning', async () => {
    const broken = unit('cc', [entry(Tag.Variable, { [At.Name]: { form: 0x7e as Form, bytes: [] } })]);
    const { symbols, warnings } = await open(debugInfo([broken, unit('cc', [routine([])])]));
    assert.equal(symbols.functionAt(START)?.name, 'f');
    assert.deepEqual(warnings, [
      'app.elf: skipped the debug information of C:/work/a.c, because it uses the unknown form 0x7E.',
    ]);
  });

  it('is refused past the limit on nesting', async () => {
    const nest = (depth: number): EntrySpec => entry(Tag.LexicalBlock, {}, depth ? [nest(depth - 1)] : []);
    const { symbols, warnings } = await open(debugInfo([unit('cc', [routine([nest(300)])])]));
    assert.equal(symbols.functionAt(START), undefined);
    assert.match(warnings.join(), /deeper than the limit of 256/);
  });

  it('cannot make a type that never ends', async () => {
    const pointer = entry(Tag.PointerType, { [At.Type]: ref('loop') }, [], 'pointer');
    const loop = entry(Tag.Typedef, { [At.Name]: 'loop', [At.Type]: ref('pointer') }, [], 'loop');
    const { symbols } = await open(debugInfo([unit('cc', [pointer, loop])]));
    assert.deepEqual(symbols.findType('loop'), {
      kind: 'typedef',
      name: 'loop',
      target: { kind: 'pointer', target: { kind: 'void' } },
    });
  });

  it('is told from a compression that we do not read', async () => {
    const { symbols, warnings } = await open([{ name: '.debug_info', flags: 0x800, bytes: words(2, 100, 1, 0) }]);
    assert.deepEqual(symbols.functions(), []);
    assert.match(warnings.join(), /not compressed with zlib/);
  });
});

describe('the name of a template instance', () => {
  it('may be written with typedefs, other numerals, and const on either side', async () => {
    const recorded = ['Ring<long unsigned int, 16>', 'Ring<char const*, (unsigned char)2>'];
    const types = [
      integer(4, 'long unsigned int'),
      entry(Tag.Typedef, { [At.Name]: '__uint32_t', [At.Type]: ref('long unsigned int') }, [], 'inner'),
      entry(Tag.Typedef, { [At.Name]: 'uint32_t', [At.Type]: ref('inner') }),
      ...recorded.map((name) => entry(Tag.StructureType, { [At.Name]: name, [At.ByteSize]: 4 })),
    ];
    const { symbols } = await open(debugInfo([unit('GNU C++17', types, { [At.Language]: 4 })]));
    const written = ['Ring<uint32_t, 0x10u>', 'Ring<const char *, 2>', 'Ring<uint32_t, 17>'];
    assert.deepEqual(
      written.map((name) => symbols.findType(name)?.name),
      [...recorded, undefined],
    );
  });
});
