import { Listeners } from '../engine';
import { decode, dependsOnAddress, instructionSize } from './isa/decoder';
import type { Instruction } from './isa/instruction';
import type { Memory } from './memory';
import { addressAt, MEMORY_SIZE, SRAM_OFFSET } from './memory-map';
import type { DebugHooks } from './debug-hooks';

/** An instruction's cost depends on the one after it, so decoding reads this many bytes at most. */
const DECODED_REACH = 8;
const MAX_SHARED = 50_000;
const PAGE_SHIFT = 10;
const PAGE_SLOTS = 1 << (PAGE_SHIFT - 1);

/** An instruction at its place in memory, ready to run. */
export interface Decoded {
  readonly address: number;
  readonly size: number;
  readonly inItBlock: boolean;
  readonly cycles: number;
  readonly execute: Instruction['execute'];
  readonly startsIt: number;
  readonly unconditional: boolean;
  readonly flow: Instruction['flow'];
  /** If it branches, its target must be learnt by watching. */
  readonly isComputedBranch: boolean;
  readonly hasBreakpoint: boolean;
  readonly instruction: Instruction;
}

type Page = (Decoded | undefined)[];

const slotOf = (offset: number): number => (offset >> 1) & (PAGE_SLOTS - 1);

/** Decoded instructions by their offset, dropped when their bytes change or a breakpoint comes or goes. */
export class CodeCache {
  /** What was decoded from these offsets is stale. */
  readonly onInvalidate = new Listeners<{ start: number; end: number }>();
  /** More of SRAM, from this offset, has turned out to be code. */
  readonly onSramCode = new Listeners<{ start: number; end: number }>();
  /** An entry for each halfword, in pages that are made on first use. */
  private readonly pages = new Array<Page | undefined>(MEMORY_SIZE >> PAGE_SHIFT).fill(undefined);
  /** Instructions that mean the same anywhere, by their bits: outside an IT block, and inside one. */
  private readonly shared = [new Map<number, Instruction>(), new Map<number, Instruction>()];

  constructor(
    private readonly memory: Memory,
    private readonly hooks: DebugHooks,
  ) {
    memory.onCodeChange.add(({ offset, length }) => {
      this.invalidate(Math.max(offset - DECODED_REACH + 2, 0), offset + length);
      memory.forgetSramCode(offset, length);
    });
    hooks.onBreakpointChange.add((address) => {
      const offset = this.memory.map.offsetOf(address, 2);
      if (offset >= 0) this.invalidate(offset, offset + 2);
    });
  }

  /** Undefined if the instruction runs off the end of its memory. */
  at(offset: number, inItBlock: boolean): Decoded | undefined {
    const page = (this.pages[offset >> PAGE_SHIFT] ??= new Array<Decoded | undefined>(PAGE_SLOTS).fill(undefined));
    const known = page[slotOf(offset)];
    if (known !== undefined && known.inItBlock === inItBlock) return known;
    return (page[slotOf(offset)] = this.decodeAt(offset, inItBlock));
  }

  private decodeAt(offset: number, inItBlock: boolean): Decoded | undefined {
    const address = addressAt(offset);
    const instruction = this.instructionAt(address, inItBlock);
    if (!instruction) return undefined;
    const size = instructionSize(this.memory.read(offset, 2));
    // Neighbouring loads and stores overlap by a cycle, unless the second needs what the first loads for its address.
    const { loadsInto } = instruction;
    const nextUses = loadsInto === undefined ? undefined : this.instructionAt(address + size, false)?.addressedBy;
    const overlaps = loadsInto !== undefined && nextUses !== undefined && !((nextUses >> loadsInto) & 1);
    const reach = loadsInto === undefined ? size : size + 4;
    if (offset >= SRAM_OFFSET && this.memory.markSramCode(offset, reach)) {
      this.onSramCode.emit({ start: offset, end: offset + reach });
    }
    return {
      address,
      size,
      inItBlock,
      cycles: instruction.cycles - (overlaps ? 1 : 0),
      execute: instruction.execute,
      startsIt: instruction.startsIt ?? 0,
      unconditional: instruction.unconditional ?? false,
      flow: instruction.flow,
      isComputedBranch:
        instruction.flow !== 'return' && (instruction.target === undefined || instruction.mnemonic === 'ldr'),
      hasBreakpoint: this.hooks.hasBreakpoint(address),
      instruction,
    };
  }

  private instructionAt(address: number, inItBlock: boolean): Instruction | undefined {
    const first = this.memory.readAt(address, 2);
    if (first === undefined) return undefined;
    const second = instructionSize(first) === 4 ? this.memory.readAt(address + 2, 2) : 0;
    if (second === undefined) return undefined;
    const known = this.shared[Number(inItBlock)];
    const bits = first | (second << 16);
    const instruction = known.get(bits) ?? decode(address, first, second, inItBlock);
    if (!known.has(bits) && known.size < MAX_SHARED && !dependsOnAddress(instruction)) known.set(bits, instruction);
    return instruction;
  }

  private invalidate(start: number, end: number): void {
    for (let first = start - (start % (2 * PAGE_SLOTS)); first < end; first += 2 * PAGE_SLOTS) {
      this.pages[first >> PAGE_SHIFT]?.fill(undefined, Math.max(start - first, 0) >> 1, (end + 1 - first) >> 1);
    }
    this.onInvalidate.emit({ start, end });
  }
}
