import type { Abbreviation } from './abbreviations';
import { Attribute } from './attribute';
import { At, type Tag } from './constants';
import { directForm, readForm } from './forms';
import { Reader } from './reader';
import type { Unit } from './unit';

/** Real chains have three or four links; a damaged one may loop. */
const MAX_ORIGINS = 8;
const NO_CHILDREN: Die[] = [];

/** A debugging information entry. Its attributes stay in the section, and are decoded when asked for. */
export class Die {
  readonly tag: Tag;
  readonly children: Die[];

  constructor(
    readonly unit: Unit,
    readonly offset: number,
    readonly parent: Die | undefined,
    private readonly abbreviation: Abbreviation,
    private readonly valuesOffset: number,
  ) {
    this.tag = abbreviation.tag;
    this.children = abbreviation.hasChildren ? [] : NO_CHILDREN;
  }

  get hasChildren(): boolean {
    return this.abbreviation.hasChildren;
  }

  has(name: At): boolean {
    return this.abbreviation.names.includes(name);
  }

  /** Never throws: the unit already parsed these bytes to make the entry. */
  own(name: At): Attribute | undefined {
    const { names, forms, constants } = this.abbreviation;
    const index = names.indexOf(name);
    if (index < 0) return undefined;
    const reader = new Reader(this.unit.bytes, this.valuesOffset);
    for (let i = 0; i < index; i++) readForm(reader, directForm(reader, forms[i]), this.unit);
    return new Attribute(this.unit, directForm(reader, forms[index]), reader, this.unit, constants[index]);
  }

  /** This entry, then the abstract instance and the declaration that it completes. */
  get lineage(): Die[] {
    const chain: Die[] = [this];
    while (chain.length < MAX_ORIGINS) {
      const last = chain[chain.length - 1];
      const origin = (last.own(At.AbstractOrigin) ?? last.own(At.Specification) ?? last.own(At.Signature))?.reference;
      if (!origin) break;
      chain.push(origin);
    }
    return chain;
  }

  /** The definition as the source has it, of which this may be an inlined or link-time copy. */
  get origin(): Die {
    return this.lineage.find((die) => !die.has(At.AbstractOrigin)) ?? this;
  }

  /** The end of the lineage: the entry of the source's declaration. */
  get declaration(): Die {
    return this.lineage.at(-1) ?? this;
  }

  /** The entry's own attribute, or else one inherited along the lineage. */
  get(name: At): Attribute | undefined {
    return this.own(name) ?? this.lineage.find((die) => die.has(name))?.own(name);
  }

  flag(name: At): boolean {
    return this.get(name)?.flag ?? false;
  }

  get name(): string | undefined {
    return this.get(At.Name)?.string || undefined;
  }

  get linkageName(): string | undefined {
    return (this.get(At.LinkageName) ?? this.get(At.MipsLinkageName))?.string;
  }

  get type(): Die | undefined {
    return this.get(At.Type)?.reference;
  }

  get isDeclaration(): boolean {
    return this.own(At.Declaration)?.flag ?? false;
  }

  childrenWith(...tags: Tag[]): Die[] {
    return this.children.filter(({ tag }) => tags.includes(tag));
  }

  /** Parents before children. `enter` says whose children to visit. */
  descendants(enter: (die: Die) => boolean = () => true): Die[] {
    const found: Die[] = [];
    const visit = (die: Die): void => {
      found.push(die);
      if (enter(die)) die.children.forEach(visit);
    };
    this.children.forEach(visit);
    return found;
  }
}
