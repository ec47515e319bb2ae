import { hex } from '../engine';
import { instructionAt, symbolicAddress, type Program } from './program';

/** A line of a listing: an instruction, a piece of data, or two bytes of a hole. */
interface ListingLine {
  readonly address: number;
  readonly size: number;
  /** Undefined outside flash and SRAM. */
  readonly text: string | undefined;
  /** In halfwords, as objdump shows them. */
  readonly encoding: string;
}

/** A function that starts further back than this is not decoded from its start. */
const LONGEST_RUN_UP = 4096;
const ADDRESS_SPACE = 2 ** 32;

const digits = (value: number, count: number): string => value.toString(16).padStart(count, '0');

function remark({ machine, symbols }: Program, mnemonic: string, target: number | undefined): string {
  if (target === undefined) return '';
  const literal = /^ldr(..)?(\.w)?$/.test(mnemonic) && target % 4 === 0 && machine.cpu.debugPort.peekWord(target);
  if (typeof literal === 'number') return ` ; =${hex(literal)}`;
  const name = symbolicAddress(symbols, target >>> 0);
  return name === undefined ? '' : ` <${name}>`;
}

/** No line crosses `boundary`, which is known to start one. */
function* linesFrom(program: Program, start: number, boundary: number): Generator<ListingLine> {
  const { machine, symbols } = program;
  const halfword = (address: number): number => machine.cpu.memory.read(machine.memoryMap.offsetOf(address, 2), 2);
  for (let address = start, itState = 0; address < ADDRESS_SPACE;) {
    const instruction = instructionAt(machine, address, itState);
    const mapping = symbols.mappingAt(address);
    const isData = mapping?.kind === 'data' && address !== machine.cpu.registers.pc;
    const isWide =
      address + 2 !== boundary &&
      machine.memoryMap.offsetOf(address, 4) >= 0 &&
      symbols.lineAt(address + 2)?.start !== address + 2 &&
      mapping?.end !== address + 2;
    let line: ListingLine = { address, size: 2, text: undefined, encoding: '' };
    itState = 0;
    if (instruction && !isData && (instruction.size === 2 || isWide)) {
      const { mnemonic, operands, target, size } = instruction;
      const encoding = (size === 2 ? [address] : [address, address + 2]).map((at) => digits(halfword(at), 4)).join(' ');
      line = { address, size, encoding, text: `${mnemonic} ${operands}`.trim() + remark(program, mnemonic, target) };
      itState = instruction.nextItState;
    } else if (instruction) {
      const size = isData && isWide && address % 4 === 0 ? 4 : 2;
      const value = size === 4 ? halfword(address) + 0x10000 * halfword(address + 2) : halfword(address);
      const text = `${size === 4 ? '.word' : '.short'} ${hex(value, 2 * size)}`;
      line = { address, size, encoding: digits(value, 2 * size), text };
    }
    yield line;
    address += line.size;
  }
}

/**
 * `count` lines, from `skip` lines after the one at `address`, or before it if negative. Thumb code cannot be read
 * backwards, so it is decoded from the start of a function. Lines beyond the address space are undefined.
 */
export function listing(program: Program, address: number, skip: number, count: number): (ListingLine | undefined)[] {
  const anchor = (address & ~1) >>> 0;
  const guess = Math.max(anchor + 4 * Math.min(skip, 0), 0);
  const entry = program.symbols.symbolAt(guess)?.address ?? -Infinity;
  const lines: ListingLine[] = [];
  let index = Infinity;
  for (const line of linesFrom(program, guess - entry <= LONGEST_RUN_UP ? entry - (entry % 2) : guess, anchor)) {
    if (line.address === anchor) index = lines.length;
    if (lines.length >= index + skip + count) break;
    lines.push(line);
  }
  return Array.from({ length: count }, (_, offset) => lines[index + skip + offset]);
}
