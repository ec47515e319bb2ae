import { Machine } from '../../machine/machine';
import { bitBandBit, isBitBandAlias } from '../../cpu/memory-map';
import { busAddress } from '../../debugger/checks/addresses';
import {
  BlockCatalogue,
  type BlockInfo,
  type FieldInfo,
  type RegisterInfo,
} from '../../debugger/registers/register-catalogue';
import { hex } from '../../engine';
import { type Naming, namingOf, shortNames, squash } from './macro-names';

/** The block, register or field that a name or an address stands for. */
export interface Subject {
  readonly block: BlockInfo;
  /** The block's index in live values. */
  readonly index: number;
  readonly register?: RegisterInfo;
  readonly field?: FieldInfo;
  /** The family's name, if the macro fits several blocks or generators. `block` is then the first. */
  readonly kind?: string;
  readonly note?: string;
}

interface Entry extends Subject {
  readonly naming: Naming;
  readonly byShortName: ReadonlyMap<string, RegisterInfo>;
}

/** Every split of a name at an underscore, longest head first. */
function cuts(name: string): (readonly [head: string, tail: string])[] {
  const parts = name.split('_');
  return parts.map((_, i) => [parts.slice(0, parts.length - i).join(''), parts.slice(parts.length - i).join('_')]);
}

/** What follows a field's name, such as `_M` or the name of a value, makes no difference. */
function fieldIn({ fields }: RegisterInfo, name: string): FieldInfo | undefined {
  return cuts(name).flatMap(([head]) => fields.filter((field) => squash(field.name) === head))[0];
}

function macroIn(entry: Entry, prefix: string, name: string): Subject | undefined {
  const { block, index, byShortName } = entry;
  if (name === 'BASE') return block.base === undefined || prefix === 'FLASH' ? undefined : { block, index };
  for (const [head, tail] of cuts(name.replace(/^O_|_R$/g, ''))) {
    const register = byShortName.get(head);
    if (!register) continue;
    const field = tail === '' ? undefined : fieldIn(register, tail);
    // The values of a register with one field go by the register's name.
    const isPart = (field !== undefined || register.fields.length === 1) && !name.endsWith('_R');
    if (tail !== '' && !isPart) continue;
    return { block, index, register, field, ...(prefix === 'PWM' && head.startsWith('X') && { kind: prefix }) };
  }
  return undefined;
}

/** Finds registers in the chip's tables by address, macro or expression. */
export class RegisterLookup {
  private readonly chip = new Machine().chip;
  private readonly entries = new BlockCatalogue(this.chip).blocks.map((block, index): Entry => {
    const naming = namingOf(block.name);
    const names = block.registers.flatMap((each) => shortNames(naming, each.name).map((name) => [name, each] as const));
    return { block, index, naming, byShortName: new Map(names) };
  });

  /** A hexadecimal number or a macro. Where that fits several blocks, the rest of `line` may tell which is meant. */
  inSource(word: string, line = ''): Subject | undefined {
    const digits = /^0x([\da-f']+)[ul]*$/i.exec(word)?.[1];
    if (digits !== undefined) return this.at(parseInt(digits.replaceAll("'", ''), 16));
    const find = (prefixes: (naming: Naming) => readonly string[]): Subject[] =>
      this.entries.flatMap((entry) =>
        prefixes(entry.naming).flatMap((prefix) =>
          word.startsWith(`${prefix}_`) ? (macroIn(entry, prefix, word.slice(prefix.length + 1)) ?? []) : [],
        ),
      );
    const own = find((naming) => naming.own).at(0);
    if (own) return own;
    const fitting = find(({ shared }) => [shared]);
    if (fitting.length < 2 || !fitting[0].register) return fitting.length === 1 ? fitting[0] : undefined;
    const mentioned = fitting.filter(({ block }) => namingOf(block.name).own.some((name) => line.includes(`${name}_`)));
    return mentioned.length === 1 ? mentioned[0] : { ...fitting[0], kind: namingOf(fitting[0].block.name).shared };
  }

  /** As expressions have it: `UART0.UARTFR.TXFE`, or `RCC.XTAL` for a register that only one block has. */
  inExpression(path: string): Subject | undefined {
    const names = path.replace(/^\$/, '').split('.');
    const named = this.entries.filter(({ block }) => block.name === names[0]);
    const [registerName, fieldName, ...rest] = named.length > 0 ? names.slice(1) : names;
    if (registerName === undefined) return named[0];
    const found = (named.length > 0 ? named : this.entries).flatMap(({ block, index }) =>
      block.registers.filter(({ name }) => name === registerName).map((register) => ({ block, index, register })),
    );
    if (found.length !== 1 || rest.length > 0) return undefined;
    const field = found[0].register.fields.find(({ name }) => name === fieldName);
    return fieldName === undefined || field ? { ...found[0], field } : undefined;
  }

  private at(given: number): Subject | undefined {
    if (given > 0xffffffff) return undefined;
    const address = busAddress(given);
    const owner = this.chip.blockAt(address);
    const entry = this.entries.find(({ block }) => block.name === owner?.name);
    if (!owner || !entry) return undefined;
    const { block, index } = entry;
    const offset = (address - owner.base) & ~3;
    const stored = owner.registerAt(offset);
    if (!stored) return offset === 0 ? { block, index } : undefined;
    const named = block.registers.find((each) => each.name === stored.name);
    const register = named ?? block.registers.find((each) => each.offset === offset);
    if (isBitBandAlias(given)) {
      const bit = 8 * (address % 4) + bitBandBit(given);
      const field = register?.fields.find(({ lsb, width }) => bit >= lsb && bit < lsb + width);
      return { block, index, register, field, note: `${hex(given)} is the bit-band alias of bit ${bit}.` };
    }
    const notes = [
      offset === 0 && `${hex(owner.base)} is the base address of ${block.name}.`,
      stored.spec.span &&
        `An access at ${hex(address)} reaches ${offset ? `the bits ${hex(offset / 4, 2)}` : 'no bit'}.`,
    ];
    return { block, index, register, note: notes.filter(Boolean).join(' ') };
  }
}
