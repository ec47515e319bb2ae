import { Alert } from '../../debugger/breakpoints/filters';
import type { Debugger } from '../../debugger/debugger';
import { all } from '../../debugger/traps';
import { hex } from '../../engine/format';
import { fieldValue } from '../../engine/register-table';
import type { FoundRegister } from './blocks';
import { pathName } from './protocol';

/** A counter, or a flag that interrupts nobody, changes with no event. Such a change is seen within this many cycles. */
const POLL_CYCLES = 200;
const BLOCK_SIZE = 0x1000;
/** What the user does through the debugger is no surprise to them. */
const DEBUGGER_CHANNELS = new Set<string | undefined>(['memory', 'debugger.reset']);

function read({ block, register, field }: FoundRegister): number {
  const word = block.peek(register.offset);
  return field ? fieldValue(field, word) : word;
}

function describeChange({ block, register, field }: FoundRegister, from: number, to: number): string {
  const name = pathName({ block: block.name, register: register.name, field: field?.name });
  const show = (value: number): string => (field ? String(value) : hex(value));
  return `${name} changed from ${show(from)} to ${show(to)}.`;
}

/**
 * Stops the debugger when one of these changes, whether firmware or hardware did it. A data breakpoint sees only
 * accesses to the register's own address. Returns a function that ends it.
 */
export function breakOnChange({ machine, timeline }: Debugger, watched: readonly FoundRegister[]): () => void {
  const { cpu, clock, door, engine, chip } = machine;
  const { probe } = cpu;
  const bases = new Set(watched.filter(({ block }) => block !== chip.phy).map(({ block }) => block.base));
  return timeline.traps.add(() => {
    let last: number[] | undefined;
    const poll = (): number => {
      const [before, now] = [last, (last = watched.map(read))];
      if (before?.some((value, i) => value !== now[i])) {
        const changes = watched.flatMap((each, i) =>
          before[i] === now[i] ? [] : describeChange(each, before[i], now[i]),
        );
        probe.halt(new Alert({ halt: { reason: 'data breakpoint', description: changes.join(' ') } }));
      }
      return clock.cycle - (clock.cycle % POLL_CYCLES) + POLL_CYCLES;
    };
    return all([
      probe.addPoll(poll),
      engine.state.onRestore.add(() => (last = undefined)),
      door.onInput.add(({ channel }) => DEBUGGER_CHANNELS.has(channel) && (last = undefined)),
      // These make the CPU look up right after each access to the block.
      ...[...bases].map((address) => probe.addWatchpoint({ address, length: BLOCK_SIZE, onRead: true, onWrite: true })),
    ]);
  });
}
