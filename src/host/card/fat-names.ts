/** The upper half of code page 437, in which 8.3 names are written. */
const OEM_CHARACTERS =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐' +
  '└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0';
/** DOS makes capitals of these without their accents. */
const LOSES_ACCENT = /[éâàêëèïîìôòûùÿáíóú]/;
const LONGEST_NAME = 255;
/** After so many, a hash takes the place of the number in `ALONGN~1`, so that the search for a free one stays short. */
const NUMBERED_ALIASES = 5;
const SMALL_BASE = 0x08;
const SMALL_EXTENSION = 0x10;

export interface FatName {
  /** The 11 bytes of the 8.3 name, one to a character. */
  readonly short: string;
  /** Undefined where the 8.3 name and `caseFlags` say all. */
  readonly long: string | undefined;
  readonly caseFlags: number;
}

/** In capitals of the code page, with `?` for what an 8.3 name cannot hold. */
const toOem = (text: string): string =>
  text.replace(/[^]/g, (unit) => {
    if (unit < '\x80') return '+,;=[]'.includes(unit) ? '?' : unit.toUpperCase();
    if (LOSES_ACCENT.test(unit)) return unit.normalize('NFD')[0].toUpperCase();
    const index = OEM_CHARACTERS.indexOf('üäåçæöñ'.includes(unit) ? unit.toUpperCase() : unit);
    return index < 0 ? '?' : String.fromCharCode(0x80 + index);
  });

/** A first byte of E5 would mark the entry as deleted. */
const pack = (base: string, extension: string): string =>
  (base.padEnd(8) + extension.padEnd(3)).replaceAll('?', '_').replace(/^\xe5/, '\x05');

/** CRC-16/CCITT over the UTF-16 units, each from its lowest bit. */
function hashOf(name: string, seed: number): number {
  let hash = seed;
  for (let bit = 0; bit < 16 * name.length; bit++) {
    hash = (hash << 1) | ((name.charCodeAt(bit >> 4) >> (bit & 15)) & 1);
    if (hash > 0xffff) hash ^= 0x11021;
  }
  return hash;
}

/** The names in one directory. Their 8.3 aliases are those that FatFs gives, which is what most firmware runs. */
export class FatNames {
  private readonly longNames = new Set<string>();
  private readonly shortNames = new Set<string>();

  /** Gives the reason, if the directory cannot hold the name. */
  add(given: string): FatName | string {
    let { length } = given;
    while (length > 0 && ' .'.includes(given[length - 1])) length--;
    const name = given.slice(0, length);
    if (length === 0 || length > LONGEST_NAME || /[^ -~\x80-\uffff]|["*:<>?\\|]/.test(name))
      return 'FAT does not allow its name';
    const folded = name.replace(/[^]/g, (unit) => (unit.toUpperCase().length === 1 ? unit.toUpperCase() : unit));
    if (this.longNames.has(folded)) return 'FAT cannot tell its name from another one there, as it ignores case';
    this.longNames.add(folded);
    const fatName = this.shorten(name);
    this.shortNames.add(fatName.short);
    return fatName;
  }

  private shorten(name: string): FatName {
    const dot = name.lastIndexOf('.');
    const parts = dot < 0 ? [name, ''] : [name.slice(0, dot), name.slice(dot + 1)];
    const [base, extension] = parts.map((part) => toOem(part.replace(/[ .]/g, '')));
    const fits = /^[^ .]{1,8}(\.[^ .]{1,3})?$/.test(name) && !(base + extension).includes('?');
    if (fits && !this.shortNames.has(pack(base, extension))) {
      const [smallBase, smallExtension] = parts.map((part) => /[a-z]/.test(part));
      const isPlain = !/[^ -~]/.test(name) && !parts.some((part) => /[a-z]/.test(part) && /[A-Z]/.test(part));
      const caseFlags = (smallBase ? SMALL_BASE : 0) | (smallExtension ? SMALL_EXTENSION : 0);
      return { short: pack(base, extension), long: isPlain ? undefined : name, caseFlags: isPlain ? caseFlags : 0 };
    }
    for (let attempt = 1; ; attempt++) {
      const tail = `~${(attempt > NUMBERED_ALIASES ? hashOf(name, attempt) : attempt).toString(16).toUpperCase()}`;
      const short = pack(base.slice(0, 8 - tail.length) + tail, extension.slice(0, 3));
      if (!this.shortNames.has(short)) return { short, long: name, caseFlags: 0 };
    }
  }
}
