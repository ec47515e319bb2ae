import type { Clock, Engine, Scheduler } from '../../engine';
import { IT_STATE, PC } from '../register-file';
import type { CodeProfile } from '../code-profile';
import { isOnPrivateBus } from '../data-port';
import { Abort } from '../exceptions/faults';
import { EXCEPTION_COUNT } from '../exceptions/numbers';
import type { Interpreter } from '../interpreter';
import type { AccessMode, AccessSize } from '../isa/operations';
import { addressAt } from '../memory-map';
import { READ, UNPRIVILEGED_SHIFT } from '../system/mpu';
import { REGISTER_FILE_AT, MEMORY_AT, LINEAR_MEMORY_PAGES, wordsAt } from '../linear-memory';
import {
  ACCESS_FAILED,
  Exit,
  exitOfStop,
  itStateOfStop,
  KIND_MODE_SHIFT,
  KIND_PORT,
  Mailbox,
  offsetOfStop,
  WORD_COUNT,
} from './convention';
import { settleFlags } from './deferred-flags';
import { dispatcherPlan, emptyRegionPlan, trampolinePlan } from './dispatcher';
import { ExceptionWriter } from './exception-writer';
import type { RegionPlan } from './function-writer';
import { Links } from './links';
import { encodeModule, type ModulePlan } from './module';
import { PortShadows, type ShadowParts } from './port-shadows';
import type { Translation, Translations } from './translations';

type ExportedFunction = (...parameters: number[]) => number;

export interface RuntimeParts extends ShadowParts {
  readonly interpreter: Interpreter;
  readonly profile: CodeProfile;
}

