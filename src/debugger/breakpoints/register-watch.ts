import type { Machine } from '../../machine/machine';
import { PERIPHERAL_BASE } from '../../cpu/memory-map';
import type { DataAccess } from '../../cpu/debug-hooks';
import { fieldValue, hex } from '../../engine';
import type { Symbols } from '../../symbols';
import { describeCode } from '../program';
import type { FoundRegister } from '../registers/register-catalogue';
import { pathName } from '../registers/register-path';
import { all } from '../control/traps';

/** Counters and flags that raise no interrupt change without an event, so they are polled this often. */
const POLL_CYCLES = 200;
/** The peripherals and the core's blocks. An access to one block may change another, as a software reset does. */
const REGISTER_SPACES = [PERIPHERAL_BASE, 0xe0000000].map((address) => ({ address, length: 0x100000 }));
/** Changes that the user makes through the debugger do not halt it. */
const DEBUGGER_CHANNELS = new Set<string | undefined>(['memory', 'debugger.reset']);

/** The instruction whose access made a change. */
interface Cause {
  readonly pc: number;
  readonly access: DataAccess['access'];
}

/** The token that `watchRegister` passes to `hooks.halt`. */
export class RegisterChange {
  constructor(
    readonly watched: FoundRegister,
    readonly from: number,
    readonly to: number,
    /** Identifies the change for hit counts. Its cycle cannot, since a replay may poll sooner or later. */
    readonly moment: number,
    /** There is none for a change by the hardware. */
    readonly cause: Cause | undefined,
  ) {}

  describe(symbols: Symbols): string {
    const { watched, from, to, cause } = this;
    const { block, register, field } = watched;
    const name = pathName({ block: block.name, register: register.name, field: field?.name });
    const show = (value: number): string => (field ? String(value) : hex(value));
    const who = cause
      ? `${cause.access === 'read' ? 'a read in ' : ''}${describeCode(symbols, cause.pc)}`
      : 'the hardware';
    return `${name} was changed from ${show(from)} to ${show(to)} by ${who}.`;
  }
}

/**
 * Halts when firmware or hardware changes a register or field; a data breakpoint sees only accesses to the register's
 * own address. Returns a disposer.
 */
export function watchRegister({ cpu, clock, inputLog, engine }: Machine, watched: FoundRegister): () => void {
  const { hooks, registers } = cpu;
  const { block, register, field } = watched;
  let last: number | undefined;
  /** The last access or the last regular poll, both of which fall in the same cycle in every replay. */
  let since = 0;

  const compare = hooks.outsideDetours((cause?: Cause) => {
    const word = block.peek(register.offset);
    const [from, to] = [last, (last = field ? fieldValue(field, word) : word)];
    if (cause) since = clock.cycle;
    if (from === undefined || from === to) return;
    hooks.halt(new RegisterChange(watched, from, to, cause ? since : since + 0.5, cause));
  });

  function poll(): number {
    compare();
    const start = clock.cycle - (clock.cycle % POLL_CYCLES);
    since = Math.max(since, start);
    return start + POLL_CYCLES;
  }

  // Comparing just before and just after an access tells the instruction's changes from the hardware's.
  const aroundAccess = {
    beforeAccess: () => compare(),
    matched({ access, value }: DataAccess): number {
      compare({ pc: registers.pc, access });
      return value;
    },
  };

  return all([
    hooks.addPoll(poll),
    engine.state.onRestore.add(hooks.outsideDetours(() => ([last, since] = [undefined, 0]))),
    inputLog.onInput.add(hooks.outsideDetours(({ channel }) => DEBUGGER_CHANNELS.has(channel) && (last = undefined))),
    ...REGISTER_SPACES.map((space) => hooks.addWatchpoint({ ...space, onRead: true, onWrite: true, ...aroundAccess })),
  ]);
}
