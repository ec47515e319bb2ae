import * as slot from '../register-file';
import type { FaultCause } from '../exceptions/faults';
import { name, read, REFILL, write, type Instruction, type InstructionPosition } from './instruction';
import type { Arithmetic, CoreAction, Operations, Value } from './operations';

// prettier-ignore
const SPECIAL_REGISTERS: Readonly<Record<number, string>> = {
  0: 'apsr', 1: 'iapsr', 2: 'eapsr', 3: 'xpsr', 5: 'ipsr', 6: 'epsr', 7: 'iepsr', 8: 'msp', 9: 'psp',
  16: 'primask', 17: 'basepri', 18: 'basepri_max', 19: 'faultmask', 20: 'control',
};

const MASK_SLOTS: Readonly<Record<string, number>> = {
  primask: slot.PRIMASK,
  basepri: slot.BASEPRI,
  basepri_max: slot.BASEPRI,
  faultmask: slot.FAULTMASK,
};

const BARRIER_OPTION_SYSTEM = 15;

const setFaultMask: CoreAction = (core, value) => core.setFaultMask(value);
const setControl: CoreAction = (core, value) => core.setControl(value);
const setMainStack: CoreAction = (core, value) => core.setMainStack(value);

const isPrivileged = (m: Operations): Value =>
  m.or(m.get(slot.IPSR), m.eq(m.and(m.get(slot.CONTROL), slot.CONTROL_UNPRIVILEGED), 0));
const usesProcessStack = (m: Operations): Value => m.and(m.get(slot.CONTROL), slot.CONTROL_PROCESS_STACK);

type Slots = Arithmetic & Pick<Operations, 'get' | 'set'>;

function readApsr(m: Slots): Value {
  const negativeZero = m.or(m.shl(m.shr(m.get(slot.FLAG_N), 31), 31), m.shl(m.eq(m.get(slot.FLAG_Z), 0), 30));
  const carryOverflow = m.or(m.shl(m.get(slot.FLAG_C), 29), m.shl(m.shr(m.get(slot.FLAG_V), 31), 28));
  return m.or(m.or(negativeZero, carryOverflow), m.shl(m.get(slot.FLAG_Q), 27));
}

function writeApsr(m: Slots, value: Value): void {
  m.set(slot.FLAG_N, value);
  m.set(slot.FLAG_Z, m.xor(m.and(m.shr(value, 30), 1), 1));
  m.set(slot.FLAG_C, m.and(m.shr(value, 29), 1));
  m.set(slot.FLAG_V, m.shl(value, 3));
  m.set(slot.FLAG_Q, m.and(m.shr(value, 27), 1));
}

export function readXpsr(m: Slots): Value {
  const it = m.get(slot.IT_STATE);
  const epsr = m.or(m.or(m.shl(m.and(it, 3), 25), m.shl(m.shr(it, 2), 10)), m.shl(m.get(slot.THUMB), 24));
  return m.or(m.or(readApsr(m), epsr), m.get(slot.IPSR));
}

/** Sets all of it but the exception number. */
export function writeXpsr(m: Slots, value: Value): void {
  writeApsr(m, value);
  const it = m.or(m.and(m.shr(value, 25), 3), m.and(m.shr(value, 8), 0xfc));
  // With no mask, these bits tell where to continue an LDM or STM. This core never interrupts one.
  m.set(slot.IT_STATE, m.select(m.and(it, 15), it, 0));
  m.set(slot.THUMB, m.and(m.shr(value, 24), 1));
}

function readSpecial(m: Operations, number: number, special: string): Value {
  if (number < 8) return m.or(number & 4 ? 0 : readApsr(m), number & 1 ? m.get(slot.IPSR) : 0);
  if (special === 'control') return m.get(slot.CONTROL);
  let value: Value;
  if (special === 'msp') value = m.select(usesProcessStack(m), m.get(slot.OTHER_SP), m.get(slot.SP));
  else if (special === 'psp') value = m.select(usesProcessStack(m), m.get(slot.SP), m.get(slot.OTHER_SP));
  else value = m.get(MASK_SLOTS[special]);
  return m.select(isPrivileged(m), value, 0);
}

function setMask(m: Operations, mask: number, value: Value): void {
  const old = m.get(mask);
  const next = m.select(isPrivileged(m), value, old);
  // Setting PRIMASK unmasks nothing.
  if (mask !== slot.PRIMASK || value !== 1) m.checkExceptions();
  m.set(mask, next);
}

