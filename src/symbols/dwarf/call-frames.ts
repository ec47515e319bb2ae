/** Call-frame information, from .debug_frame and .eh_frame: for an address, the rules that find the caller. */
import { type AddressRange, hex, memoise, RangeMap } from '../../engine';
import { withoutThumbBit } from './lists';
import { attempt, DwarfError, Reader } from './reader';
import type { Sections } from './sections';

export type Rule =
  | { readonly kind: 'undefined' | 'same' }
  /** `offset` and `expression` give the address where the value is saved; the `value` kinds give the value. */
  | { readonly kind: 'offset' | 'valueOffset'; readonly offset: number }
  | { readonly kind: 'expression' | 'valueExpression'; readonly expression: Uint8Array }
  | { readonly kind: 'register'; readonly register: number };

export interface FrameRules {
  /** A register plus an offset, or an expression. Undefined where IAR declines to describe a function. */
  cfa: number | Uint8Array | undefined;
  cfaOffset: number;
  readonly registers: Map<number, Rule>;
  readonly returnColumn: number;
}

/** The common information entry that several functions share. */
interface Cie {
  readonly augmentation: string;
  readonly codeFactor: number;
  readonly dataFactor: number;
  readonly returnColumn: number;
  readonly readAddress: (reader: Reader, relative: boolean) => number;
  readonly instructions: Uint8Array;
}

export interface FrameDescription extends AddressRange {
  rulesAt(address: number): FrameRules | undefined;
}

const enum Cfa {
  Nop,
  SetLoc,
  AdvanceLoc1,
  AdvanceLoc4 = 4,
  OffsetExtended,
  RestoreExtended,
  Undefined,
  SameValue,
  Register,
  RememberState,
  RestoreState,
  DefCfa,
  DefCfaRegister,
  DefCfaOffset,
  DefCfaExpression,
  Expression,
  OffsetExtendedSf,
  DefCfaSf,
  DefCfaOffsetSf,
  ValOffset,
  ValOffsetSf,
  ValExpression,
  GnuArgsSize = 0x2e,
  GnuNegativeOffsetExtended,
  AdvanceLoc = 0x40,
  Offset = 0x80,
  Restore = 0xc0,
}

const MAX_COLUMN = 1023;
const MAX_REMEMBERED = 256;
const POINTER = { FORMAT: 0x0f, SIGNED: 0x08, APPLICATION: 0x70, PC_RELATIVE: 0x10 };
/** By the low three bits of a pointer's encoding; 0 stands for LEB128. */
const POINTER_SIZES = [4, 0, 2, 4, 8];

function readPointer(reader: Reader, encoding: number, sectionAddress: number): number {
  const base = (encoding & POINTER.APPLICATION) === POINTER.PC_RELATIVE ? sectionAddress + reader.position : 0;
  const size = POINTER_SIZES[encoding & 7];
  if (encoding & POINTER.SIGNED) return (base + (size ? reader.signed(size) : reader.sleb())) >>> 0;
  return (base + (size ? reader.unsigned(size) : reader.uleb())) >>> 0;
}

function readCommon(bytes: Uint8Array, offset: number, sectionAddress: number): Cie {
  const { body, offsetSize } = new Reader(bytes, offset).record();
  body.skip(offsetSize);
  const version = body.u8();
  const augmentation = body.string();
  if (!/^(z.*|armcc.*|IAR|)$/.test(augmentation))
    throw new DwarfError(`it has the unknown augmentation "${augmentation}"`);
  if (version >= 4) body.skip(2);
  const [codeFactor, dataFactor, returnColumn] = [body.uleb(), body.sleb(), version === 1 ? body.u8() : body.uleb()];
  let encoding = 0;
  if (augmentation.startsWith('z')) {
    const data = body.section(body.uleb());
    for (const letter of augmentation) {
      if (letter === 'R') encoding = data.u8();
      else if (letter === 'L') data.skip(1);
      else if (letter === 'P') readPointer(data, data.u8(), 0);
    }
  }
  const readAddress: Cie['readAddress'] = (reader, relative) =>
    readPointer(reader, relative ? encoding : encoding & POINTER.FORMAT, sectionAddress);
  const instructions = body.block(body.end - body.position);
  return { augmentation, codeFactor, dataFactor, returnColumn, readAddress, instructions };
}

const copyOf = (rules: FrameRules): FrameRules => ({ ...rules, registers: new Map(rules.registers) });

