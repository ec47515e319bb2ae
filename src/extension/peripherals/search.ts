import { bitRange, hex } from '../../engine';
import { namingOf, shortNames, squash } from '../../language/registers/macro-names';
import { addressOf, type ChipRow } from './rows';

/** A row's address or bits, and its description. */
export function describeRow(row: ChipRow): string {
  const { block, register, field } = row;
  const address = addressOf(row);
  const place = field ? `[${bitRange(field)}]` : address === undefined ? '' : hex(address);
  return `${place}  ${(field ?? register ?? block).about}`;
}

/** A row's name and its macros' names, without separators. */
function aliasesOf({ name, block, register, field }: ChipRow): string[] {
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

  constructor(rows: readonly ChipRow[]) {
    this.entries = rows.map((row) => ({
      row,
      aliases: aliasesOf(row),
      name: row.name.toUpperCase(),
      text: `${row.name} ${describeRow(row)}`.toUpperCase(),
    }));
  }

  /** Exact names first, then names with all the words, then descriptions with them. */
  find(query: string): ChipRow[] {
    const text = query.trim().toUpperCase().replace(/^\$/, '');
    const parts = text
      .replace(/_(R|BASE)$/, '')
      .replace('_O_', '_')
      .split(/[\s._]+|->/);
    const called = (count: number): ChipRow[] => {
      const name = parts.slice(0, count).join('');
      return this.entries.filter(({ aliases }) => aliases.includes(name)).map(({ row }) => row);
    };
    const words = text.split(/\s+/);
    const having = (key: 'name' | 'text'): ChipRow[] =>
      this.entries.filter((entry) => words.every((word) => entry[key].includes(word))).map(({ row }) => row);
    const byName = text ? having('name').sort((a, b) => Number(!!a.field) - Number(!!b.field)) : [];
    let found = [...new Set([...called(parts.length), ...byName, ...having('text')])];
    // A macro may go on after the name of its field, with `_M` or the name of a value.
    const mayGoOn = text.includes('_') && !text.endsWith('_R');
    for (let count = parts.length - 1; mayGoOn && found.length === 0 && count > 2; count--) found = called(count);
    return found;
  }
}
