import { SP } from '../../cpu/register-file';
import { isOnPrivateBus } from '../../cpu/data-port';
import type { Fault } from '../../cpu/exceptions/faults';
import { LAYOUT, PERIPHERAL_BASE, SRAM_BASE } from '../../cpu/memory-map';
import { EXECUTE, READ, UNPRIVILEGED_SHIFT, WRITE } from '../../cpu/system/mpu';
import { hex } from '../../engine';
import type { Program } from '../program';
import { busAddress, describeAddress } from './addresses';

/** An access this near to 0 counts as a null pointer, and this near to SP as a stack access. */
const NEAR = 256;
const VERBS = { read: 'read of', write: 'write to', fetch: 'instruction fetch from' };

export const describeAccess = (program: Program, { access = 'read', address = 0 }: Fault): string =>
  `${VERBS[access]} ${describeAddress(program, address)}`;

const isNearNull = (address: number): boolean => Math.abs(address | 0) < NEAR;

const isStackAccess = ({ address = 0, registers }: Fault): boolean => Math.abs(address - registers[SP]) < NEAR;

/** Advice for a stack pointer that is outside SRAM. */
export function strayStack({ machine }: Program, sp: number): string {
  const { sram } = machine.memoryMap;
  if (sp <= SRAM_BASE + NEAR && sp > SRAM_BASE - LAYOUT.sram.length) {
    return `The stack has overflowed the start of SRAM (SP is ${hex(sp)}). Look for endless recursion or large local arrays.`;
  }
  return `SP is ${hex(sp)}, and SRAM is ${hex(SRAM_BASE)} to ${hex(SRAM_BASE + sram.length - 1)}. Check the initial stack pointer.`;
}

function emptyAddressAdvice(program: Program, fault: Fault, address: number): string {
  const { flash, sram, partName } = program.machine.memoryMap;
  const sramEnd = SRAM_BASE + sram.length;
  if (isStackAccess(fault)) return strayStack(program, fault.registers[SP]);
  if (isNearNull(address))
    return 'This looks like a null pointer with a negative offset, or a value from erased flash.';
  if (address >= sramEnd && address < sramEnd + 0x100000) return `SRAM ends at ${hex(sramEnd - 1)}.`;
  if (address < 0x100000) return `Flash ends at ${hex(flash.length - 1)}.`;
  if (address >>> 28 === PERIPHERAL_BASE >>> 28) {
    return `The ${partName} has no peripheral there. Was the firmware written for another chip?`;
  }
  return 'The pointer is probably uninitialised or overwritten.';
}

export function explainBusError(program: Program, fault: Fault): string {
  const access = describeAccess(program, fault);
  const address = busAddress(fault.address ?? 0);
  const gate = program.machine.chip.bus.blockAt(address)?.gate;
  if (gate) return `${access} while its clock is off. Set bit ${gate.bit} of RCGC${gate.register}.`;
  if (isOnPrivateBus(address) && fault.privileged === false) {
    return `${access} by unprivileged code. Only privileged code may use the core's registers.`;
  }
  if (address + (fault.size ?? 1) <= program.machine.memoryMap.flash.length)
    return `${access}, in flash that FMPRE makes execute-only.`;
  return `${access}, where there is no memory or peripheral. ${emptyAddressAdvice(program, fault, address)}`;
}

/** Why the MPU refuses an access. */
export function mpuReason({ machine }: Program, { address = 0, access = 'read', privileged = true }: Fault): string {
  const { mpu } = machine.cpu;
  const region = mpu.regionAt(address);
  if (!region) {
    return privileged
      ? 'No MPU region covers it, and PRIVDEFEN in MPUCTRL is clear.'
      : 'No MPU region covers it, and unprivileged code may use nothing else.';
  }
  const name = `MPU region ${region.number} (${hex(region.start)} to ${hex(region.start + region.size - 1)})`;
  const wanted = { read: READ, write: WRITE, fetch: EXECUTE }[access];
  const own = privileged ? region.permissions : region.permissions >> UNPRIVILEGED_SHIFT;
  const who = !privileged && region.permissions & wanted ? ' for unprivileged code' : '';
  if (!(own & READ)) return `${name} allows no access${who}.`;
  return `${name} is ${access === 'fetch' ? 'execute-never' : 'read-only'}${who}.`;
}

export function explainRefusedAccess(program: Program, fault: Fault): string {
  const address = fault.address ?? 0;
  const overflows = fault.access === 'write' && isStackAccess(fault) && address < fault.registers[SP] + NEAR / 4;
  const refusal = `${describeAccess(program, fault)}. ${mpuReason(program, fault)}`;
  if (isNearNull(address)) return `${refusal} This looks like a null pointer.`;
  return overflows ? `${refusal} The stack may have overflowed.` : refusal;
}
