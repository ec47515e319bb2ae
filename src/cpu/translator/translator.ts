import type { Engine } from '../../engine';
import { IT_STATE, PC, THUMB } from '../register-file';
import { ACCESS_KINDS, Seen } from '../code-profile';
import { JumpKind } from '../interpreter';
import { addressAt, LAYOUT } from '../memory-map';
import { Exit, MAX_CYCLES } from './convention';
import { EntryPoints } from './entry-points';
import { Guards, type GuardParts } from './guards';
import { Heat } from './heat';
import { RegionFinder, type Region } from './region';
import { RegionWriter } from './region-writer';
import { Runtime, type RuntimeParts } from './runtime';
import { Translations, type Translation } from './translations';

const DEFAULT_HOTNESS = 400;
const MISSES_BEFORE_RETRANSLATION = 16;
/** A region duplicates the code of a small translation, but jumps to a large one. */
const LARGE_STEPS = 100;
const MAX_REGROWTHS = { small: 4, large: 2 };
/** Code that a region has left out is translated as soon as it has shown that it runs often. */
const NEARLY_HOT = 0.97;
/** The effort of translating an instruction, where interpreting one is 1. */
const EFFORT_PER_STEP = 200;

export type TranslatorParts = GuardParts & RuntimeParts;

/** Runs code: by its translation where it has one, and otherwise in the interpreter until it is hot enough for one. */
export class Translator {
  readonly translations: Translations;
  private readonly registerFile: Int32Array;
  private readonly heat: Heat;
  private readonly guards: Guards;
  private readonly finder: RegionFinder;
  private readonly misses = new Map<number, number>();
  private runtime: Runtime | undefined;
  private effort = 0;

  constructor(
    private readonly engine: Engine,
    private readonly linearMemory: WebAssembly.Memory,
    private readonly parts: TranslatorParts,
    hotness = DEFAULT_HOTNESS,
  ) {
    this.registerFile = parts.registers.registerFile;
    this.heat = new Heat(hotness);
    this.translations = new Translations(linearMemory, parts.profile);
    this.guards = new Guards(engine, linearMemory, parts);
    this.finder = new RegionFinder(parts.memory, parts.code, parts.profile, (offset) => {
      const translation = this.translations.enteredAt(offset);
      return translation !== undefined && isLarge(translation);
    });
    this.guards.onLevelChange.add(() => this.translations.removeAll());
    parts.code.onInvalidate.add(({ start, end }) => {
      // Code that keeps changing waits longer each time.
      for (const stale of this.translations.touching(start, end)) this.drop(stale, 1 - stale.generation);
      // One of them may be running.
      engine.scheduler.interrupt();
    });
  }

  /** Runs up to the scheduler's horizon, or until `mostEffort` is spent. Returns the effort spent. */
  run(mostEffort: number): number {
    const { registerFile } = this;
    const { scheduler } = this.engine;
    const { now } = this.engine.clock;
    const { interpreter } = this.parts;
    scheduler.horizon = Math.min(scheduler.horizon, now.cycle + MAX_CYCLES);
    let jumpKind = this.resumption();
    for (this.effort = 0; now.cycle < scheduler.horizon; this.effort++) {
      if (this.effort > mostEffort && jumpKind !== JumpKind.InLine) return this.effort;
      const offset =
        registerFile[IT_STATE] === 0 && registerFile[THUMB] === 1 ? LAYOUT.offsetOf(registerFile[PC], 2) : -1;
      const runtime = offset < 0 ? undefined : this.prepare(offset, jumpKind);
      if (!runtime) {
        jumpKind = interpreter.step();
        continue;
      }
      const exit = runtime.run();
      jumpKind = this.resumption();
      if (exit === Exit.OutOfFuel) break;
      if (exit === Exit.None || exit === Exit.InPlace || now.cycle >= scheduler.horizon) continue;
      const pc = registerFile[PC];
      interpreter.step();
      if (exit >= Exit.Access) this.noteMiss(LAYOUT.offsetOf(pc), exit & ACCESS_KINDS);
    }
    for (; now.cycle < scheduler.horizon; this.effort++) interpreter.step();
    return this.effort;
  }

