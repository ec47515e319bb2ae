import type { Translation, Translations } from './translations';

interface Link {
  readonly table: WebAssembly.Table;
  readonly slot: number;
}

/**
 * Lets a region call or jump to a known address without the dispatcher. It has a table of its own, with a slot for
 * each such address, which holds the translation that is entered there; or else a function that returns at once.
 */
export class Links {
  /** By the offset that they lead to, and the translation that they are in. */
  private readonly incoming = new Map<number, Map<Translation, Link>>();
  private readonly outgoing = new Map<Translation, readonly number[]>();

  constructor(
    private readonly translations: Translations,
    /** The dispatcher's. */
    private readonly functions: WebAssembly.Table,
    private readonly none: unknown,
  ) {}

  tableFor(translation: Translation, targets: readonly number[]): WebAssembly.Table {
    const table = new WebAssembly.Table({ element: 'anyfunc', initial: targets.length, maximum: targets.length });
    this.outgoing.set(translation, targets);
    targets.forEach((target, slot) => {
      const links = this.incoming.get(target) ?? new Map<Translation, Link>();
      this.incoming.set(target, links.set(translation, { table, slot }));
      table.set(slot, this.functionAt(target));
    });
    return table;
  }

  /** Call when a translation has come or gone. */
  follow({ entries }: Translation): void {
    for (const entry of entries)
      for (const { table, slot } of this.incoming.get(entry)?.values() ?? []) table.set(slot, this.functionAt(entry));
  }

  forget(translation: Translation): void {
    for (const target of this.outgoing.get(translation) ?? []) this.incoming.get(target)?.delete(translation);
    this.outgoing.delete(translation);
    this.follow(translation);
  }

  private functionAt(offset: number): unknown {
    const translation = this.translations.enteredAt(offset);
    return (translation && (this.functions.get(translation.index) as unknown)) ?? this.none;
  }
}
