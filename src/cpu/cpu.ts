import { type BusBlock, type Engine, hex } from '../engine';
import { Activity } from './activity';
import { CodeCache } from './code-cache';
import { CodeProfile } from './code-profile';
import type { CoreConnections } from './connections';
import { DataPort } from './data-port';
import { DebugPort } from './debug-port';
import { CoreDebug } from './debug/core-debug';
import { Dwt } from './debug/dwt';
import { Fpb } from './debug/fpb';
import { ExceptionFlow } from './exceptions/exception-flow';
import { ExceptionStates } from './exceptions/exception-states';
import { FaultUnit } from './exceptions/fault-unit';
import { ExecutionCounts } from './execution-counts';
import { Interpreter } from './interpreter';
import { Memory } from './memory';
import { MemoryMap } from './memory-map';
import { DebugHooks } from './debug-hooks';
import { Registers } from './registers';
import { Services } from './services';
import { Itm } from './system/itm';
import { Mpu } from './system/mpu';
import { Nvic } from './system/nvic';
import { PrivateBus } from './system/private-bus';
import { Scb } from './system/scb';
import { SysTick } from './system/systick';
import { Translator } from './translator/translator';
import { createLinearMemory } from './linear-memory';

export interface CpuOptions {
  /** Do not translate. */
  readonly interpret?: boolean;
  /** How often code runs before it is translated. Tests lower it. */
  readonly hotness?: number;
}

/** Effort estimates host time in interpreted instructions. The host's slow clock is read only once a slice. */
const EFFORT_PER_SLICE = 10_000;
const EFFORT_PER_CHECK = 8;

/** The Cortex-M3 with its flash and SRAM. */
export class Cpu {
  readonly registers: Registers;
  readonly memory: Memory;
  readonly states: ExceptionStates;
  readonly activity: Activity;
  readonly faults: FaultUnit;
  readonly flow: ExceptionFlow;
  readonly hooks: DebugHooks;
  readonly debugPort: DebugPort;
  readonly data: DataPort;
  readonly services: Services;
  readonly privateBus: PrivateBus;
  readonly scb: Scb;
  readonly nvic: Nvic;
  readonly sysTick: SysTick;
  readonly mpu: Mpu;
  readonly coreDebug: CoreDebug;
  readonly dwt: Dwt;
  readonly fpb: Fpb;
  readonly itm: Itm;
  readonly blocks: readonly BusBlock[];
  private readonly linearMemory = createLinearMemory();
  private readonly profile = new CodeProfile();
  private readonly interpreter: Interpreter;
  private readonly translator: Translator | undefined;
  private readonly boot: { vectorTable: number };

  constructor(
    private readonly engine: Engine,
    private readonly connections: CoreConnections,
    options: CpuOptions = {},
  ) {
    const { bus } = connections;
    const { linearMemory, profile } = this;
    const registers = (this.registers = new Registers(engine.state, linearMemory));
    const memory = (this.memory = new Memory(engine, linearMemory, new MemoryMap(connections.part)));
    const hooks = (this.hooks = new DebugHooks(engine));
    const states = (this.states = new ExceptionStates(engine, linearMemory, registers.registerFile));
    const scb = (this.scb = new Scb(engine, registers, states));
    const mpu = (this.mpu = new Mpu(engine));
    this.nvic = new Nvic(engine, states);
    this.sysTick = new SysTick(engine, states, connections.lenient);
    const activity = (this.activity = new Activity(engine, linearMemory, states, scb));
    const core = { registers, memory, states, activity, scb, mpu, hooks, bus };
    const faults = (this.faults = new FaultUnit(engine, core));
    const coreDebug = new CoreDebug(engine, { ...core, faults, instructions: () => this.instructions });
    this.coreDebug = coreDebug;
    const dwt = (this.dwt = new Dwt(engine, core, coreDebug));
    const fpb = (this.fpb = new Fpb(engine, memory, hooks));
    this.itm = new Itm(engine, coreDebug);
    this.blocks = [this.sysTick, this.nvic, scb, mpu, coreDebug, dwt, fpb, this.itm];
    const privateBus = (this.privateBus = new PrivateBus(this.blocks, scb, this.itm));
    const data = (this.data = new DataPort(engine, { privateBus, ...core }));
    const flow = (this.flow = new ExceptionFlow(engine, linearMemory, { faults, data, ...core }));
    const services = (this.services = new Services(engine.scheduler, { ...core, coreDebug, dwt, fpb }));
    const code = new CodeCache(memory, hooks);
    const running = { ...core, data, code, profile };
    const interpreter = (this.interpreter = new Interpreter(engine, { ...running, faults, flow, services }));
    if (!options.interpret)
      this.translator = new Translator(engine, linearMemory, { ...running, interpreter }, options.hotness);
    this.debugPort = new DebugPort(memory, privateBus, bus);
    this.boot = engine.state.add('core.boot', { vectorTable: 0 });

    engine.warnings.currentPc = () => registers.pc;
    this.nvic.onEnable.add((exception) => this.checkVector(exception));
    coreDebug.onHaltChange.add((halted) => this.sysTick.setCoreHalted(halted));
    scb.onResetRequest.add((scope) => scope === 'core' && this.reset());
  }

