import { Form } from './constants';
import type { Die } from './die';
import { type Format, readBlockLength, readForm } from './forms';
import { attempt, littleEndian, Reader, stringAt } from './reader';
import type { Unit } from './unit';

const CONSTANT_FORMS = [Form.Data1, Form.Data2, Form.Data4, Form.Data8, Form.Data16, Form.Udata, Form.Sdata];
const STRING_INDEX_FORMS = [Form.Strx, Form.Strx1, Form.Strx2, Form.Strx3, Form.Strx4, Form.GnuStrIndex];
const ADDRESS_INDEX_FORMS = [Form.Addrx, Form.Addrx1, Form.Addrx2, Form.Addrx3, Form.Addrx4, Form.GnuAddrIndex];

/** An attribute's value. Each getter is undefined if the value is of another class, or points nowhere. */
export class Attribute {
  /** As `readForm` gives it. */
  readonly raw: number;
  private readonly bytes: Uint8Array;
  private readonly start: number;
  private readonly end: number;

  /** Takes the value from the reader. */
  constructor(
    readonly unit: Unit,
    readonly form: Form,
    reader: Reader,
    format: Format = unit,
    private readonly implicit?: bigint,
  ) {
    this.bytes = reader.bytes;
    this.start = reader.position;
    const raw = readForm(reader, form, format);
    this.raw = implicit === undefined ? raw : Number(implicit);
    this.end = reader.position;
  }

  get flag(): boolean {
    return this.form === Form.FlagPresent || this.raw !== 0;
  }

  get number(): number | undefined {
    return this.form === Form.ImplicitConst || CONSTANT_FORMS.includes(this.form) ? this.raw : undefined;
  }

  /** The `data` forms carry no sign: `signed` says whether to extend theirs. */
  bigint(signed = false): bigint | undefined {
    if (this.number === undefined || this.implicit !== undefined) return this.implicit;
    const bytes = this.bytes.subarray(this.start, this.end);
    if (this.form === Form.Udata || this.form === Form.Sdata) return new Reader(bytes).bigLeb(this.form === Form.Sdata);
    return signed ? BigInt.asIntN(8 * bytes.length, littleEndian(bytes)) : littleEndian(bytes);
  }

  get block(): Uint8Array | undefined {
    const reader = new Reader(this.bytes, this.start);
    const length = readBlockLength(reader, this.form);
    return length === undefined ? undefined : reader.block(length);
  }

  get string(): string | undefined {
    const { unit, form, raw } = this;
    if (form === Form.String) return stringAt(this.bytes, raw);
    if (form === Form.Strp) return stringAt(unit.sections.debug('str'), raw);
    if (form === Form.LineStrp) return stringAt(unit.sections.debug('line_str'), raw);
    return STRING_INDEX_FORMS.includes(form) ? attempt(() => unit.indexedString(raw)) : undefined;
  }

  get address(): number | undefined {
    if (this.form === Form.Addr) return this.raw;
    return ADDRESS_INDEX_FORMS.includes(this.form) ? attempt(() => this.unit.indexedAddress(this.raw)) : undefined;
  }

  get reference(): Die | undefined {
    const { unit, form, raw } = this;
    if (form >= Form.Ref1 && form <= Form.RefUdata) return unit.dieAt(unit.offset + raw);
    if (form === Form.RefAddr) return unit.info.dieAt(raw);
    if (form === Form.RefSig8)
      return unit.info.typeWithSignature(littleEndian(this.bytes.subarray(this.start, this.end)));
    return undefined;
  }
}
