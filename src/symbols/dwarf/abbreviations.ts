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

export function readAbbreviations(section: Uint8Array, offset: number): Map<number, Abbreviation> {
  const reader = new Reader(section, offset);
  const table = new Map<number, Abbreviation>();
  for (let code = reader.uleb(); code !== 0; code = reader.done ? 0 : reader.uleb()) {
    const entry: Abbreviation = {
      tag: reader.uleb(),
      hasChildren: reader.u8() !== 0,
      names: [],
      forms: [],
      constants: [],
    };
    for (let name = reader.uleb(), form = reader.uleb(); name || form; name = reader.uleb(), form = reader.uleb()) {
      if (form === Form.ImplicitConst) entry.constants[entry.names.length] = reader.bigLeb(true);
      entry.forms.push(form);
      if (entry.names.push(name) > MAX_ATTRIBUTES)
        throw new DwarfError(`an entry has over ${MAX_ATTRIBUTES} attributes`);
    }
    table.set(code, entry);
  }
  return table;
}
