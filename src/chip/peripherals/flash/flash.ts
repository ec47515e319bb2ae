import type { Memory } from '../../../cpu/memory';
import { LAYOUT } from '../../../cpu/memory-map';
import { fieldMask, fieldValue, formatFrequency, hex, Listeners, MICROSECOND, MILLISECOND } from '../../../engine';
import { Peripheral, type BlockDescription, type ChipContext } from '../../peripheral';
import { statusAndClear } from '../../status-and-clear';
import { FLASH_REGISTERS } from './registers';
import type { ResidentRegisters } from './resident-registers';

export const FLASH_PAGE_SIZE = 1024;
const WRITE_KEY = 0xa442;

/** By their bits in FMC. The times are those of the LM3S811; that of a commit is a guess. */
const COMMANDS = {
  WRITE: { length: 4, time: 20 * MICROSECOND, doing: 'programming' },
  ERASE: { length: FLASH_PAGE_SIZE, time: 20 * MILLISECOND, doing: 'erasing the page at' },
  MERASE: { length: LAYOUT.flash.length, time: 250 * MILLISECOND, doing: 'erasing all flash from' },
  COMT: { length: 0, time: 20 * MICROSECOND, doing: 'committing register' },
};
type Command = keyof typeof COMMANDS;

interface Operation {
  command: Command;
  /** For a commit, all 32 bits that were written to FMA. */
  address: number;
  data: number;
  startTime: number;
}

export interface FlashChange {
  readonly kind: 'program' | 'erase';
  readonly address: number;
  readonly length: number;
  /** False if a reset or a loss of power cut it short. */
  readonly complete: boolean;
}

/** The bits of a byte that have moved once `share` of an operation's time has passed. Each cell has its own pace. */
function movedBits(address: number, share: number): number {
  if (share >= 1) return 0xff;
  let moved = 0;
  for (let bit = 0; bit < 8; bit++) {
    const pace = Math.imul(8 * address + bit, 0x9e3779b1) >>> 0;
    if (pace < share * 2 ** 32) moved |= 1 << bit;
  }
  return moved;
}

/** The flash controller. It changes flash, stalls a CPU that runs from it meanwhile, and raises one interrupt. */
export class Flash extends Peripheral<typeof FLASH_REGISTERS> {
  /** Bytes of flash have been programmed or erased. */
  readonly onChange = new Listeners<FlashChange>();
  private readonly done = this.context.scheduler.alarm(() => {
    this.endOperation(true);
    this.raise('PRIS');
  });
  private readonly state = this.context.state.add(this.name, { selector: 0, operation: null as Operation | null });

  constructor(
    context: ChipContext,
    description: BlockDescription,
    private readonly memory: Memory,
    private readonly resident: ResidentRegisters,
    /** USECRL, which is in the page of system control. */
    private readonly microsecondReload: () => number,
  ) {
    super(context, description, FLASH_REGISTERS);
    const { regs } = this;
    this.hook({
      FMA: { write: (written) => (this.state.selector = written) },
      FMC: {
        accept: (written) => {
          this.request(written);
          return false;
        },
      },
      FCIM: { write: () => this.updateInterrupt() },
      FCMISC: statusAndClear(regs.FCRIS, regs.FCIM, () => this.updateInterrupt()),
    });
  }

  summary(): string {
    const { operation } = this.state;
    return operation ? `${COMMANDS[operation.command].doing} ${hex(operation.address)}` : 'idle';
  }

  /** FMPPE refuses to program or erase it. */
  isProtected(address: number): boolean {
    return !this.resident.isWritable(address, 1);
  }

  /** Erases everything at once, whatever its protection. */
  wipe(): void {
    this.endOperation(false);
    this.change({ command: 'MERASE', address: 0, data: 0, startTime: 0 }, 1);
  }

  protected afterReset(): void {
    this.endOperation(false);
    this.state.selector = 0;
    this.updateInterrupt();
  }

  private request(written: number): void {
    const { fields } = FLASH_REGISTERS.FMC;
    const command = (Object.keys(COMMANDS) as Command[]).find((name) => written & fieldMask(fields[name]));
    if (command === undefined) return;
    if (fieldValue(fields.WRKEY, written) !== WRITE_KEY) {
      this.warn('key', 'FMC is written without its key, so nothing starts. Put 0xA442 in the top half of the word.');
    } else if (this.state.operation) {
      this.warn('busy', `Flash is still ${this.summary()}, so this command is lost. Wait until FMC reads 0.`);
    } else {
      this.start(command);
    }
  }

  private start(command: Command): void {
    const { regs, state } = this;
    const length = this.lengthOf(command);
    const address = command === 'COMT' ? state.selector : regs.FMA.OFFSET & -COMMANDS[command].length;
    if (command !== 'COMT' && !this.resident.isWritable(address, length)) return this.raise('ARIS');
    this.checkTimeBase();
    state.operation = { command, address, data: regs.FMD.value, startTime: this.context.clock.time };
    regs.FMC[command] = 1;
    this.memory.flashBusy = true;
    this.done.afterTime(COMMANDS[command].time);
  }

  private lengthOf(command: Command): number {
    return Math.min(COMMANDS[command].length, this.memory.flash.length);
  }

  private endOperation(complete: boolean): void {
    const { operation } = this.state;
    if (!operation) return;
    this.state.operation = null;
    this.done.cancel();
    this.regs.FMC.value = 0;
    this.memory.flashBusy = false;
    if (operation.command !== 'COMT') {
      const elapsed = this.context.clock.time - operation.startTime;
      this.change(operation, complete ? 1 : elapsed / COMMANDS[operation.command].time);
    } else if (complete) {
      this.resident.commit(operation.address, operation.data);
    }
  }

  /** Programming only clears bits, and erasing only sets them. */
  private change({ command, address, data }: Operation, share: number): void {
    const length = this.lengthOf(command);
    const kind = command === 'WRITE' ? 'program' : 'erase';
    const bytes = this.memory.flash.subarray(address, address + length).map((byte, index) => {
      const moved = movedBits(address + index, share);
      return kind === 'program' ? byte & ((data >>> (8 * index)) | ~moved) : byte | moved;
    });
    this.memory.setBytes(address, bytes);
    this.onChange.emit({ kind, address, length, complete: share >= 1 });
  }

  private checkTimeBase(): void {
    const { hertz } = this.context.clock;
    const needed = Math.floor(hertz / 1e6) - 1;
    if (this.microsecondReload() >= needed) return;
    this.warn(
      'time-base',
      `USECRL is ${this.microsecondReload()} at ${formatFrequency(hertz)}, so a real chip cuts its flash pulses ` +
        `short and may not keep the data. Set USECRL to ${needed}.`,
    );
  }

  private raise(event: 'ARIS' | 'PRIS'): void {
    this.regs.FCRIS[event] = 1;
    this.updateInterrupt();
  }

  private updateInterrupt(): void {
    this.irq.set((this.regs.FCRIS.value & this.regs.FCIM.value) !== 0);
  }
}