/** Holds translated functions, runs them, and makes the accesses that they cannot. */
export class Runtime {
  private readonly words: Int32Array;
  private readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: 256 });
  private readonly imports: WebAssembly.Imports;
  private readonly clock: Clock;
  private readonly now: Clock['now'];
  private readonly scheduler: Scheduler;
  private readonly shadows: PortShadows;
  private readonly links: Links;
  private enter: ExportedFunction;
  private handlesExceptions = false;
  /** The cycle at which the fuel runs out. */
  private end = 0;

  constructor(
    engine: Engine,
    linearMemory: WebAssembly.Memory,
    private readonly parts: RuntimeParts,
    translations: Translations,
  ) {
    this.clock = engine.clock;
    this.now = engine.clock.now;
    this.scheduler = engine.scheduler;
    this.words = wordsAt(linearMemory, REGISTER_FILE_AT, WORD_COUNT);
    this.shadows = new PortShadows(linearMemory, parts);
    this.imports = {
      host: {
        memory: linearMemory,
        table: this.table,
        load: (left: number, kind: number, address: number) => this.load(left, kind, address),
        store: (left: number, kind: number, address: number, value: number) => this.store(left, kind, address, value),
      },
    };
    // Only the dispatcher imports this table, since each instance that does gets a copy of it.
    this.imports.host.dispatch = this.instantiate(dispatcherPlan());
    this.enter = this.instantiate(trampolinePlan(false));
    this.links = new Links(translations, this.table, this.instantiate(emptyRegionPlan()));
    translations.onRemove.add((translation) => {
      this.table.set(translation.index, null);
      this.links.forget(translation);
    });
  }

  install(translation: Translation, plan: RegionPlan): void {
    if (translation.index >= this.table.length) this.table.grow(this.table.length);
    const table = this.links.tableFor(translation, plan.links);
    this.table.set(translation.index, this.instantiate(plan, { host: { ...this.imports.host, table } }));
    this.links.follow(translation);
  }

  /** Runs from the translation at PC up to the scheduler's horizon at most, and returns its `Exit`. */
  run(): number {
    const { words, now } = this;
    const { registers, interpreter, profile } = this.parts;
    this.end = this.scheduler.horizon;
    words[Mailbox.Stop] = 0;
    words[Mailbox.ReadGuard] = registers.privileged ? READ : READ << UNPRIVILEGED_SHIFT;
    if (this.handlesExceptions) this.describeExceptions();
    const left = this.enter(words[PC] | 1, this.end - now.cycle);
    now.cycle = this.end - left;
    this.shadows.close();
    this.shadows.endStreak();
    settleFlags(words);
    interpreter.tally.instructions += words[Mailbox.Instructions];
    if (words[Mailbox.NewBranch] !== 0) {
      profile.noteTarget(words[Mailbox.NewBranch], words[Mailbox.NewTarget]);
      words[Mailbox.NewBranch] = 0;
    }
    const stop = words[Mailbox.Stop];
    const exit = exitOfStop(stop);
    const target = words[Mailbox.Target];
    if (exit === Exit.None) {
      interpreter.exchangeTo(target);
    } else if (exit !== Exit.InPlace) {
      words[PC] = exit === Exit.PlainBranch ? target & ~1 : addressAt(offsetOfStop(stop));
      words[IT_STATE] = itStateOfStop(stop);
    }
    if (exit === Exit.CheckExceptions) this.scheduler.interrupt();
    if (!this.handlesExceptions && (exit === Exit.CheckExceptions || target < 0)) this.startHandlingExceptions();
    return exit;
  }

  /** Done on first need, since much firmware has no hot handler. */
  private startHandlingExceptions(): void {
    this.handlesExceptions = true;
    this.imports.host.exceptions = this.instantiate(new ExceptionWriter(this.parts.memory.map).write());
    this.enter = this.instantiate(trampolinePlan(true));
  }

  private describeExceptions(): void {
    const { memory, scb, hooks, data } = this.parts;
    const { VTABLE, CFGCTRL, SYSCTRL } = scb.regs;
    const vectors = memory.map.offsetOf(VTABLE.value, 4 * EXCEPTION_COUNT);
    const isPlain = !SYSCTRL.SLEEPEXIT && !SYSCTRL.SEVONPEND && !hooks.followsExceptions && !data.watchesDevices;
    this.words[Mailbox.Vectors] = isPlain && vectors >= 0 ? MEMORY_AT + vectors : 0;
    this.words[Mailbox.FramePadding] = 4 * CFGCTRL.STKALIGN;
  }

  private instantiate(plan: ModulePlan, imports = this.imports): ExportedFunction {
    const module = new WebAssembly.Module(encodeModule(plan, LINEAR_MEMORY_PAGES));
    return new WebAssembly.Instance(module, imports).exports.run as ExportedFunction;
  }

  private load(left: number, kind: number, address: number): number {
    this.now.cycle = this.end - left;
    this.shadows.close();
    this.clock.wasConsulted = false;
    try {
      const value = this.parts.data.load(address, sizeOf(kind), modeOf(kind));
      if (this.clock.wasConsulted) this.words[Mailbox.Unsteady] = 1;
      this.afterAccess(kind, address);
      return value;
    } catch (thrown) {
      return this.fail(thrown);
    }
  }

  private store(left: number, kind: number, address: number, value: number): void {
    this.now.cycle = this.end - left;
    this.shadows.close();
    try {
      this.parts.data.store(address, sizeOf(kind), value, modeOf(kind));
      if (this.handlesExceptions && isOnPrivateBus(address)) this.describeExceptions();
      this.afterAccess(kind, address);
    } catch (thrown) {
      this.fail(thrown);
    }
  }

  private afterAccess(kind: number, address: number): void {
    if (kind & KIND_PORT && this.parts.bus.isPortData(address)) this.shadows.noteAccess(address);
    else this.shadows.endStreak();
    const { horizon } = this.scheduler;
    this.words[Mailbox.Lost] = 0;
    if (horizon >= this.end) return;
    const end = Math.max(horizon, this.now.cycle);
    this.words[Mailbox.Lost] = this.end - end;
    this.words[Mailbox.Unsteady] = 1;
    this.end = end;
  }

  /** The interpreter makes the access again, and raises the fault. */
  private fail(thrown: unknown): number {
    if (!(thrown instanceof Abort)) throw thrown;
    this.words[Mailbox.Lost] = ACCESS_FAILED;
    return 0;
  }
}

const sizeOf = (kind: number): AccessSize => (kind & ((1 << KIND_MODE_SHIFT) - 1)) as AccessSize;
const modeOf = (kind: number): AccessMode => ((kind & ~KIND_PORT) >> KIND_MODE_SHIFT) as AccessMode;
