import { DEFAULT_PART, exceptionName } from '../../chip/parts';
import { EXCEPTION_COUNT, FIRST_INTERRUPT, NMI } from '../../cpu/exceptions/numbers';
import { didYouMean, InputError, type Listeners } from '../../engine';
import { faultTitle } from '../checks/explain';
import { guardTaskStacks } from '../checks/task-stack-guard';
import { watchForTrouble, type Trouble } from '../checks/trouble';
import type { Halt, PendingHalt } from '../control/halt';
import type { Program } from '../program';
import type { Threads } from '../rtos/threads';
import { all, type Traps } from '../control/traps';

const TITLES: Record<Trouble['kind'], string> = {
  fault: 'Fault',
  lockup: 'Lockup',
  'stack-overflow': 'Stack overflow',
  watchdog: 'Watchdog reset',
  reset: 'Reset',
};

/** The events that stop the debugger. A lockup always does. */
export interface FilterSettings {
  /** Includes stack overflows and watchdog resets. */
  readonly faults: boolean;
  readonly resets: boolean;
  readonly warnings: boolean;
  /** The numbers of the exceptions at whose handlers to stop. */
  readonly interrupts: ReadonlySet<number>;
}

const EXCEPTIONS = Array.from({ length: EXCEPTION_COUNT - NMI }, (_, index) => NMI + index);

/** From a list such as "SysTick, UART0, 19", where a number is an IRQ. An empty list means all. Throws `InputError`. */
export function parseInterrupts(list: string, machine?: Program['machine']): Set<number> {
  const part = machine?.chip.part ?? DEFAULT_PART;
  const nameOf = (exception: number): string => exceptionName(part, exception);
  const words = list.split(/[\s,;|]+/).filter(Boolean);
  if (words.length === 0) return new Set(EXCEPTIONS);
  return new Set(
    words.map((word) => {
      const irq = /^(?:irq)?(\d+)$/i.exec(word)?.[1];
      const found = EXCEPTIONS.find((exception) =>
        irq ? exception === FIRST_INTERRUPT + Number(irq) : nameOf(exception).toLowerCase() === word.toLowerCase(),
      );
      if (found !== undefined) return found;
      throw new InputError(`There is no interrupt named ${word}.${didYouMean(word, EXCEPTIONS.map(nameOf))}`);
    }),
  );
}

/** The token that a filter passes to `hooks.halt`. */
export class HaltRequest {
  constructor(readonly pending: PendingHalt) {}
}

/** Halts the machine on faults, resets, warnings and interrupts. */
export class Filters {
  private wanted: FilterSettings = { faults: true, resets: false, warnings: false, interrupts: new Set() };
  private stopWatchingEntries: (() => void) | undefined;

  constructor(
    private readonly program: Program,
    private readonly traps: Traps,
    private readonly threads: Threads,
  ) {
    const { engine } = program.machine;
    const onWarning = ({ message }: { message: string }): void => {
      if (this.settings.warnings) this.halt({ title: 'Firmware warning', description: message });
    };
    traps.add(() => watchForTrouble(program, (trouble) => this.onTrouble(trouble)));
    for (const warnings of [engine.warnings.onWarning, engine.warnings.onReplay])
      traps.add(() => warnings.add(onWarning));
    this.update();
  }

  get settings(): FilterSettings {
    return this.wanted;
  }

  set settings(wanted: FilterSettings) {
    this.wanted = wanted;
    this.update();
  }

  /** Call after symbols change. Exception listeners are slow, so they are added only if a filter needs them. */
  update(): void {
    const { wanted, traps } = this;
    const onOverflow = (text: string): void => this.onTrouble({ kind: 'stack-overflow', explain: () => text });
    this.stopWatchingEntries?.();
    this.stopWatchingEntries = all([
      ...(wanted.interrupts.size > 0 ? [traps.add(() => this.watchEntries())] : []),
      ...(wanted.faults && this.threads.hasKernel ? [traps.add(() => guardTaskStacks(this.program, onOverflow))] : []),
    ]);
  }

  /** Adds a filter on any other event, which stops the debugger if `haltFor` gives a halt. Returns a disposer. */
  add<T>(events: Listeners<T>, haltFor: (event: T) => Halt | undefined): () => void {
    return this.traps.add(() =>
      events.add((event) => {
        const halt = haltFor(event);
        if (halt) this.program.machine.cpu.hooks.halt(new HaltRequest({ halt }));
      }),
    );
  }

  private watchEntries(): () => void {
    return this.program.machine.cpu.hooks.onExceptionEntry.add((exception) => {
      if (!this.settings.interrupts.has(exception)) return;
      const name = this.program.machine.chip.exceptionName(exception);
      this.halt({ title: name, description: `The ${name} handler has been entered.` });
    });
  }

  private onTrouble({ kind, fault, explain }: Trouble): void {
    const { faults, resets } = this.settings;
    const isReset = kind === 'reset' || kind === 'watchdog';
    if (!(kind === 'lockup' || (kind !== 'reset' && faults) || (isReset && resets))) return;
    const title = kind === 'fault' && fault ? faultTitle(fault) : TITLES[kind];
    // A reset destroys the stack, so show the instruction before it.
    this.halt(
      { title, description: explain(), isPlainReset: kind === 'reset' },
      isReset ? 'last instruction' : undefined,
    );
  }

  private halt(details: Omit<Halt, 'reason'>, showAt?: PendingHalt['showAt']): void {
    this.program.machine.cpu.hooks.halt(new HaltRequest({ halt: { reason: 'exception', ...details }, showAt }));
  }
}
