import type { DebugProtocol } from '@vscode/debugprotocol';
import { listing } from '../../debugger/disassembly';
import { LAST_ADDRESS, readAcrossHoles } from '../../debugger/hardware/memory';
import { hex } from '../../engine';
import type { Topic } from '../adapter';
import { addressOf, integer, text } from '../requests';
import { changing } from './variables';

const MOST_BYTES = 1 << 20;
const MOST_INSTRUCTIONS = 1 << 16;
/** What VS Code takes for "no instruction", before address 0. */
const NO_INSTRUCTION: DebugProtocol.DisassembledInstruction = {
  address: '-1',
  instruction: '',
  presentationHint: 'invalid',
};

/** Memory as bytes and as instructions. */
export const memory: Topic = (adapter) => ({
  readMemory({ memoryReference, offset, count }) {
    const address = addressOf(memoryReference, offset);
    const wanted = Math.min(integer(count, 'count'), MOST_BYTES);
    const { machine } = adapter.settled.debugger;
    // Addresses do not wrap round. The client is told how far to skip.
    if (address < 0) return { address: String(address), unreadableBytes: Math.min(wanted, -address) };
    if (address > LAST_ADDRESS) return { address: `0x${address.toString(16)}`, unreadableBytes: wanted };
    const bytes = readAcrossHoles(machine, address, wanted);
    adapter.client.memoryViews.add(memoryReference, address, wanted);
    return {
      address: hex(address),
      data: Buffer.from(bytes).toString('base64'),
      unreadableBytes: wanted - bytes.length || undefined,
    };
  },
  writeMemory({ memoryReference, offset, data, allowPartial }) {
    const { target, machine } = adapter.settled.debugger;
    const address = integer(addressOf(memoryReference, offset), 'memoryReference', 0, LAST_ADDRESS);
    const given = Buffer.from(text(data, 'data'), 'base64');
    const length = allowPartial ? machine.readMemory(address, given.length).length : given.length;
    adapter.client.memoryViews.add(memoryReference, address, length);
    if (length > 0) changing(adapter, () => target.write(address, new Uint8Array(given.subarray(0, length))));
    return { bytesWritten: length };
  },
  disassemble({ memoryReference, offset, instructionOffset = 0, instructionCount }) {
    const { settled } = adapter;
    const { symbols } = settled.debugger;
    const address = Math.min(Math.max(addressOf(memoryReference, offset), 0), LAST_ADDRESS);
    const skip = integer(instructionOffset, 'instructionOffset', -MOST_INSTRUCTIONS, MOST_INSTRUCTIONS);
    const count = integer(instructionCount, 'instructionCount', 0, MOST_INSTRUCTIONS);
    const lines = listing(settled.debugger, address, skip, count);
    const instructions = lines.map((line): DebugProtocol.DisassembledInstruction => {
      if (!line) return NO_INSTRUCTION;
      if (line.text === undefined) return { ...NO_INSTRUCTION, address: hex(line.address), instruction: '??' };
      const symbol = symbols.symbolAt(line.address);
      const { source, line: number } = settled.place(symbols.lineAt(line.address));
      return {
        address: hex(line.address),
        instruction: line.text,
        instructionBytes: line.encoding,
        symbol: symbol?.address === line.address ? symbol.name : undefined,
        location: source,
        line: number,
      };
    });
    return { instructions };
  },
});
