import { EXCEPTION_COUNT } from '../../cpu/exceptions/numbers';
import { assign, evaluate } from '../../debugger/expressions';
import { BlockCatalogue } from '../../debugger/registers/register-catalogue';
import { pathName } from '../../debugger/registers/register-path';
import { globalContextOf } from '../../debugger/target';
import type { Debuggee } from '../debuggee';
import { changing } from '../handlers/variables';
import type { Topic } from '../adapter';
import { integer, text } from '../requests';
import { readInterrupts, setPending } from './interrupts';

/** What the Peripherals and Interrupts views and the status bar ask for. */
export const views: Topic = (adapter) => {
  const catalogues = new WeakMap<Debuggee, BlockCatalogue>();

  function catalogue(): BlockCatalogue {
    const { debuggee } = adapter;
    const made = catalogues.get(debuggee) ?? new BlockCatalogue(debuggee.debugger.machine.chip);
    catalogues.set(debuggee, made);
    return made;
  }

  return {
    'lm3s/blocks': () => ({ blocks: catalogue().blocks }),
    'lm3s/blockStates': () => (adapter.debuggee.debugger.isRewinding ? {} : { blocks: catalogue().states() }),
    'lm3s/setRegister'({ value, ...path }) {
      const debug = adapter.settled.debugger;
      catalogue().find(path);
      // With the $, no name in the firmware can hide the block.
      const register = evaluate(`$${pathName(path)}`, globalContextOf(debug, debug.target));
      changing(adapter, () => assign(register, text(value, 'value')));
    },
    'lm3s/interrupts'() {
      const { debugger: debug, sources } = adapter.debuggee;
      return debug.isRewinding ? {} : { interrupts: readInterrupts(debug, (file) => sources.local(file)) };
    },
    'lm3s/setPending'({ exception, pending }) {
      const number = integer(exception, 'exception', 0, EXCEPTION_COUNT - 1);
      changing(adapter, () => setPending(adapter.settled.debugger.machine, number, pending === true));
    },
    'lm3s/status'() {
      const { session, runner } = adapter.debuggee;
      const { clock, cpu, chip } = session.machine;
      const { speed, realtime } = runner.controller.loop;
      const { time, cycle, hertz } = clock;
      return { time, cycle, hertz, instructions: cpu.instructions, clock: chip.system.summary(), speed, realtime };
    },
    'lm3s/setRealtime'({ realtime }) {
      // The speed so far says nothing of the new pace.
      Object.assign(adapter.debuggee.runner.controller.loop, { realtime: realtime === true, speed: 0 });
    },
  };
};
