import type { Clock } from '../../engine/clock';
import type { Engine } from '../../engine/engine';
import type { Scheduler } from '../../engine/scheduler';
import { PC } from '../cells';
import type { DataPort } from '../data-port';
import { Abort } from '../exceptions/faults';
import type { Interpreter } from '../interpreter';
import type { AccessMode, AccessSize } from '../isa/operations';
import type { Registers } from '../registers';
import { READ, UNPRIVILEGED_SHIFT } from '../system/mpu';
import { CELLS_AT, WORKSPACE_PAGES } from '../workspace';
import * as convention from './convention';
import { ACCESS_FAILED, Exit, KIND_MODE_SHIFT, Mailbox, Signatures } from './convention';
import { writeDispatcher } from './dispatcher';
import type { FunctionWriter } from './function-writer';
import { encodeModule, I32, type ModulePlan } from './wasm';

export interface RuntimeParts {
  readonly registers: Registers;
  readonly data: DataPort;
  readonly interpreter: Interpreter;
}

/** Holds translated functions, runs them, and makes the accesses that they cannot. */
export class Runtime {
  private readonly words: Int32Array;
  private readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: 256 });
  private readonly imports: WebAssembly.Imports;
  private readonly now: Clock['now'];
  private readonly scheduler: Scheduler;
  private readonly dispatch: (target: number, cycles: number) => number;
  /** The cycle at which the fuel runs out. */
  private end = 0;

  constructor(
    engine: Engine,
    workspace: WebAssembly.Memory,
    private readonly parts: RuntimeParts,
  ) {
    this.now = engine.clock.now;
    this.scheduler = engine.scheduler;
    this.words = new Int32Array(workspace.buffer, CELLS_AT, convention.WORD_COUNT);
    this.imports = {
      host: {
        memory: workspace,
        table: this.table,
        load: (left: number, kind: number, address: number) => this.load(left, kind, address),
        store: (left: number, kind: number, address: number, value: number) => this.store(left, kind, address, value),
      },
    };
    // Only the dispatcher imports the table, since each instance that does gets a copy of it.
    const plan = { ...writeDispatcher(), signature: Signatures.dispatch, importedFunctions: [], importsTable: true };
    this.dispatch = this.instantiate(plan) as Runtime['dispatch'];
  }

  install(index: number, { code, localCount }: FunctionWriter): void {
    const importedFunctions = convention.IMPORTED_FUNCTIONS;
    const locals = [[localCount, I32]] as const;
    if (index >= this.table.length) this.table.grow(this.table.length);
    this.table.set(
      index,
      this.instantiate({ code, locals, signature: Signatures.region, importedFunctions, importsTable: false }),
    );
  }

  /** Runs from the translation at PC up to the scheduler's horizon at most, and returns its `Exit`. */
  run(): number {
    const { words, now } = this;
    const { registers, interpreter } = this.parts;
    this.end = this.scheduler.horizon;
    words[Mailbox.Exit] = Exit.None;
    words[Mailbox.ReadGuard] = registers.privileged ? READ : READ << UNPRIVILEGED_SHIFT;
    const target = this.dispatch(words[PC] | 1, this.end - now.cycle);
    now.cycle = this.end - words[Mailbox.CyclesLeft];
    interpreter.tally.instructions += words[Mailbox.Instructions];
    const exit = words[Mailbox.Exit];
    if (exit === Exit.None) interpreter.exchangeTo(target);
    return exit;
  }

  private instantiate(plan: Omit<ModulePlan, 'signatures' | 'memoryPages'>): unknown {
    const bytes = encodeModule({ ...plan, signatures: convention.SIGNATURES, memoryPages: WORKSPACE_PAGES });
    return new WebAssembly.Instance(new WebAssembly.Module(bytes), this.imports).exports.run;
  }

  private load(left: number, kind: number, address: number): number {
    this.now.cycle = this.end - left;
    try {
      const value = this.parts.data.load(address, sizeOf(kind), modeOf(kind));
      this.shortenFuel();
      return value;
    } catch (thrown) {
      return this.fail(thrown);
    }
  }

  private store(left: number, kind: number, address: number, value: number): void {
    this.now.cycle = this.end - left;
    try {
      this.parts.data.store(address, sizeOf(kind), value, modeOf(kind));
      this.shortenFuel();
    } catch (thrown) {
      this.fail(thrown);
    }
  }

  private shortenFuel(): void {
    const end = Math.min(this.end, Math.max(this.scheduler.horizon, this.now.cycle));
    this.words[Mailbox.Lost] = this.end - end;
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
const modeOf = (kind: number): AccessMode => (kind >> KIND_MODE_SHIFT) as AccessMode;
