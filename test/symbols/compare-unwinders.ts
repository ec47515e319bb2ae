import { openSymbols } from '../../src/symbols/symbols';
import { instructionAt } from '../../src/symbols/frames/thumb-effects';
import { labelledMachine, type openFile } from './open';

/**
 * Unwinds at every call, as a walk up the stack does, by the compiler's call-frame information and again without any
 * DWARF: first with the symbol table, then with nothing. Lists the calls where they differ.
 */
export async function compareUnwinders({ elf, symbols, code }: Awaited<ReturnType<typeof openFile>>) {
  const sections = elf.sections.map((section) => (section.name.includes('debug') ? { ...section, name: '' } : section));
  const others = [await openSymbols([{ ...elf, sections }], () => undefined), await openSymbols([], () => undefined)];
  const { registers, memory } = labelledMachine(code);
  const differences: string[] = [];
  let compared = 0;
  for (const { name, ranges } of symbols.functions()) {
    for (let address = ranges[0].start, size; address < ranges[0].end; address += size) {
      const instruction = symbols.mappingAt(address)?.kind === 'data' ? undefined : instructionAt(code, address);
      size = instruction?.size ?? 2;
      if (instruction?.effect.kind !== 'call') continue;
      const [expected, ...found] = [symbols, ...others].map((each) =>
        each.unwind(address + size - 1, registers.with(14, undefined as never), memory),
      );
      if (expected?.method !== 'cfi' || expected.savedAt[15] === undefined) continue;
      // The registers are made up, so a frame pointer and SP do not agree: compare from the CFA down.
      // IAR pushes r7 as padding, and does not mention it.
      const layout = (frame?: typeof expected) =>
        String(frame?.savedAt.map((at, i) => expected.savedAt[i] && at && frame.cfa - at));
      const usesSp = expected.cfa - registers[13] < 0x1000;
      compared++;
      if (found.some((frame) => layout(frame) !== layout(expected) || (usesSp && frame?.cfa !== expected.cfa))) {
        differences.push(`${name} at 0x${address.toString(16)}: ${[expected, ...found].map(layout).join(' / ')}`);
      }
    }
  }
  return { compared, differences };
}
