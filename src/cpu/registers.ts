import type { StateStore } from '../engine/state';
import * as cell from './cells';
import { ImmediateArithmetic } from './isa/immediate-arithmetic';
import { readApsr, writeApsr } from './isa/system';
import { CELLS_AT } from './workspace';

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
  /** Where the main stack began, how deep earlier ones got, and its floor while the process stack is in use. */
  private readonly stack: { top: number; earlierPeak: number; parkedFloor: number };

  constructor(store: StateStore, workspace: WebAssembly.Memory) {
    super();
    this.cells = store.add('core.cells', new Int32Array(workspace.buffer, CELLS_AT, cell.CELL_COUNT));
    this.stack = store.add('core.stack', { top: 0, earlierPeak: 0, parkedFloor: 0 });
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
    const { cells } = this;
    const it = cells[cell.IT_STATE];
    return (
      (readApsr(this) as number) | ((it & 3) << 25) | (cells[cell.THUMB] << 24) | ((it >> 2) << 10) | cells[cell.IPSR]
    );
  }

  /** Sets all of it but the exception number. */
  set xpsr(value: number) {
    writeApsr(this, value);
    const it = ((value >> 25) & 3) | (((value >> 10) & 0x3f) << 2);
    // With no mask, these bits tell where to continue an LDM or STM. This core never interrupts one.
    this.cells[cell.IT_STATE] = it & 15 ? it : 0;
    this.cells[cell.THUMB] = (value >> 24) & 1;
  }

  get mainStackTop(): number {
    return this.stack.top >>> 0;
  }

  /** The most bytes that the main stack has held. */
  get peakStackUse(): number {
    const floor = this.onProcessStack ? this.stack.parkedFloor : this.cells[cell.STACK_FLOOR];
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
    const { cells, stack } = this;
    const sp = cells[cell.SP];
    const floor = cells[cell.STACK_FLOOR];
    cells[cell.SP] = cells[cell.OTHER_SP];
    cells[cell.OTHER_SP] = sp;
    cells[cell.STACK_FLOOR] = stack.parkedFloor;
    stack.parkedFloor = floor;
    cells[cell.CONTROL] ^= cell.CONTROL_PROCESS_STACK;
  }

  /** The main stack begins anew at `top`. */
  startMainStack(top: number): void {
    this.stack.earlierPeak = this.peakStackUse;
    this.stack.top = top & ~3;
    if (this.onProcessStack) this.stack.parkedFloor = top & ~3;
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
