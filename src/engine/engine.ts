import { Clock } from './clock';
import { InputLog } from './input-log';
import { Scheduler } from './scheduler';
import { StateStore } from './state';
import { Warnings } from './warnings';

/** What every part of one machine shares. */
export interface Engine {
  readonly state: StateStore;
  readonly clock: Clock;
  readonly scheduler: Scheduler;
  readonly inputLog: InputLog;
  readonly warnings: Warnings;
}

export function createEngine(hertz: number): Engine {
  const state = new StateStore();
  const clock = new Clock(state, hertz);
  const scheduler = new Scheduler(state, clock);
  return { state, clock, scheduler, inputLog: new InputLog(state, clock), warnings: new Warnings(clock) };
}
