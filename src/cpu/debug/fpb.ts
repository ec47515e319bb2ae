import { type Engine, fieldMask, fieldValue, RegisterBlock } from '../../engine';
import type { Decoded } from '../code-cache';
import { decode, instructionSize } from '../isa/decoder';
import type { Memory } from '../memory';
import type { DataAccess, DebugHooks } from '../debug-hooks';
import { Matches } from './matches';
import { FPB_REGISTERS } from './registers';

const { FP_CTRL, FP_COMP } = FPB_REGISTERS;
const CODE_COMPARATORS = 6;
const REMAP = 0;

interface Comparator {
  readonly index: number;
  readonly address: number;
  /** `REMAP`, or a bit for each halfword that has a breakpoint. */
  readonly replace: number;
}

/** The flash patch and breakpoint unit: it turns a fetch into a BKPT, or takes a word of code or data from SRAM. */
export class Fpb extends RegisterBlock<typeof FPB_REGISTERS> {
  private readonly matches: Matches;
  /** The enabled comparators, derived from the registers. */
  private code: Comparator[] = [];
  private literals: Comparator[] = [];

  constructor(
    engine: Engine,
    private readonly memory: Memory,
    hooks: DebugHooks,
  ) {
    super(engine, { name: 'FPB', about: 'Flash patch and breakpoint unit', base: 0xe0002000 }, FPB_REGISTERS);
    this.matches = new Matches(hooks);
    const write = (): void => this.followComparators();
    engine.state.onRestore.add(write);
    this.hook({
      FP_CTRL: { accept: (written) => fieldValue(FP_CTRL.fields.KEY, written) === 1, write },
      FP_COMP: { write },
    });
  }

  summary(): string {
    return this.regs.FP_CTRL.ENABLE ? `${this.code.length + this.literals.length} of 8 comparators on` : 'off';
  }

  reset(): void {
    this.resetRegisters();
    this.followComparators();
  }

  breaksAt(address: number): boolean {
    return this.code.some((each) => each.address === (address & ~3) && each.replace & (address & 2 ? 2 : 1));
  }

  /** The instruction that runs in place of this one. It is not cached, since the words in SRAM may change. */
  patch(decoded: Decoded): Decoded {
    const { address, inItBlock } = decoded;
    const [first, second] = [address, address + 2].map((at) => this.remapped(this.code, at, 2));
    if (first === undefined && (second === undefined || decoded.size === 2)) return decoded;
    const opening = first ?? this.memoryAt(address, 2);
    const size = instructionSize(opening);
    const instruction = decode(address, opening, size === 2 ? 0 : (second ?? this.memoryAt(address + 2, 2)), inItBlock);
    const { cycles, execute, startsIt = 0, unconditional = false } = instruction;
    return { ...decoded, size, cycles, execute, startsIt, unconditional, instruction };
  }

  private memoryAt(address: number, size: 1 | 2): number {
    return this.memory.readAt(address, size) ?? 0;
  }

  private remapped(comparators: readonly Comparator[], address: number, size: 1 | 2): number | undefined {
    const match = comparators.find((each) => each.replace === REMAP && each.address === (address & ~3));
    return match && this.memoryAt(this.regs.FP_REMAP.value + 4 * match.index + (address & 3), size);
  }

  private patchLiteral({ address, size, value }: DataAccess): number {
    let patched = 0;
    for (let i = 0; i < size; i++) {
      patched |= (this.remapped(this.literals, address + i, 1) ?? (value >>> (8 * i)) & 0xff) << (8 * i);
    }
    return patched;
  }

  private followComparators(): void {
    const { ENABLE, COMP, REPLACE } = FP_COMP.fields;
    const enabled = [...this.words('FP_COMP')].flatMap((word, index) =>
      this.regs.FP_CTRL.ENABLE && fieldValue(ENABLE, word)
        ? { index, address: word & fieldMask(COMP), replace: fieldValue(REPLACE, word) }
        : [],
    );
    this.code = enabled.filter(({ index }) => index < CODE_COMPARATORS);
    this.literals = enabled.filter(({ index, replace }) => index >= CODE_COMPARATORS && replace === REMAP);
    const matched = (access: DataAccess): number => this.patchLiteral(access);
    this.matches.set(
      // A 32-bit instruction may reach into a remapped word from the halfword before it.
      this.code.flatMap(({ address, replace }) => [address, address + 2, ...(replace === REMAP ? [address - 2] : [])]),
      this.literals.map(({ address }) => ({ address, length: 4, onRead: true, onWrite: false, matched })),
    );
  }
}