/** The instructions that set the rule for the register that they name first. */
const RULES: Partial<Record<Cfa, (reader: Reader, factor: number) => Rule>> = {
  [Cfa.Offset]: (reader, factor) => ({ kind: 'offset', offset: reader.uleb() * factor }),
  [Cfa.OffsetExtended]: (reader, factor) => ({ kind: 'offset', offset: reader.uleb() * factor }),
  [Cfa.OffsetExtendedSf]: (reader, factor) => ({ kind: 'offset', offset: reader.sleb() * factor }),
  [Cfa.GnuNegativeOffsetExtended]: (reader, factor) => ({ kind: 'offset', offset: -reader.uleb() * factor }),
  [Cfa.ValOffset]: (reader, factor) => ({ kind: 'valueOffset', offset: reader.uleb() * factor }),
  [Cfa.ValOffsetSf]: (reader, factor) => ({ kind: 'valueOffset', offset: reader.sleb() * factor }),
  [Cfa.Undefined]: () => ({ kind: 'undefined' }),
  [Cfa.SameValue]: () => ({ kind: 'same' }),
  [Cfa.Register]: (reader) => ({ kind: 'register', register: reader.uleb() }),
  [Cfa.Expression]: (reader) => ({ kind: 'expression', expression: reader.block(reader.uleb()) }),
  [Cfa.ValExpression]: (reader) => ({ kind: 'valueExpression', expression: reader.block(reader.uleb()) }),
};

/** Runs instructions that start at `address`, until they pass `target`. */
function run(common: Cie, reader: Reader, initial: FrameRules, address: number, target: number): FrameRules {
  const { codeFactor, dataFactor } = common;
  const remembered: FrameRules[] = [];
  let rules = copyOf(initial);
  while (!reader.done && address <= target) {
    const byte = reader.u8();
    const op: Cfa = byte & 0xc0 || byte;
    const operand = (): number => (byte & 0xc0 ? byte & 0x3f : Math.min(reader.uleb(), MAX_COLUMN));
    const readRule = RULES[op];
    if (readRule) rules.registers.set(operand(), readRule(reader, dataFactor));
    else if (op === Cfa.Restore || op === Cfa.RestoreExtended) {
      const register = operand();
      rules.registers.set(register, initial.registers.get(register) ?? { kind: 'same' });
    } else if (op === Cfa.AdvanceLoc) address += operand() * codeFactor;
    else if (op >= Cfa.AdvanceLoc1 && op <= Cfa.AdvanceLoc4)
      address += reader.unsigned(1 << (op - Cfa.AdvanceLoc1)) * codeFactor;
    else if (op === Cfa.SetLoc) address = withoutThumbBit(common.readAddress(reader, true));
    else if (op === Cfa.RememberState && remembered.length < MAX_REMEMBERED) remembered.push(copyOf(rules));
    else if (op === Cfa.RestoreState) rules = remembered.pop() ?? rules;
    else if (op === Cfa.DefCfa) [rules.cfa, rules.cfaOffset] = [reader.uleb(), reader.uleb()];
    else if (op === Cfa.DefCfaSf) [rules.cfa, rules.cfaOffset] = [reader.uleb(), reader.sleb() * dataFactor];
    else if (op === Cfa.DefCfaRegister) rules.cfa = reader.uleb();
    else if (op === Cfa.DefCfaOffset) rules.cfaOffset = reader.uleb();
    else if (op === Cfa.DefCfaOffsetSf) rules.cfaOffset = reader.sleb() * dataFactor;
    else if (op === Cfa.DefCfaExpression) rules.cfa = reader.block(reader.uleb());
    else if (op === Cfa.GnuArgsSize) reader.uleb();
    else if (op !== Cfa.Nop) throw new DwarfError(`it uses the unknown instruction ${hex(op, 2)}`);
  }
  return rules;
}

function readDescription(body: Reader, common: Cie): FrameDescription {
  const start = withoutThumbBit(common.readAddress(body, true));
  const end = start + common.readAddress(body, false);
  if (common.augmentation.startsWith('z')) body.skip(body.uleb());
  const rulesAt = (address: number): FrameRules => {
    const blank = { cfa: undefined, cfaOffset: 0, registers: new Map(), returnColumn: common.returnColumn };
    const initial = run(common, new Reader(common.instructions), blank, 0, Infinity);
    return run(common, new Reader(body.bytes, body.position, body.end), initial, start, address);
  };
  return { start, end, rulesAt: (address) => attempt(() => rulesAt(address)) };
}

/** `address` is that of .eh_frame, whose entries point at each other, and at code, in their own way. */
function readSection(sections: Sections, bytes: Uint8Array, address?: number): FrameDescription[] {
  const describe = (offset: number): string => `the call-frame information at ${hex(offset)}`;
  const commonAt = memoise((at: number) => sections.orSkip(describe(at), () => readCommon(bytes, at, address ?? 0)));
  const descriptions: FrameDescription[] = [];
  for (const { offset, body, offsetSize } of sections.records(bytes, describe)) {
    sections.orSkip(describe(offset), () => {
      const position = body.position;
      const id = body.unsigned(offsetSize);
      if (address === undefined ? id >= 0xffffffff : id === 0) return;
      const common = commonAt(address === undefined ? id : position - id);
      if (common) descriptions.push(readDescription(body, common));
    });
  }
  return descriptions.filter(({ start }) => sections.isLiveCode(start));
}

export function readCallFrames(sections: Sections): RangeMap<FrameDescription> {
  const forExceptions = sections.elf.sections.find(({ name }) => name === '.eh_frame');
  return new RangeMap([
    ...(forExceptions ? readSection(sections, forExceptions.bytes, forExceptions.address) : []),
    ...readSection(sections, sections.debug('frame')),
  ]);
}
