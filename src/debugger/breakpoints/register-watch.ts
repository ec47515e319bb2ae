import type { Machine } from '../../machine/machine';
import { PERIPHERAL_BASE } from '../../cpu/memory-map';
import type { DataAccess } from '../../cpu/debug-hooks';
import { hex } from '../../engine/format';
import { fieldValue } from '../../engine/register-table';
import type { Symbols } from '../../symbols/model';
import { describeCode } from '../program';
import type { FoundRegister } from '../registers/register-catalogue';
import { pathName } from '../registers/register-path';
import { all } from '../control/traps';

/** A counter, or a flag that interrupts nobody, changes with no event. Such a change is seen within this many cycles. */
const POLL_CYCLES = 200;
/** The peripherals and the core's blocks. An access to one block may change another, as a software reset does. */
const REGISTER_SPACES = [PERIPHERAL_BASE, 0xe0000000].map((address) => ({ address, length: 0x100000 }));
/** What the user does through the debugger is no surprise to them. */
const DEBUGGER_CHANNELS = new Set<string | undefined>(['memory', 'debugger.reset']);

/** The instruction whose access made a change. */
interface Cause {
  readonly pc: number;
  readonly access: DataAccess['access'];
}

/** What `watchRegister` halts the machine with. */
export class RegisterChange {
  constructor(
    readonly watched: FoundRegister,
    readonly from: number,
    readonly to: number,
    /** Names the change in a replay too, which may notice one by the hardware a little sooner or later. */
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
 * Halts the machine when a register or field changes, whether firmware or hardware did it. A data breakpoint sees only
 * accesses to the register's own address. Returns a function that ends it.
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

  // Only what differs between just before an access and just after it is that instruction's doing.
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
