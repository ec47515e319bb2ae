import type { Machine } from '../machine/machine';
import { disassemble, type Disassembled } from '../cpu/isa/disassembler';
import { hex } from '../engine';
import type { Peekable, SourcePosition, Symbols } from '../symbols';

/** A machine with what is known of its firmware. `symbols` may have been opened with no file. */
export interface Program {
  readonly machine: Machine;
  readonly symbols: Symbols;
}

export function memoryOf({ cpu }: Machine): Peekable {
  return {
    read(address, length) {
      const bytes = cpu.debugPort.peek(address, length);
      return bytes.length === length ? bytes : undefined;
    },
  };
}

/** Undefined outside flash and SRAM. */
export function instructionAt({ cpu }: Machine, address: number, itState = 0): Disassembled | undefined {
  const [first, second] = [address, address + 2].map((at) => {
    const offset = cpu.memory.map.offsetOf(at >>> 0, 2);
    return offset < 0 ? undefined : cpu.memory.read(offset, 2);
  });
  return first === undefined ? undefined : disassemble(address, first, second ?? 0, itState);
}

/** The call that returns to an address. */
export function callBefore(machine: Machine, returnAddress: number): Disassembled | undefined {
  return [4, 2]
    .map((size) => instructionAt(machine, returnAddress - size))
    .find((each) => each?.flow === 'call' && each.address + each.size === returnAddress);
}

/** `main`, or `buffer+12`. */
export function symbolicAddress(symbols: Symbols, address: number): string | undefined {
  const symbol = symbols.symbolAt(address);
  return symbol && (address === symbol.address ? symbol.name : `${symbol.name}+${address - symbol.address}`);
}

export const fileName = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

/** The position, unless it has line 0, which in DWARF means no line. */
export const onLine = (position: SourcePosition | undefined): SourcePosition | undefined =>
  position?.line && position.file ? position : undefined;

/** `main (app.c:12)`, `memcpy+6 (0x00000216)` or `0x00000216`. */
export function describeCode(symbols: Symbols, address: number): string {
  const frame = symbols.framesAt(address).at(0);
  const position = onLine(frame?.position ?? symbols.lineAt(address));
  const name = frame?.function.name ?? symbolicAddress(symbols, address);
  const where = position ? `${fileName(position.file)}:${position.line}` : hex(address);
  return name === undefined ? where : `${name} (${where})`;
}
