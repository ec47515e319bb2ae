import { FLASH_PAGE_SIZE } from '../../chip/peripherals/flash/flash';
import { FLASH_SIZE, PERIPHERAL_BASE, PRIVATE_BUS_BASE, SRAM_BASE, SRAM_SIZE } from '../../cpu/memory-map';
import { CORE_REGISTER_NAMES, type CoreRegisterName } from '../../cpu/registers';
import type { Thread } from '../../debugger/threads';
import { hex } from '../../engine/format';

const TYPES: Partial<Record<CoreRegisterName, string>> = {
  sp: 'data_ptr',
  msp: 'data_ptr',
  psp: 'data_ptr',
  pc: 'code_ptr',
};
const FIRST_SYSTEM_REGISTER = CORE_REGISTER_NAMES.indexOf('msp');

const BUS_SIZE = 0x100000;
const BIT_BAND_DISTANCE = 0x02000000;

const document = (root: string, children: readonly string[]): string =>
  `<?xml version="1.0"?>\n<${root}>\n${children.join('\n')}\n</${root}>\n`;

function feature(name: string, registers: readonly CoreRegisterName[]): string[] {
  const lines = registers.map((each) => `<reg name="${each}" bitsize="32" type="${TYPES[each] ?? 'int'}"/>`);
  return [`<feature name="org.gnu.gdb.arm.${name}">`, ...lines, '</feature>'];
}

/** GDB numbers the registers in this order, which is that of `CORE_REGISTER_NAMES`. */
export const TARGET_DESCRIPTION = document('target', [
  '<architecture>arm</architecture>',
  '<osabi>none</osabi>',
  ...feature('m-profile', CORE_REGISTER_NAMES.slice(0, FIRST_SYSTEM_REGISTER)),
  ...feature('m-system', CORE_REGISTER_NAMES.slice(FIRST_SYSTEM_REGISTER)),
]);

const ram = (start: number, length: number): string =>
  `<memory type="ram" start="${hex(start)}" length="${hex(length)}"/>`;

export const MEMORY_MAP = document('memory-map', [
  `<memory type="flash" start="0" length="${hex(FLASH_SIZE)}">`,
  `<property name="blocksize">${FLASH_PAGE_SIZE}</property></memory>`,
  ram(SRAM_BASE, SRAM_SIZE),
  ram(SRAM_BASE + BIT_BAND_DISTANCE, 32 * SRAM_SIZE),
  ram(PERIPHERAL_BASE, BUS_SIZE),
  ram(PERIPHERAL_BASE + BIT_BAND_DISTANCE, 32 * BUS_SIZE),
  ram(PRIVATE_BUS_BASE, BUS_SIZE),
]);

/** A task's name comes from the firmware, and must stay text. */
const asText = (text: string): string => text.replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);

export function describeThreads(threads: readonly Thread[]): string {
  const lines = threads.map(({ id, name, task }) => {
    const details = task ? `${task.state}, priority ${task.priority}` : '';
    return `<thread id="${id.toString(16)}" name="${asText(task?.name ?? name)}">${details}</thread>`;
  });
  return document('threads', lines);
}
