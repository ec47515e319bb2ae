import type { MemoryMap } from '../cpu/memory-map';
import type { CoreRegisterName } from '../cpu/registers';
import { regionsOf } from '../debugger/hardware/memory';
import { ThreadRegisters } from '../debugger/rtos/thread-registers';
import type { Thread } from '../debugger/rtos/threads';
import { hex } from '../engine';
import { toHex } from './packets';

const TYPES: Partial<Record<CoreRegisterName, string>> = {
  sp: 'data_ptr',
  msp: 'data_ptr',
  psp: 'data_ptr',
  pc: 'code_ptr',
};
const FIRST_SYSTEM_REGISTER = ThreadRegisters.names.indexOf('msp');

const document = (root: string, children: readonly string[]): string =>
  `<?xml version="1.0"?>\n<${root}>\n${children.join('\n')}\n</${root}>\n`;

function feature(name: string, registers: readonly CoreRegisterName[]): string[] {
  const lines = registers.map((each) => `<reg name="${each}" bitsize="32" type="${TYPES[each] ?? 'int'}"/>`);
  return [`<feature name="org.gnu.gdb.arm.${name}">`, ...lines, '</feature>'];
}

/** GDB numbers the registers in this order, as `ThreadRegisters` does. */
export const TARGET_DESCRIPTION = document('target', [
  '<architecture>arm</architecture>',
  '<osabi>none</osabi>',
  ...feature('m-profile', ThreadRegisters.names.slice(0, FIRST_SYSTEM_REGISTER)),
  ...feature('m-system', ThreadRegisters.names.slice(FIRST_SYSTEM_REGISTER)),
]);

/** The answer to LLDB's `qHostInfo`. Given a `thumbv7m` triple, LLDB 14 cannot disassemble. */
export const HOST_INFO = `triple:${toHex('armv7m-none-eabi')};endian:little;ptrsize:4;watchpoint_exceptions_received:before;`;

export function describeMemory(map: MemoryMap): string {
  const lines = regionsOf(map).map(({ address, length, pageSize }) => {
    const properties = pageSize ? `<property name="blocksize">${pageSize}</property>` : '';
    return `<memory type="${pageSize ? 'flash' : 'ram'}" start="${hex(address)}" length="${hex(length)}">${properties}</memory>`;
  });
  return document('memory-map', lines);
}

/** The answer to LLDB's `qMemoryRegionInfo`. A gap has no permissions; LLDB looks for one before it evaluates anything. */
export function describeRegion(map: MemoryMap, address: number): string {
  const next = regionsOf(map).find((region) => address < region.address + region.length);
  const range = (start: number, size: number): string => `start:${start.toString(16)};size:${size.toString(16)};`;
  if (!next || address < next.address) return range(address, (next?.address ?? 2 ** 32) - address);
  const permissions = `r${next.pageSize ? '' : 'w'}${next.isExecutable ? 'x' : ''}`;
  return `${range(next.address, next.length)}permissions:${permissions};`;
}

/** A task's name comes from the firmware, and must stay text. */
const asText = (text: string): string => text.replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);

export function describeThreads(threads: readonly Thread[]): string {
  const lines = threads.map(({ id, name, task }) => {
    const details = task ? `${task.state}, priority ${task.priority}` : '';
    return `<thread id="${id.toString(16)}" name="${asText(task?.name ?? name)}">${details}</thread>`;
  });
  return document('threads', lines);
}