  /** Tells new code at PC, such as a handler, from the place where an event only paused a translation. */
  private resumption(): JumpKind {
    const seen = this.parts.profile.seen[LAYOUT.offsetOf(this.registerFile[PC]) >> 1];
    return seen & Seen.Translated && !(seen & Seen.Called) ? JumpKind.Jump : JumpKind.Head;
  }

  /** Gives the runtime if there is, or now comes to be, a translation that starts at this offset. */
  private prepare(offset: number, jumpKind: JumpKind): Runtime | undefined {
    const { entries } = this.translations;
    if (entries[offset >> 1] === 0) {
      if (!this.heat.warm(offset, jumpKind)) return undefined;
      this.guards.update();
      if (!this.regrowAround(offset)) this.translate(offset);
    }
    this.guards.update();
    return entries[offset >> 1] === 0 ? undefined : this.runtime;
  }

  /** Drops translations that were made before this code had run and exit to it, so that they come to include it. */
  private regrowAround(offset: number): boolean {
    const parents = this.translations
      .leavingAt(addressAt(offset))
      .filter((parent) => parent.generation <= MAX_REGROWTHS[isLarge(parent) ? 'large' : 'small']);
    for (const parent of parents) this.drop(parent, 1);
    if (parents.length > 0) this.heat.set(offset, NEARLY_HOT);
    return parents.length > 0;
  }

  /**
   * From the start of its function, code is translated only once, and its loops nest as the compiler meant them to.
   * That is not worth much code that has run only once or twice.
   */
  private regionAround(offset: number): Region {
    const address = addressAt(offset);
    const start = this.parts.profile.functionAround(offset);
    if (start < 0 || start === offset || this.translations.enteredAt(start)) return this.finder.find(address);
    const whole = this.finder.find(addressAt(start));
    const holdsIt = whole.steps.some(({ decoded, call }) => decoded.address === address && !call);
    if (holdsIt && this.heat.isFrequented(start)) return whole;
    const part = this.finder.find(address);
    const isCheap = whole.overflow.size === 0 && whole.steps.length <= part.steps.length + LARGE_STEPS;
    return holdsIt && isCheap ? whole : part;
  }

  private translate(offset: number): void {
    const { memory, profile } = this.parts;
    const region = this.regionAround(offset);
    if (region.steps.length === 0) return this.heat.cool(offset);
    const entryPoints = new EntryPoints(region.steps[0]);
    const literals: number[] = [];
    const dependOn = (start: number, length: number): void => {
      for (let at = start; at < start + length; at += 4) literals.push(at);
      literals.push(start + length - 1);
    };
    const options = { memory, guarding: this.guards.level, counts: profile.counts !== undefined, dependOn };
    const body = new RegionWriter(entryPoints, profile, options).write();
    this.runtime ??= new Runtime(this.engine, this.linearMemory, this.parts, this.translations);
    this.runtime.install(this.translations.add(region, entryPoints.steps, literals), body);
    const beyond = [...region.overflow].map((address) => LAYOUT.offsetOf(address));
    const heats = beyond.map((each) => (this.heat.isBusy(each) ? 1 : NEARLY_HOT));
    for (const { decoded, call } of region.steps) if (!call) this.heat.cool(LAYOUT.offsetOf(decoded.address));
    beyond.forEach((each, i) => this.heat.set(each, heats[i]));
    this.effort += EFFORT_PER_STEP * region.steps.length;
  }

  /** An access keeps going to the interpreter: it has reached a new kind of memory, or a guard stops it. */
  private noteMiss(offset: number, translatedWith: number): void {
    if (translatedWith & Seen.OtherAccess) return;
    const misses = (this.misses.get(offset) ?? 0) + 1;
    this.misses.set(offset, misses % MISSES_BEFORE_RETRANSLATION);
    if (misses < MISSES_BEFORE_RETRANSLATION) return;
    const { seen } = this.parts.profile;
    if (((seen[offset >> 1] ^ translatedWith) & ACCESS_KINDS) === 0) seen[offset >> 1] |= Seen.OtherAccess;
    for (const translation of this.translations.touching(offset, offset + 2)) {
      if (translation.offsets.includes(offset)) this.drop(translation, 1);
    }
  }

  private drop(translation: Translation, heat: number): void {
    this.translations.remove(translation);
    for (const entry of translation.entries) this.heat.set(entry, heat);
  }
}

const isLarge = ({ offsets }: Translation): boolean => offsets.length > LARGE_STEPS;
