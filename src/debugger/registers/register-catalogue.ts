import type { Chip } from '../../chip/chip';
import { Peripheral } from '../../chip/peripheral';
import { type BusBlock, didYouMean, type FieldSpec, InputError } from '../../engine';
import type { RegisterPath } from './register-path';
import { registersOf } from '../values/peripherals';

export interface FieldInfo extends Omit<FieldSpec, 'access'> {
  readonly name: string;
  readonly access: NonNullable<FieldSpec['access']>;
}

export interface RegisterInfo {
  /** A word of an array has its index: `STIM[3]`. */
  readonly name: string;
  readonly about: string;
  readonly offset: number;
  readonly reset: number;
  readonly fields: readonly FieldInfo[];
}

export interface BlockInfo {
  readonly name: string;
  readonly about: string;
  /** The PHY has none, since it is not on the bus. */
  readonly base: number | undefined;
  /** Such as "bit 0 of RCGC1". */
  readonly gate: string | undefined;
  readonly registers: readonly RegisterInfo[];
}

export interface BlockState {
  readonly summary: string;
  readonly isClocked: boolean;
  /** In the order of `BlockInfo.registers`. */
  readonly values: readonly number[];
}

function describeRegisters(block: BusBlock): RegisterInfo[] {
  const registers = registersOf(block.table).flatMap(({ name, offset: bitOffset, hardware }) => {
    const offset = bitOffset / 8;
    const stored = block.registerAt(offset);
    if (!stored || hardware?.kind !== 'register') return [];
    const { access: usual = 'rw', count } = stored.spec;
    const fields = hardware.fields.map(({ name, spec, readOnly }): FieldInfo => {
      const access = spec.access ?? usual;
      // A field that is read-only in its table may still mean something when written.
      return { ...spec, name, access: readOnly ? 'ro' : access === 'ro' ? 'rw' : access };
    });
    fields.sort((a, b) => b.lsb - a.lsb);
    const register = { name, about: hardware.about ?? '', offset, reset: block.resetValue(stored.name), fields };
    if (count === undefined) return register;
    return Array.from({ length: count }, (_, i) => ({ ...register, name: `${name}[${i}]`, offset: offset + 4 * i }));
  });
  return registers.sort((a, b) => a.offset - b.offset);
}

function named<T extends { readonly name: string }>(list: readonly T[], name: string, kind: string): T {
  const found = list.find((each) => each.name.toUpperCase() === String(name).toUpperCase());
  if (found) return found;
  const names = list.map((each) => each.name);
  throw new InputError(`There is no ${kind} named ${name}.${didYouMean(String(name), names)}`);
}

export interface FoundRegister {
  readonly block: BusBlock;
  readonly register: RegisterInfo;
  readonly field: FieldInfo | undefined;
}

/** The chip's registers as the Peripherals view has them. Nothing here changes the machine. */
export class BlockCatalogue {
  readonly blocks: readonly BlockInfo[];

  constructor(private readonly chip: Chip) {
    this.blocks = chip.blocks.map((block) => {
      const gate = block instanceof Peripheral ? block.gate : undefined;
      return {
        name: block.name,
        about: block.about,
        base: chip.mappedBlocks.includes(block) ? block.base : undefined,
        gate: gate && `bit ${gate.bit} of RCGC${gate.register}`,
        registers: describeRegisters(block),
      };
    });
  }

  states(): BlockState[] {
    return this.chip.blocks.map((block, index) => ({
      summary: block.summary(),
      isClocked: !(block instanceof Peripheral) || block.clock.running,
      values: this.blocks[index].registers.map(({ offset }) => block.peek(offset)),
    }));
  }

  /** Throws `InputError`. */
  find(path: RegisterPath): FoundRegister {
    const block = named(this.chip.blocks, path.block, 'block');
    const register = named(named(this.blocks, block.name, 'block').registers, path.register, `${block.name} register`);
    const field = path.field === undefined ? undefined : named(register.fields, path.field, `${register.name} field`);
    return { block, register, field };
  }
}