  get instructions(): number {
    return this.interpreter.tally.instructions;
  }

  get translationCount(): number {
    return this.translator?.translations.count ?? 0;
  }

  /** From now on, counts how often each instruction runs. Call it before the first run, and only once. */
  startCounting(): ExecutionCounts {
    const counts = new ExecutionCounts(this.engine.state, this.linearMemory);
    this.profile.counts = counts;
    return counts;
  }

  /** Where a reset finds its vectors: 0, unless an image was linked to run from elsewhere. */
  bootFrom(vectorTable: number): void {
    this.boot.vectorTable = vectorTable;
  }

  /** The debug units outlive every reset but a power-on. */
  reset(powerOn = false): void {
    const { vectorTable } = this.boot;
    if (this.activity.name !== 'held') this.coreDebug.coreEntersReset();
    const debugEvents = powerOn ? 0 : this.scb.regs.DFSR.value;
    this.registers.reset(this.memory.readAt(vectorTable, 4) ?? 0, this.memory.readAt(vectorTable + 4, 4) ?? 0);
    const debugUnits = powerOn ? [this.coreDebug, this.dwt, this.fpb, this.itm] : [];
    const parts = [this.states, this.scb, this.nvic, this.sysTick, this.mpu, this.faults, this.flow, this.activity];
    for (const part of [...parts, ...debugUnits]) part.reset();
    this.scb.regs.VTABLE.value = vectorTable;
    this.scb.regs.DFSR.value = debugEvents;
    this.coreDebug.coreLeavesReset();
    this.hooks.onReset.emit();
  }

  /** Stops the core until the next `reset`, as the RST pin or a loss of power does. */
  hold(): void {
    this.coreDebug.coreEntersReset();
    this.sysTick.reset();
    this.activity.become('held');
  }

  /**
   * Runs to the first point at or after either limit where it can stop: between instructions, or anywhere in a sleep.
   * It ends sooner if `hooks` has a stop, or soon after `performance.now()` has passed the deadline; then it returns
   * false.
   */
  run(untilCycle: number, untilTime = Infinity, deadline = Infinity): boolean {
    const { clock, scheduler } = this.engine;
    for (let effort = 0; ; effort += EFFORT_PER_CHECK) {
      this.settle();
      const pollAt = this.hooks.poll();
      const limit = untilTime === Infinity ? untilCycle : Math.min(untilCycle, clock.cycleAt(untilTime));
      if (clock.cycle >= limit || this.hooks.stops.length > 0) return true;
      if (effort > EFFORT_PER_SLICE || scheduler.wasSlow) {
        scheduler.wasSlow = false;
        if (performance.now() > deadline) return false;
        effort = 0;
      }
      scheduler.horizon = Math.min(limit, scheduler.nextCycle, pollAt);
      if (this.isIdle) {
        this.activity.addIdleCycles(scheduler.horizon - clock.cycle);
        clock.now.cycle = scheduler.horizon;
      } else if (this.states.due()) {
        if (this.activity.name === 'locked-up') this.activity.become('running');
        this.flow.enter();
      } else if (this.memory.flashBusy) {
        this.interpreter.step();
      } else if (this.translator) {
        effort += this.translator.run(EFFORT_PER_SLICE);
      } else {
        while (clock.now.cycle < scheduler.horizon) this.interpreter.step();
      }
    }
  }

  /** Does all that takes no time: events that are due, waking, and halting. */
  settle(): void {
    do this.engine.scheduler.fireDue();
    while (this.activity.wakeIfDue());
    this.coreDebug.attend();
  }

  private get isIdle(): boolean {
    const { name } = this.activity;
    // Only NMI ends a lockup, and only one that began below its own priority.
    if (name === 'locked-up') return !this.states.due() || this.states.priorities[this.states.due()] > -2;
    return name !== 'running' || (this.memory.flashBusy && this.registers.pc < this.memory.flash.length);
  }

  private checkVector(exception: number): void {
    const address = this.scb.regs.VTABLE.value + 4 * exception;
    const vector = this.memory.readAt(address, 4);
    if (vector !== undefined && vector & 1 && this.memory.map.offsetOf(vector) >= 0) return;
    const name = this.connections.exceptionName(exception);
    this.engine.warnings.warn(
      `${name}.vector`,
      `The ${name} interrupt is enabled, but its vector at ${hex(address)} is ` +
        `${vector === undefined ? 'not in memory' : `${hex(vector)}, which is no Thumb address in flash or SRAM`}. ` +
        `Put its handler in entry ${exception} of the vector table.`,
    );
  }
}
