import { assign, evaluate } from '../../debugger/expressions';
import { pathName } from '../../debugger/registers/register-path';
import { globalContextOf } from '../../debugger/target';
import { changing } from '../handlers/variables';
import type { Topic } from '../adapter';
import { integer, text } from '../requests';
import { LAST_EXCEPTION, readInterrupts, setPending } from '../../debugger/hardware/interrupts';

/** What the Peripherals and Interrupts views and the status bar ask for. */
export const views: Topic = (adapter) => ({
  'lm3s/blocks': () => ({ blocks: adapter.debuggee.debugger.catalogue().blocks }),
  'lm3s/blockStates'() {
    const debug = adapter.debuggee.debugger;
    return debug.isRewinding ? {} : { blocks: debug.catalogue().states() };
  },
  'lm3s/setRegister'({ value, ...path }) {
    const debug = adapter.settled.debugger;
    debug.catalogue().find(path);
    // With the $, no name in the firmware can hide the block.
    const register = evaluate(`$${pathName(path)}`, globalContextOf(debug, debug.target));
    changing(adapter, () => assign(register, text(value, 'value')));
  },
  'lm3s/interrupts'() {
    const { debugger: debug, sources } = adapter.debuggee;
    return debug.isRewinding ? {} : { interrupts: readInterrupts(debug, (file) => sources.local(file)) };
  },
  'lm3s/setPending'({ exception, pending }) {
    const number = integer(exception, 'exception', 0, LAST_EXCEPTION);
    changing(adapter, () => setPending(adapter.settled.debugger.machine, number, pending === true));
  },
  'lm3s/status'() {
    const { session, runner } = adapter.debuggee;
    const { speed, realtime } = runner.controller.loop;
    const { time, cycle, hertz, instructions, clock } = session.status();
    return { time, cycle, hertz, instructions, clock, speed, realtime };
  },
  'lm3s/setRealtime'({ realtime }) {
    // The speed so far says nothing of the new pace.
    Object.assign(adapter.debuggee.runner.controller.loop, { realtime: realtime === true, speed: 0 });
  },
});
