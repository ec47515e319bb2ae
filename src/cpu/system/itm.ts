import { bit, bits, type Engine, Listeners, RegisterBlock, type RegisterTable } from '../../engine';
import type { CoreDebug } from '../debug/core-debug';

export const ITM_BASE = 0xe0000000;
const PORT_COUNT = 32;

// It starts with port 0 enabled, as a probe that shows its output leaves it.
// prettier-ignore
export const ITM_REGISTERS = {
  ITM_STIM: {
    offset: 0x000, count: PORT_COUNT, about: 'Stimulus ports',
    fields: { FIFOREADY: bit(0, 'The port can take a write') },
    written: { fields: { STIMULUS: bits(31, 0, 'One, two or four bytes to send') } },
  },
  ITM_TER: { offset: 0xe00, reset: 1, about: 'Trace enable', fields: { STIMENA: bits(31, 0, 'A bit a port') } },
  ITM_TPR: { offset: 0xe40, about: 'Trace privilege', fields: { PRIVMASK: bits(3, 0, 'A bit for each eight ports that need privilege') } },
  ITM_TCR: { offset: 0xe80, reset: 1, about: 'Trace control', fields: {
    ITMENA: bit(0, 'The ITM is on'),
    TSENA: bit(1, 'Send timestamps'),
    SYNCENA: bit(2, 'Send synchronisation packets'),
    DWTENA: bit(3, 'Pass on DWT packets'),
    SWOENA: bit(4, 'Clock timestamps from the trace port'),
    TSPRESCALE: bits(9, 8, 'Timestamp prescaler'),
    ATBID: bits(22, 16, 'Identity on the trace bus'),
  } },
} satisfies RegisterTable;

/** The instrumentation trace unit. What firmware writes to a port comes out at once. */
export class Itm extends RegisterBlock<typeof ITM_REGISTERS> {
  readonly onOutput = new Listeners<{ port: number; bytes: Uint8Array }>();

  constructor(
    engine: Engine,
    private readonly debug: CoreDebug,
  ) {
    super(engine, { name: 'ITM', about: 'Instrumentation trace', base: ITM_BASE }, ITM_REGISTERS);
    this.hook({ ITM_STIM: { value: () => 1 } });
  }

  summary(): string {
    return this.enabled ? 'on' : 'off';
  }

  reset(): void {
    this.resetRegisters();
  }

  /** Unprivileged code may write a port unless ITM_TPR forbids it, and no other register. */
  isOpenToAll(offset: number): boolean {
    return offset < 4 * PORT_COUNT && !((this.regs.ITM_TPR.value >> (offset >> 5)) & 1);
  }

  override write(offset: number, value: number, lanes = -1): void {
    const port = offset >> 2;
    if (port >= PORT_COUNT) return super.write(offset, value, lanes);
    if (!this.enabled || !((this.regs.ITM_TER.value >>> port) & 1)) return;
    const shifts = [0, 8, 16, 24].filter((shift) => (lanes >>> shift) & 1);
    this.onOutput.emit({ port, bytes: Uint8Array.from(shifts, (shift) => value >>> shift) });
  }

  private get enabled(): boolean {
    return this.debug.traceEnabled && this.regs.ITM_TCR.ITMENA === 1;
  }
}
