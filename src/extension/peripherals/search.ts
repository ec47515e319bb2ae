import { hex } from '../../engine/format';
import { namingOf, shortNames, squash } from '../../language/registers/macro-names';
import { addressOf, bitRange, type Row } from './rows';

/** Where it is, and what it is for. */
export function describeRow(row: Row): string {
  const { block, register, field } = row;
  const address = addressOf(row);
  const place = field ? `[${bitRange(field)}]` : address === undefined ? '' : hex(address);
  return `${place}  ${(field ?? register ?? block).about}`;
}

/** Its own name and those of its macros, all squashed. */
function aliasesOf({ name, block, register, field }: Row): string[] {
  const naming = namingOf(block.name);
  const middles = register ? shortNames(naming, register.name) : [''];
  const macros = [...naming.own, naming.shared].flatMap((prefix) =>
    middles.map((middle) => prefix + middle + (field?.name ?? '')),
  );
  const own = [name, ...(register ? [name.slice(block.name.length + 1)] : [])];
  return [...own, ...macros].map((each) => squash(each.replaceAll('.', '')));
}

/** Finds rows by name, by the vendor's macro, by address or by description. */
export class RowSearch {
  private readonly entries;

  constructor(rows: readonly Row[]) {
    this.entries = rows.map((row) => ({
      row,
      aliases: aliasesOf(row),
      name: row.name.toUpperCase(),
      text: `${row.name} ${describeRow(row)}`.toUpperCase(),
    }));
  }

  /** The best first: what has that very name, then what has each word in its name, then anywhere. */
  find(query: string): Row[] {
    const text = query.trim().toUpperCase().replace(/^\$/, '');
    const parts = text
      .replace(/_(R|BASE)$/, '')
      .replace('_O_', '_')
      .split(/[\s._]+|->/);
    const called = (count: number): Row[] => {
      const name = parts.slice(0, count).join('');
      return this.entries.filter(({ aliases }) => aliases.includes(name)).map(({ row }) => row);
    };
    const words = text.split(/\s+/);
    const having = (key: 'name' | 'text'): Row[] =>
      this.entries.filter((entry) => words.every((word) => entry[key].includes(word))).map(({ row }) => row);
    const byName = text ? having('name').sort((a, b) => Number(!!a.field) - Number(!!b.field)) : [];
    let found = [...new Set([...called(parts.length), ...byName, ...having('text')])];
    // A macro may go on after the name of its field, with `_M` or the name of a value.
    for (
      let count = parts.length - 1;
      found.length === 0 && count > 2 && text.includes('_') && !text.endsWith('_R');
      count--
    ) {
      found = called(count);
    }
    return found;
  }
}
