import type { StateStore } from '../../engine';
import { Drive, type Level } from '../pins';
import type { BoundaryScan } from './boundary-scan';
import { DpRegister, Status, type DebugPortRegisters } from './debug-port';

const IR_LENGTH = 4;
const IR_CAPTURE = 0b0001;
const ACK_OK = 0b010;
const CLEARED_BY_WRITING = Status.STICKYORUN | Status.STICKYCMP | Status.STICKYERR;

/** Any other code is BYPASS. */
// prettier-ignore
const INSTRUCTIONS = {
  0x0: 'EXTEST', 0x1: 'INTEST', 0x2: 'SAMPLE', 0x8: 'ABORT', 0xa: 'DPACC', 0xb: 'APACC', 0xe: 'IDCODE', 0xf: 'BYPASS',
} as const;
type Instruction = (typeof INSTRUCTIONS)[keyof typeof INSTRUCTIONS];

/** Where each state leads with TMS low and with TMS high. */
// prettier-ignore
const TRANSITIONS = {
  reset: ['idle', 'reset'], idle: ['idle', 'selectDr'],
  selectDr: ['captureDr', 'selectIr'], selectIr: ['captureIr', 'reset'],
  captureDr: ['shiftDr', 'exit1Dr'], captureIr: ['shiftIr', 'exit1Ir'],
  shiftDr: ['shiftDr', 'exit1Dr'], shiftIr: ['shiftIr', 'exit1Ir'],
  exit1Dr: ['pauseDr', 'updateDr'], exit1Ir: ['pauseIr', 'updateIr'],
  pauseDr: ['pauseDr', 'exit2Dr'], pauseIr: ['pauseIr', 'exit2Ir'],
  exit2Dr: ['shiftDr', 'updateDr'], exit2Ir: ['shiftIr', 'updateIr'],
  updateDr: ['idle', 'selectDr'], updateIr: ['idle', 'selectDr'],
} as const;

const bitsOf = (value: number, count: number): number[] => Array.from({ length: count }, (_, i) => (value >>> i) & 1);
const valueOf = (bits: readonly number[]): number => bits.reduce((value, bit, i) => value | (bit << i), 0);

/** The TAP controller with its data registers, those of the JTAG-DP among them. */
export class Tap {
  private readonly state = this.store.add('jtag.tap', {
    phase: 'reset' as keyof typeof TRANSITIONS,
    instruction: 'IDCODE' as Instruction,
    /** The chain between TDI and TDO, as a ring of `length` bits whose oldest is at `head`. */
    bits: new Uint8Array(this.boundary.length),
    length: 1,
    head: 0,
  });

  constructor(
    private readonly store: StateStore,
    private readonly idcode: number,
    private readonly boundary: BoundaryScan,
    private readonly dp: DebugPortRegisters,
    private readonly isLocked: () => boolean,
  ) {}

  reset(): void {
    this.state.phase = 'reset';
    this.select('IDCODE');
  }

  rise(tms: Level, tdi: Level): void {
    const { state } = this;
    if (state.phase === 'captureIr') this.load(bitsOf(IR_CAPTURE, IR_LENGTH));
    if (state.phase === 'captureDr') this.load(this.capture());
    if (this.isShifting) {
      state.bits[state.head] = tdi;
      state.head = (state.head + 1) % state.length;
    }
    state.phase = TRANSITIONS[state.phase][tms];
    if (state.phase === 'reset') this.reset();
  }

  /** Returns what TDO does from now on. */
  fall(): Drive {
    const { state } = this;
    if (state.phase === 'updateDr') this.update(this.unload());
    if (state.phase === 'updateIr') this.select(this.decode(valueOf(this.unload())));
    return this.isShifting ? (state.bits[state.head] as Level) : Drive.Float;
  }

  private get isShifting(): boolean {
    return this.state.phase === 'shiftDr' || this.state.phase === 'shiftIr';
  }

  /** A locked chip keeps its boundary scan. That the debug port's instructions are then BYPASS is a guess. */
  private decode(code: number): Instruction {
    const instruction = code in INSTRUCTIONS ? INSTRUCTIONS[code as keyof typeof INSTRUCTIONS] : 'BYPASS';
    return this.isLocked() && ['ABORT', 'DPACC', 'APACC'].includes(instruction) ? 'BYPASS' : instruction;
  }

  private select(instruction: Instruction): void {
    this.state.instruction = instruction;
    this.boundary.setMode(instruction === 'EXTEST' || instruction === 'INTEST' ? instruction : 'off');
  }

  private load(bits: readonly number[]): void {
    this.state.bits.set(bits);
    this.state.length = bits.length;
    this.state.head = 0;
  }

  private unload(): number[] {
    const { bits, length, head } = this.state;
    return [...bits.subarray(head, length), ...bits.subarray(0, head)];
  }

  private capture(): number[] {
    switch (this.state.instruction) {
      case 'BYPASS':
        return [0];
      case 'IDCODE':
        return bitsOf(this.idcode, 32);
      case 'ABORT':
      case 'DPACC':
      case 'APACC':
        return [...bitsOf(ACK_OK, 3), ...bitsOf(this.dp.state.result, 32)];
      default:
        return this.boundary.capture();
    }
  }

  /** No access is ever left waiting, so ABORT has nothing to end. */
  private update(bits: readonly number[]): void {
    const { instruction } = this.state;
    if (instruction === 'EXTEST' || instruction === 'INTEST' || instruction === 'SAMPLE') this.boundary.update(bits);
    if (instruction !== 'DPACC' && instruction !== 'APACC') return;
    const address = 4 * valueOf(bits.slice(1, 3));
    const written = bits[0] ? undefined : valueOf(bits.slice(3));
    if (instruction === 'DPACC') this.accessDp(address, written);
    else if (!this.dp.isStuck) this.dp.accessAp(address, written);
  }

  private accessDp(address: number, written: number | undefined): void {
    const { dp } = this;
    if (written === undefined) {
      dp.state.result =
        address === DpRegister.CTRL_STAT ? dp.control : address === DpRegister.SELECT ? dp.state.select : 0;
    } else if (address === DpRegister.CTRL_STAT) {
      dp.control = written;
      dp.setFlags(written & CLEARED_BY_WRITING, false);
    } else if (address === DpRegister.SELECT) {
      dp.state.select = written;
    }
  }
}
