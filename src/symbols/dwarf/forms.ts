import { hex } from '../../engine';
import { Form } from './constants';
import { DwarfError, type Reader } from './reader';

/** What the sizes of forms depend on. */
export interface FormSizes {
  readonly version: number;
  readonly offsetSize: number;
  readonly addressSize: number;
}

const FIXED_SIZES: (number | undefined)[] = [];
for (const [size, forms] of [
  [0, [Form.FlagPresent, Form.ImplicitConst]],
  [1, [Form.Data1, Form.Flag, Form.Ref1, Form.Strx1, Form.Addrx1]],
  [2, [Form.Data2, Form.Ref2, Form.Strx2, Form.Addrx2]],
  [3, [Form.Strx3, Form.Addrx3]],
  [4, [Form.Data4, Form.Ref4, Form.RefSup4, Form.Strx4, Form.Addrx4]],
  [8, [Form.Data8, Form.Ref8, Form.RefSig8, Form.RefSup8]],
  [16, [Form.Data16]],
] as const) {
  for (const form of forms) FIXED_SIZES[form] = size;
}

export const referenceSize = (format: FormSizes): number =>
  format.version <= 2 ? format.addressSize : format.offsetSize;

/** Reads the length that a block starts with. Undefined, with nothing read, for any other form. */
export function readBlockLength(reader: Reader, form: Form): number | undefined {
  if (form === Form.Block || form === Form.Exprloc) return reader.uleb();
  if (form === Form.Block1) return reader.u8();
  if (form === Form.Block2) return reader.unsigned(2);
  return form === Form.Block4 ? reader.unsigned(4) : undefined;
}

/** Consumes one value. Returns it if it is a number, index or offset, and its position if a string or block. */
export function readForm(reader: Reader, form: Form, format: FormSizes): number {
  const size = FIXED_SIZES[form];
  if (size !== undefined) return reader.unsigned(size);
  switch (form) {
    case Form.Addr:
      return reader.unsigned(format.addressSize);
    case Form.RefAddr:
      return reader.unsigned(referenceSize(format));
    case Form.Strp:
    case Form.LineStrp:
    case Form.SecOffset:
    case Form.StrpSup:
    case Form.GnuRefAlt:
    case Form.GnuStrpAlt:
      return reader.unsigned(format.offsetSize);
    case Form.Udata:
    case Form.RefUdata:
    case Form.Strx:
    case Form.Addrx:
    case Form.Loclistx:
    case Form.Rnglistx:
    case Form.GnuAddrIndex:
    case Form.GnuStrIndex:
      return reader.uleb();
    case Form.Sdata:
      return reader.sleb();
    case Form.String:
      return reader.skipString();
    default: {
      const length = readBlockLength(reader, form);
      if (length === undefined) throw new DwarfError(`it uses the unknown form ${hex(form, 2)}`);
      return reader.skip(length);
    }
  }
}

/** Keil leaves the form out of its abbreviations, and writes it before each value. */
export function directForm(reader: Reader, form: Form): Form {
  while (form === Form.Indirect) form = reader.uleb();
  return form;
}