function writeSpecial(m: Operations, number: number, special: string, value: Value): void {
  if (number < 4) return writeApsr(m, value);
  switch (special) {
    case 'msp':
      return m.rarely(isPrivileged(m), setMainStack, value);
    case 'psp': {
      const onProcessStack = usesProcessStack(m);
      const privileged = isPrivileged(m);
      const old = m.select(onProcessStack, m.get(slot.SP), m.get(slot.OTHER_SP));
      const next = m.select(privileged, m.and(value, ~3), old);
      m.set(slot.SP, m.select(onProcessStack, next, m.get(slot.SP)));
      return m.set(slot.OTHER_SP, m.select(onProcessStack, m.get(slot.OTHER_SP), next));
    }
    case 'primask':
      return setMask(m, slot.PRIMASK, m.and(value, 1));
    case 'basepri':
      return setMask(m, slot.BASEPRI, m.and(value, slot.PRIORITY_MASK));
    case 'basepri_max': {
      // Less 1, "no mask" becomes the largest number, so the stricter mask is always the smaller.
      const [wanted, old] = [m.and(value, slot.PRIORITY_MASK), m.get(slot.BASEPRI)];
      const isStricter = m.ltUnsigned(m.sub(wanted, 1), m.sub(old, 1));
      return m.set(slot.BASEPRI, m.select(m.and(m.ne(isPrivileged(m), 0), isStricter), wanted, old));
    }
    case 'faultmask':
      return m.rarely(isPrivileged(m), setFaultMask, m.and(value, 1));
    case 'control':
      return m.rarely(isPrivileged(m), setControl, value);
  }
}

export function moveFromSpecial(d: number, number: number): Instruction {
  const special: string | undefined = SPECIAL_REGISTERS[number];
  return {
    mnemonic: 'mrs',
    operands: () => `${name(d)}, ${special ?? number}`,
    cycles: 1,
    execute: (m) => write(m, d, special ? readSpecial(m, number, special) : 0),
  };
}

export function moveToSpecial(at: InstructionPosition, number: number, n: number): Instruction {
  const special: string | undefined = SPECIAL_REGISTERS[number];
  return {
    mnemonic: 'msr',
    operands: () => `${special ?? number}${number < 4 ? '_nzcvq' : ''}, ${name(n)}`,
    cycles: 2,
    execute: (m) => writeSpecial(m, number, special ?? '', read(m, at, n)),
  };
}

export function changeProcessorState(disables: number, primask: number, faultmask: number): Instruction {
  return {
    mnemonic: disables ? 'cpsid' : 'cpsie',
    operands: () => (primask ? 'i' : '') + (faultmask ? 'f' : ''),
    cycles: 1,
    execute(m) {
      if (faultmask) m.rarely(isPrivileged(m), setFaultMask, disables);
      if (primask) setMask(m, slot.PRIMASK, disables);
    },
  };
}

/** An instruction that is only a call to `CoreServices`. */
export function service(mnemonic: string, operands: string, action: CoreAction, suffix = ''): Instruction {
  return { mnemonic, suffix, operands: () => operands, cycles: 1, execute: (m) => m.rarely(1, action) };
}

export function breakpoint(comment: number): Instruction {
  const operands = `0x${comment.toString(16).padStart(4, '0')}`;
  return { ...service('bkpt', operands, (core) => core.breakpoint(comment)), unconditional: true, bkpt: comment };
}

export function faulting(mnemonic: string, operands: string, cause: FaultCause, suffix = ''): Instruction {
  return service(mnemonic, operands, (core) => core.fault(cause), suffix);
}

export function noOperation(mnemonic: string, operands: () => string, suffix = '', cycles = 1): Instruction {
  return { mnemonic, suffix, operands, cycles, execute: () => undefined };
}

export function hint(number: number, suffix: string): Instruction {
  if (number === 2) return service('wfe', '', (core) => core.waitForEvent(), suffix);
  if (number === 3) return service('wfi', '', (core) => core.waitForInterrupt(), suffix);
  if (number === 4) return service('sev', '', (core) => core.sendEvent(), suffix);
  if (number >= 0xf0) return noOperation('dbg', () => `#${number & 15}`);
  return noOperation(number === 1 ? 'yield' : 'nop', () => (number > 1 ? `{${number}}` : ''), suffix);
}

/** Every access is complete when its instruction ends, so only ISB costs more than a cycle. */
export function barrier(mnemonic: 'dsb' | 'dmb' | 'isb', option: number): Instruction {
  const operands = (): string => (option === BARRIER_OPTION_SYSTEM ? 'sy' : `#${option}`);
  return noOperation(mnemonic, operands, '', mnemonic === 'isb' ? 1 + REFILL.register : 1);
}

export const CLEAR_EXCLUSIVE: Instruction = {
  mnemonic: 'clrex',
  operands: () => '',
  cycles: 1,
  execute: (m) => m.set(slot.EXCLUSIVE, 0),
};
