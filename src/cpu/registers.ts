import type { StateStore } from '../engine';
import * as slot from './register-file';
import { ImmediateArithmetic } from './isa/immediate-arithmetic';
import { readXpsr, writeXpsr } from './isa/system';
import { REGISTER_FILE_AT, EXCEPTIONS_AT, wordsAt } from './linear-memory';

/** Numbers 0 to 15 are R0 to R15 in this list too. */
// prettier-ignore
export const CORE_REGISTER_NAMES = [
  'r0', 'r1', 'r2', 'r3', 'r4', 'r5', 'r6', 'r7', 'r8', 'r9', 'r10', 'r11', 'r12', 'sp', 'lr', 'pc',
  'xpsr', 'msp', 'psp', 'primask', 'basepri', 'faultmask', 'control',
] as const;
export type CoreRegisterName = (typeof CORE_REGISTER_NAMES)[number];

const MASKS = {
  primask: [slot.PRIMASK, 1],
  basepri: [slot.BASEPRI, slot.PRIORITY_MASK],
  faultmask: [slot.FAULTMASK, 1],
} as const;

/** The core's registers, as exceptions and debuggers see them. */
export class Registers extends ImmediateArithmetic {
  readonly registerFile: Int32Array;
  /** Where the main stack began, and the peak use before it was last moved. */
  private readonly stack: { top: number; earlierPeak: number };
  /** One word: the main stack's `STACK_FLOOR` while the process stack is in use. */
  private readonly parkedFloor: Int32Array;

  constructor(store: StateStore, linearMemory: WebAssembly.Memory) {
    super();
    this.registerFile = store.add('core.registers', wordsAt(linearMemory, REGISTER_FILE_AT, slot.SLOT_COUNT));
    this.stack = store.add('core.stack', { top: 0, earlierPeak: 0 });
    this.parkedFloor = store.add('core.parkedFloor', wordsAt(linearMemory, EXCEPTIONS_AT.parkedFloor));
  }

  get pc(): number {
    return this.registerFile[slot.PC] >>> 0;
  }

  get sp(): number {
    return this.registerFile[slot.SP] >>> 0;
  }

  /** The number of the exception being handled; 0 in thread mode. */
  get ipsr(): number {
    return this.registerFile[slot.IPSR];
  }

  get privileged(): boolean {
    return this.registerFile[slot.IPSR] !== 0 || (this.registerFile[slot.CONTROL] & slot.CONTROL_UNPRIVILEGED) === 0;
  }

  get onProcessStack(): boolean {
    return (this.registerFile[slot.CONTROL] & slot.CONTROL_PROCESS_STACK) !== 0;
  }

  get xpsr(): number {
    return readXpsr(this) as number;
  }

  /** Sets all of it but the exception number. */
  set xpsr(value: number) {
    writeXpsr(this, value);
  }

  get mainStackTop(): number {
    return this.stack.top >>> 0;
  }

  /** The most bytes that the main stack has held. */
  get peakStackUse(): number {
    const floor = this.onProcessStack ? this.parkedFloor[0] : this.registerFile[slot.STACK_FLOOR];
    return Math.max(this.stack.earlierPeak, (this.stack.top - floor) >>> 0);
  }

  get(index: number): number {
    return this.registerFile[index];
  }

  set(index: number, value: number): void {
    this.registerFile[index] = value;
  }

  read(name: CoreRegisterName): number {
    if (name === 'xpsr') return this.xpsr >>> 0;
    return this.registerFile[this.slotOf(name)] >>> 0;
  }

  /** For a debugger: no privilege is needed. */
  write(name: CoreRegisterName, value: number): void {
    if (name === 'xpsr') this.xpsr = value;
    else if (name === 'control') this.setControl(value);
    else if (name === 'pc') this.registerFile[slot.PC] = value & ~1;
    else if (name in MASKS) this.registerFile[this.slotOf(name)] = value & MASKS[name as keyof typeof MASKS][1];
    else this.registerFile[this.slotOf(name)] = name.endsWith('sp') ? value & ~3 : value;
  }

  /** A handler always runs on the main stack. */
  setControl(value: number): void {
    if (this.registerFile[slot.IPSR] === 0) this.useProcessStack((value & slot.CONTROL_PROCESS_STACK) !== 0);
    this.registerFile[slot.CONTROL] =
      (this.registerFile[slot.CONTROL] & slot.CONTROL_PROCESS_STACK) | (value & slot.CONTROL_UNPRIVILEGED);
  }

  useProcessStack(use: boolean): void {
    if (use === this.onProcessStack) return;
    const { registerFile, parkedFloor } = this;
    const sp = registerFile[slot.SP];
    const floor = registerFile[slot.STACK_FLOOR];
    registerFile[slot.SP] = registerFile[slot.OTHER_SP];
    registerFile[slot.OTHER_SP] = sp;
    registerFile[slot.STACK_FLOOR] = parkedFloor[0];
    parkedFloor[0] = floor;
    registerFile[slot.CONTROL] ^= slot.CONTROL_PROCESS_STACK;
  }

  /** The main stack begins anew at `top`. */
  startMainStack(top: number): void {
    this.stack.earlierPeak = this.peakStackUse;
    this.stack.top = top & ~3;
    if (this.onProcessStack) this.parkedFloor[0] = top & ~3;
    else this.registerFile[slot.STACK_FLOOR] = top & ~3;
  }

  reset(sp: number, entry: number): void {
    this.useProcessStack(false);
    this.startMainStack(sp);
    this.registerFile.fill(0);
    this.registerFile[slot.SP] = this.registerFile[slot.STACK_FLOOR] = sp & ~3;
    this.registerFile[slot.LR] = -1;
    this.registerFile[slot.PC] = entry & ~1;
    this.xpsr = (entry & 1) << 24;
  }

  private slotOf(name: Exclude<CoreRegisterName, 'xpsr'>): number {
    if (name === 'msp' || name === 'psp') return (name === 'psp') === this.onProcessStack ? slot.SP : slot.OTHER_SP;
    if (name === 'control') return slot.CONTROL;
    return name in MASKS ? MASKS[name as keyof typeof MASKS][0] : CORE_REGISTER_NAMES.indexOf(name);
  }
}
