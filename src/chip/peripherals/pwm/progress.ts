import type { RegisterViews } from '../../../engine';
import type { Level } from '../../pins';
import type { GENERATOR_REGISTERS } from './registers';

export type GeneratorRegisters = RegisterViews<typeof GENERATOR_REGISTERS>;

/** The counter's events, as bits of PWMnRIS. PWMnGENA and PWMnGENB have two bits for each, in the same order. */
const Event = { Zero: 1, Load: 2, AUp: 4, ADown: 8, BUp: 16, BDown: 32 } as const;
const A_EVENTS = Event.AUp | Event.ADown;
const B_EVENTS = Event.BUp | Event.BDown;
export const TRIGGER_SHIFT = 8;

/** The phase of a counter that was reset: it reads 0, and its zero event comes with the next tick. */
export const BEFORE_ZERO = -1;

/** Longer than any dead band. */
const LONG_AGO = 0x1000;

/**
 * With the registers left alone, new values are in by the first zero and the signals repeat from the second, every
 * two periods since an action may invert them. By this zero, then, all that will ever happen has happened.
 */
export const ZEROS_UNTIL_REPEAT = 4;

/** How far a generator has come at some tick. The functions below move it on, from event to event. */
export interface Progress {
  tick: number;
  /** Ticks since the count was zero. */
  phase: number;
  upDown: boolean;
  /** The values in use, which lag behind the registers. */
  load: number;
  compareA: number;
  compareB: number;
  syncRequested: boolean;
  a: Level;
  b: Level;
  /** Ticks since `a` changed, up to LONG_AGO. */
  ageOfA: number;
  /** PWMnRIS. */
  raised: number;
  /** An ADC trigger is yet to be passed on. */
  triggered: boolean;
  /** A probe halts the CPU, and the DEBUG bit is clear. */
  stopsAtZero: boolean;
}

// prettier-ignore
export const initialProgress = (tick: number): Progress => ({
  tick, phase: BEFORE_ZERO, upDown: false, load: 0, compareA: 0, compareB: 0, syncRequested: false,
  a: 0, b: 0, ageOfA: LONG_AGO, raised: 0, triggered: false, stopsAtZero: false,
});

export const isParked = ({ stopsAtZero, phase }: Progress): boolean => stopsAtZero && phase <= 0;

export function periodOf({ upDown, load }: Progress): number {
  return upDown ? Math.max(2 * load, 1) : load + 1;
}

export function countOf(progress: Progress): number {
  const { phase, upDown, load } = progress;
  if (phase <= 0) return 0;
  return upDown && phase <= load ? phase : periodOf(progress) - phase;
}

/** Keeps the count, which then falls. */
export function setCountingMode(progress: Progress, upDown: boolean): void {
  if (upDown === progress.upDown) return;
  const count = countOf(progress);
  progress.upDown = upDown;
  if (count > 0) progress.phase = periodOf(progress) - count;
}

function ticksToNextEvent(progress: Progress): number {
  if (progress.phase === BEFORE_ZERO) return 1;
  const { load, compareA, compareB } = progress;
  return Math.min(ticksToCount(progress, load), ticksToCount(progress, compareA), ticksToCount(progress, compareB));
}

/** Until the counter next shows `count`, or zero if that is sooner. */
function ticksToCount(progress: Progress, count: number): number {
  const { phase, upDown, load } = progress;
  const period = periodOf(progress);
  if (count > load) return period - phase;
  if (upDown && count > phase) return count - phase;
  return period - count > phase ? period - count - phase : period - phase;
}

/** Moves on by `ticks`, or to the next event if that is sooner. Returns the events that it arrived at. */
export function step(progress: Progress, regs: GeneratorRegisters, ticks: number): number {
  const toEvent = ticksToNextEvent(progress);
  const taken = Math.min(ticks, toEvent);
  progress.tick += taken;
  progress.phase = (progress.phase + taken) % periodOf(progress);
  progress.ageOfA = Math.min(progress.ageOfA + taken, LONG_AGO);
  if (taken < toEvent) return 0;

  if (progress.phase === 0) takeNewValues(progress, regs);
  const events = eventsOf(progress);
  const a = act(progress.a, regs.GENA.value, events, A_EVENTS);
  if (a !== progress.a) progress.ageOfA = 0;
  progress.a = a;
  progress.b = act(progress.b, regs.GENB.value, events, B_EVENTS);
  progress.raised |= events;
  if (events & (regs.INTEN.value >> TRIGGER_SHIFT)) progress.triggered = true;
  return events;
}

/** Moves on to `tick`, in a bounded number of steps however far that is. */
export function advance(progress: Progress, regs: GeneratorRegisters, tick: number): void {
  if (!regs.CTL.ENABLE) progress.tick = tick;
  for (let zeros = 0; progress.tick < tick;) {
    if (isParked(progress)) return void (progress.tick = tick);
    if (!(step(progress, regs, tick - progress.tick) & Event.Zero) || ++zeros !== ZEROS_UNTIL_REPEAT) continue;
    const repeat = 2 * periodOf(progress);
    const skipped = Math.floor((tick - progress.tick) / repeat) * repeat;
    progress.tick += skipped;
    if (progress.ageOfA >= repeat) progress.ageOfA = Math.min(progress.ageOfA + skipped, LONG_AGO);
  }
}

function takeNewValues(progress: Progress, { CTL, LOAD, CMPA, CMPB }: GeneratorRegisters): void {
  const { syncRequested } = progress;
  if (syncRequested || !CTL.LOADUPD) progress.load = LOAD.value;
  if (syncRequested || !CTL.CMPAUPD) progress.compareA = CMPA.value;
  if (syncRequested || !CTL.CMPBUPD) progress.compareB = CMPB.value;
  progress.syncRequested = false;
}

function eventsOf(progress: Progress): number {
  const count = countOf(progress);
  const rising = progress.upDown && progress.phase < progress.load;
  let events = count === 0 ? Event.Zero : 0;
  if (count === progress.load) events |= Event.Load;
  if (count === progress.compareA) events |= rising ? Event.AUp : Event.ADown;
  if (count === progress.compareB) events |= rising ? Event.BUp : Event.BDown;
  return events;
}

/** Of events that coincide only one acts, even if its action is none: zero, load, the signal's own compare, the other. */
function act(level: Level, actions: number, events: number, ownCompare: number): Level {
  const event = events & Event.Zero || events & Event.Load || events & ownCompare || events;
  const action = (actions >> (2 * (31 - Math.clz32(event)))) & 3;
  return (action & 2 ? action & 1 : level ^ action) as Level;
}
