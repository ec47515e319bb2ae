import { type At, Form, type Tag } from './constants';
import { DwarfError, Reader } from './reader';

const MAX_ATTRIBUTES = 256;

export interface Abbreviation {
  readonly tag: Tag;
  readonly hasChildren: boolean;
  readonly names: At[];
  readonly forms: Form[];
  /** By index, for the attributes whose value is in the abbreviation. */
  readonly constants: bigint[];
}

/** `attribute` is called with the reader at the attribute's value, if the abbreviation holds that. */
function passAttributes(reader: Reader, attribute?: (name: At, form: Form) => void): void {
  for (let name = reader.uleb(), form = reader.uleb(); name || form; name = reader.uleb(), form = reader.uleb()) {
    attribute?.(name, form);
    if (form === Form.ImplicitConst) reader.uleb();
  }
}

function decode(reader: Reader): Abbreviation {
  const [tag, hasChildren] = [reader.uleb(), reader.u8() !== 0];
  const entry: Abbreviation = { tag, hasChildren, names: [], forms: [], constants: [] };
  passAttributes(reader, (name, form) => {
    if (form === Form.ImplicitConst)
      entry.constants[entry.names.length] = new Reader(reader.bytes, reader.position).bigLeb(true);
    entry.forms.push(form);
    if (entry.names.push(name) > MAX_ATTRIBUTES) throw new DwarfError(`an entry has over ${MAX_ATTRIBUTES} attributes`);
  });
  return entry;
}

/** One table. It is read only as far as it is needed, since of most units only the first entry ever is. */
export class Abbreviations {
  private readonly offsets = new Map<number, number>();
  private readonly decoded = new Map<number, Abbreviation>();
  private readonly rest: Reader;

  constructor(section: Uint8Array, offset: number) {
    this.rest = new Reader(section, offset);
  }

  /** Throws `DwarfError` if it is damaged. */
  get(code: number): Abbreviation | undefined {
    let abbreviation = this.decoded.get(code);
    const offset = abbreviation ? undefined : this.find(code);
    if (offset !== undefined) this.decoded.set(code, (abbreviation = decode(new Reader(this.rest.bytes, offset))));
    return abbreviation;
  }

  private find(code: number): number | undefined {
    const { offsets, rest } = this;
    while (!offsets.has(code) && !rest.done && rest.bytes[rest.position] !== 0) {
      offsets.set(rest.uleb(), rest.position);
      rest.uleb();
      rest.skip(1);
      passAttributes(rest);
    }
    return offsets.get(code);
  }
}
