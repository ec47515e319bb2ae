import type { StateStore } from '../engine/state';
import * as cell from './cells';
import { ImmediateArithmetic } from './isa/immediate-arithmetic';
import { readXpsr, writeXpsr } from './isa/system';
import { CELLS_AT, EXCEPTIONS_AT, wordsAt } from './workspace';

/** Numbers 0 to 15 are R0 to R15 in this list too. */
// prettier-ignore
export const CORE_REGISTER_NAMES = [
  'r0', 'r1', 'r2', 'r3', 'r4', 'r5', 'r6', 'r7', 'r8', 'r9', 'r10', 'r11', 'r12', 'sp', 'lr', 'pc',
  'xpsr', 'msp', 'psp', 'primask', 'basepri', 'faultmask', 'control',
] as const;
export type CoreRegisterName = (typeof CORE_REGISTER_NAMES)[number];

const MASKS = {
  primask: [cell.PRIMASK, 1],
  basepri: [cell.BASEPRI, cell.PRIORITY_MASK],
  faultmask: [cell.FAULTMASK, 1],
} as const;

/** The core's registers, as exceptions and debuggers see them. */
export class Registers extends ImmediateArithmetic {
  readonly cells: Int32Array;
  /** Where the main stack began, and how deep earlier ones got. */
  private readonly stack: { top: number; earlierPeak: number };
  /** One word: its floor while the process stack is in use. */
  private readonly parkedFloor: Int32Array;

  constructor(store: StateStore, workspace: WebAssembly.Memory) {
    super();
    this.cells = store.add('core.cells', wordsAt(workspace, CELLS_AT, cell.CELL_COUNT));
    this.stack = store.add('core.stack', { top: 0, earlierPeak: 0 });
    this.parkedFloor = store.add('core.parkedFloor', wordsAt(workspace, EXCEPTIONS_AT.parkedFloor));
  }

  get pc(): number {
    return this.cells[cell.PC] >>> 0;
  }

  get sp(): number {
    return this.cells[cell.SP] >>> 0;
  }

  /** The number of the exception being handled; 0 in thread mode. */
  get ipsr(): number {
    return this.cells[cell.IPSR];
  }

  get privileged(): boolean {
    return this.cells[cell.IPSR] !== 0 || (this.cells[cell.CONTROL] & cell.CONTROL_UNPRIVILEGED) === 0;
  }

  get onProcessStack(): boolean {
    return (this.cells[cell.CONTROL] & cell.CONTROL_PROCESS_STACK) !== 0;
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
    const floor = this.onProcessStack ? this.parkedFloor[0] : this.cells[cell.STACK_FLOOR];
    return Math.max(this.stack.earlierPeak, (this.stack.top - floor) >>> 0);
  }

  get(index: number): number {
    return this.cells[index];
  }

  set(index: number, value: number): void {
    this.cells[index] = value;
  }

  read(name: CoreRegisterName): number {
    if (name === 'xpsr') return this.xpsr >>> 0;
    return this.cells[this.cellOf(name)] >>> 0;
  }

  /** For a debugger: no privilege is needed. */
  write(name: CoreRegisterName, value: number): void {
    if (name === 'xpsr') this.xpsr = value;
    else if (name === 'control') this.setControl(value);
    else if (name === 'pc') this.cells[cell.PC] = value & ~1;
    else if (name in MASKS) this.cells[this.cellOf(name)] = value & MASKS[name as keyof typeof MASKS][1];
    else this.cells[this.cellOf(name)] = name.endsWith('sp') ? value & ~3 : value;
  }

  /** A handler always runs on the main stack. */
  setControl(value: number): void {
    if (this.cells[cell.IPSR] === 0) this.useProcessStack((value & cell.CONTROL_PROCESS_STACK) !== 0);
    this.cells[cell.CONTROL] =
      (this.cells[cell.CONTROL] & cell.CONTROL_PROCESS_STACK) | (value & cell.CONTROL_UNPRIVILEGED);
  }

  useProcessStack(use: boolean): void {
    if (use === this.onProcessStack) return;
    const { cells, parkedFloor } = this;
    const sp = cells[cell.SP];
    const floor = cells[cell.STACK_FLOOR];
    cells[cell.SP] = cells[cell.OTHER_SP];
    cells[cell.OTHER_SP] = sp;
    cells[cell.STACK_FLOOR] = parkedFloor[0];
    parkedFloor[0] = floor;
    cells[cell.CONTROL] ^= cell.CONTROL_PROCESS_STACK;
  }

  /** The main stack begins anew at `top`. */
  startMainStack(top: number): void {
    this.stack.earlierPeak = this.peakStackUse;
    this.stack.top = top & ~3;
    if (this.onProcessStack) this.parkedFloor[0] = top & ~3;
    else this.cells[cell.STACK_FLOOR] = top & ~3;
  }

  reset(sp: number, entry: number): void {
    this.useProcessStack(false);
    this.startMainStack(sp);
    this.cells.fill(0);
    this.cells[cell.SP] = this.cells[cell.STACK_FLOOR] = sp & ~3;
    this.cells[cell.LR] = -1;
    this.cells[cell.PC] = entry & ~1;
    this.xpsr = (entry & 1) << 24;
  }

  private cellOf(name: Exclude<CoreRegisterName, 'xpsr'>): number {
    if (name === 'msp' || name === 'psp') return (name === 'psp') === this.onProcessStack ? cell.SP : cell.OTHER_SP;
    if (name === 'control') return cell.CONTROL;
    return name in MASKS ? MASKS[name as keyof typeof MASKS][0] : CORE_REGISTER_NAMES.indexOf(name);
  }
}
