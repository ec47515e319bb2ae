import type { DebugProtocol } from '@vscode/debugprotocol';
import { parseInterrupts, type FilterSettings } from '../../debugger/breakpoints/filters';
import { caught, InputError } from '../../engine';
import { errors } from '../errors';
import { LOADER_FILTERS } from '../bootloader/filters';
import type { Topic } from '../adapter';
import { list, text } from '../requests';

export const EXCEPTION_FILTERS: DebugProtocol.ExceptionBreakpointsFilter[] = [
  {
    filter: 'faults',
    label: 'Faults',
    default: true,
    description: 'Stop on a fault, a stack overflow or a watchdog reset.',
  },
  { filter: 'resets', label: 'Resets', description: 'Stop just before the chip is reset.' },
  {
    filter: 'warnings',
    label: 'Firmware warnings',
    description: 'Stop on a mistake that the hardware would pass over.',
  },
  {
    filter: 'interrupts',
    label: 'Interrupts',
    description: 'Stop on entry to a handler.',
    supportsCondition: true,
    conditionDescription: 'Names or IRQ numbers, as in "SysTick, UART0, 19". Empty for all.',
  },
  ...LOADER_FILTERS,
];

const NONE: FilterSettings = { faults: false, resets: false, warnings: false, interrupts: new Set() };

/** In the order in which the response must list them. */
export const chosenFilters = ({
  filters,
  filterOptions,
}: DebugProtocol.SetExceptionBreakpointsArguments): DebugProtocol.ExceptionFilterOptions[] => [
  ...list(filters, 'filters').map((filterId) => ({ filterId })),
  ...list(filterOptions, 'filterOptions'),
];

/** Exception filters, and what is known of the exception that stopped the debugger. */
export const exceptions: Topic = (adapter) => {
  let settings: FilterSettings | undefined;

  function apply(): void {
    const { current } = adapter;
    const wanted = current?.launch.noDebug ? NONE : settings;
    if (current && wanted) current.debugger.filters.settings = wanted;
  }
  adapter.onLaunch.add(apply);

  return {
    setExceptionBreakpoints(args) {
      const chosen = chosenFilters(args);
      const interrupts = new Set<number>();
      const machine = adapter.current?.session.machine;
      const breakpoints = chosen.map(({ filterId, condition }): DebugProtocol.Breakpoint => {
        if (filterId !== 'interrupts') return { verified: EXCEPTION_FILTERS.some(({ filter }) => filter === filterId) };
        const named = caught(() => parseInterrupts(text(condition ?? '', 'condition'), machine));
        if (named instanceof InputError) return { verified: false, message: named.message };
        for (const each of named) interrupts.add(each);
        return { verified: true };
      });
      const has = (filter: string): boolean => chosen.some(({ filterId }) => filterId === filter);
      settings = { faults: has('faults'), resets: has('resets'), warnings: has('warnings'), interrupts };
      apply();
      return { breakpoints };
    },
    exceptionInfo() {
      const debug = adapter.debuggee.debugger;
      if (debug.isRunning) throw errors.running();
      const { title, reason, description } = debug.halt;
      const details = { stackTrace: adapter.debuggee.backtrace() };
      return { exceptionId: title ?? reason, description, breakMode: 'always', details };
    },
  };
};
