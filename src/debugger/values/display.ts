import { hex } from '../../engine';
import {
  type ArrayType,
  concrete,
  type PointerType,
  sizeOf,
  type StructType,
  withoutTemplateArguments,
} from '../../symbols';
import { CHAR } from './builtin-types';
import { baseObjects, dynamicObject } from './classes';
import { elementAt, elementType, lengthOf } from './elements';
import { activeVariant, dataMembers, lastPart, unwrapSlice } from './members';
import { scalarText, symbolSuffix } from './scalar-text';
import { bitsOf, pointee, referent } from './scalars';
import { ifAvailable, OPTIMISED_OUT_LABEL, OPTIMISED_OUT_STORE } from './stores';
import { isAlwaysText, isCharacter, isPrintableAscii, MAX_STRING, quoteText, readText } from './strings';
import { addressOf, type Value } from './value';

export interface DisplayOptions {
  readonly hex?: boolean;
}

/** A preview ends after about this many characters, which also bounds how much it reads. */
const PREVIEW_LENGTH = 100;
const PREVIEW_DEPTH = 3;
const PREVIEW_STRING = 40;

/** One line of text for a value. What cannot be read is labelled in angle brackets. */
export function display(value: Value, options: DisplayOptions = {}): string {
  return new Printer(options.hex ?? false).print(value, 0, PREVIEW_LENGTH);
}

const orLabel = (text: () => string): string => ifAvailable(text, ({ label }) => label);

/** Joins as many of the items as fit in `room` characters. */
function list(count: number, depth: number, room: number, item: (index: number, room: number) => string): string {
  const shown: string[] = [];
  while (shown.length < count && room > 0 && depth < PREVIEW_DEPTH) {
    const text = item(shown.length, room);
    shown.push(text);
    room -= text.length + 2;
  }
  return [...shown, ...(shown.length < count ? ['…'] : [])].join(', ');
}

const stringLimit = (depth: number): number => (depth === 0 ? MAX_STRING : PREVIEW_STRING);
const wantsNumbers = ({ format }: Value): boolean => format !== undefined && format !== 'string';

class Printer {
  constructor(private readonly inHex: boolean) {}

  print(value: Value, depth: number, room: number): string {
    if (value.store === OPTIMISED_OUT_STORE) return OPTIMISED_OUT_LABEL;
    if (value.hardware?.kind === 'block') return value.hardware.block.summary() || value.hardware.block.about;
    return orLabel(() => {
      const type = concrete(value.type);
      switch (type.kind) {
        case 'void':
          return 'void';
        case 'reference':
          return depth > PREVIEW_DEPTH ? '…' : this.print(dynamicObject(referent(value)), depth + 1, room);
        case 'pointer':
          return this.pointer(value, type, depth);
        case 'function':
          return this.address(value, addressOf(value) ?? 0, true);
        case 'array':
          return this.array(value, type, depth, room);
        case 'struct':
          return this.struct(value, type, depth, room);
        default:
          return scalarText(value, this.inHex);
      }
    });
  }

  private address({ context }: Value, address: number, isCode: boolean): string {
    return hex(address) + symbolSuffix(context.target.symbols, address, isCode);
  }

  private pointer(value: Value, { target }: PointerType, depth: number): string {
    if (wantsNumbers(value)) return scalarText(value, this.inHex);
    const address = Number(bitsOf(value));
    const text = this.address(value, address, concrete(target).kind === 'function');
    if (address === 0 || !(isCharacter(target) || value.format === 'string')) return text;
    const element = isCharacter(target) ? target : CHAR;
    return `${text} ${orLabel(() => quoteText(readText(pointee(value, element), element, Infinity, stringLimit(depth))))}`;
  }

  private array(value: Value, type: ArrayType, depth: number, room: number, brackets = '{}'): string {
    const length = lengthOf(value);
    const address = addressOf(value);
    if (length === 0 && address !== undefined && brackets === '{}') {
      const text = this.arrayText(value, type, Infinity, depth);
      return text ? `${hex(address)} ${text}` : hex(address);
    }
    const item = (index: number, left: number): string => this.print(elementAt(value, type, index), depth + 1, left);
    return this.arrayText(value, type, length, depth) ?? brackets[0] + list(length, depth, room, item) + brackets[1];
  }

  /** An array of `char` is text. One of bytes is text if it looks so: printable, with only zeros after it. */
  private arrayText(value: Value, type: ArrayType, length: number, depth: number): string | undefined {
    const element = elementType(type);
    const limit = stringLimit(depth);
    if (wantsNumbers(value)) return undefined;
    if (isAlwaysText(element) || (value.format === 'string' && sizeOf(element) === 1)) {
      return quoteText(readText(value, element, length, limit));
    }
    if (!isCharacter(element) || this.inHex || length === Infinity) return undefined;
    const { units } = readText(value, element, length, limit, false);
    const end = units.indexOf(0);
    const looksLikeText = end > 2 && units.every((unit, i) => (i < end ? isPrintableAscii(unit) : unit === 0));
    return looksLikeText ? quoteText(readText(value, element, length, limit)) : undefined;
  }

  private struct(value: Value, type: StructType, depth: number, room: number): string {
    if (type.incomplete) return '<incomplete type>';
    if (type.language === 'rust') return this.rustStruct(value, type, depth, room);
    const parts = [...baseObjects(value), ...dataMembers(value)];
    const item = (index: number, left: number): string =>
      `${parts[index].name} = ${this.print(parts[index].value, depth + 1, left - parts[index].name.length)}`;
    return `{${list(parts.length, depth, room, item)}}`;
  }

  private rustStruct(value: Value, type: StructType, depth: number, room: number): string {
    const slice = unwrapSlice(value);
    if (slice.type.kind === 'array') {
      const isText = /(^&|^&mut |^\*const |^\*mut |Box<)str\b/.test(type.name ?? '') && !wantsNumbers(value);
      if (isText) return quoteText(readText(slice, CHAR, lengthOf(slice), stringLimit(depth), false));
      return this.array(slice, slice.type, depth, room, '[]');
    }
    const variant = activeVariant(value, type);
    if (type.variantPart && !variant) return '<invalid variant>';
    const own = type.name ?? '';
    const name = variant?.name ?? (own.startsWith('(') ? '' : withoutTemplateArguments(lastPart(own)));
    const fields = dataMembers(value);
    if (fields.length === 0) return name || '()';
    const isTuple = fields.some((field) => field.name === '0');
    if (isTuple) fields.sort((a, b) => Number(a.name) - Number(b.name));
    const item = (index: number, left: number): string =>
      (isTuple ? '' : `${fields[index].name}: `) + this.print(fields[index].value, depth + 1, left);
    const items = list(fields.length, depth, room, item);
    return isTuple ? `${name}(${items})` : `${name} {${items}}`;
  }
}
