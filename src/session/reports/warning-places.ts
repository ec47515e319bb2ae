import type { Machine } from '../../machine/machine';
import { isExceptionReturn } from '../../cpu/exceptions/frame';
import { CORE_REGISTER_NAMES } from '../../cpu/registers';
import { type FirmwareWarning, hex } from '../../engine';
import { SRAM_BASE } from '../../cpu/memory-map';
import type { Peekable, RegisterValues, SourcePosition, Symbols } from '../../symbols';

export interface PlacedWarning extends FirmwareWarning {
  /** In the innermost frame that is the user's own code, or else in the innermost of all. The path is the ELF's. */
  readonly position: SourcePosition | undefined;
  readonly functionName: string | undefined;
}

type WarningSource = Pick<PlacedWarning, 'position' | 'functionName'>;

const MAX_FRAMES = 16;
const LIBRARY_PATH = /(^|[\\/])(driverlib|newlib[^\\/]*|libgcc|libopencm3|cmsis|third_party)[\\/]/i;

function* placesOnStack(
  symbols: Symbols,
  start: number,
  at: RegisterValues,
  memory: Peekable,
): Generator<WarningSource> {
  let [pc, registers] = [start, at];
  for (let depth = 0; depth < MAX_FRAMES; depth++) {
    const frames = symbols.framesAt(pc);
    if (frames.length === 0) yield { position: symbols.lineAt(pc), functionName: symbols.symbolAt(pc)?.name };
    for (const frame of frames) yield { position: frame.position, functionName: frame.function.name };
    const caller = symbols.unwind(pc, registers, memory)?.registers;
    const returnAddress = caller?.[15];
    if (!caller || !returnAddress || isExceptionReturn(returnAddress)) return;
    [pc, registers] = [(returnAddress & ~1) - 1, caller];
  }
}

/** Symbols are opened only once there is a warning, and the machine runs on meanwhile, so its stack is kept now. */
export function placeWarning(machine: Machine, warning: FirmwareWarning): (symbols: Symbols) => PlacedWarning {
  const { registers, debugPort } = machine.cpu;
  const isNow = warning.pc === registers.pc;
  const core = CORE_REGISTER_NAMES.slice(0, 16).map((name) => (isNow ? registers.read(name) : undefined));
  const sram = machine.cpu.memory.sram.slice();
  const memory: Peekable = {
    read(address, length) {
      const offset = address - SRAM_BASE;
      const bytes = machine.memoryMap.isInSram(address)
        ? sram.subarray(offset, offset + length)
        : debugPort.peek(address, length);
      return bytes.length === length ? bytes : undefined;
    },
  };
  return (symbols) => {
    const places = [...placesOnStack(symbols, warning.pc, core, memory)];
    const own = places.find(({ position }) => position && position.line > 0 && !LIBRARY_PATH.test(position.file));
    return { ...warning, ...(own ?? places[0]) };
  };
}

/** In a compiler's format, so that editors and CI link it to its line. */
export function formatWarning({ position, functionName, pc, message }: PlacedWarning): string {
  const place = position ? `${position.file}:${position.line}` : hex(pc) + (functionName ? ` in ${functionName}` : '');
  return `${place}: warning: ${message}`;
}
