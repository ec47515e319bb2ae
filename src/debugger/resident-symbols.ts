import type { Machine } from '../machine/machine';
import { SRAM_BASE } from '../cpu/memory-map';
import { type ElfFile, endOf, type Segment, SHF } from '../formats/image';
import { best, getOrInsert } from '../engine';
import { linkedSegments } from '../symbols/functions/linked-code';
import type { Symbols } from '../symbols';
import type { SymbolFile } from '../symbols/symbol-file';
import { combineSymbols, openSymbolFiles } from '../symbols/symbols';

/** Code that differs from memory in more than half of its bytes counts as not loaded. */
const LEAST_SIMILARITY = 0.5;
/** These look-ups use only the running program: results from several would mislead. */
const OF_ONE_PROGRAM: readonly PropertyKey[] = ['globals', 'staticData', 'reserved'] satisfies (keyof Symbols)[];

interface Candidate {
  readonly file: SymbolFile;
  readonly code: readonly Segment[];
  /** It was not loaded at the start, so it may not be in memory. */
  readonly isOverlay: boolean;
}

/**
 * The symbols of programs that overlay each other, such as a boot loader and its download. Memory and PC decide which
 * apply, so they are right after any download and after a step back.
 */
export class ResidentSymbols {
  private readonly candidates: Candidate[] = [];
  private readonly views = new Map<string | number, Symbols>();
  private readonly similarities = new Map<Segment, { similarity: number; cycle: number }>();
  private readonly live: Symbols;
  private opening = Promise.resolve();

  constructor(
    private readonly machine: Machine,
    private readonly warn: (message: string) => void,
  ) {
    const forget = (): void => this.similarities.clear();
    machine.chip.system.flash.onChange.add(forget);
    machine.engine.state.onRestore.add(forget);
    machine.inputLog.onInput.add(forget);
    this.live = new Proxy({} as Symbols, {
      get: (_, key: keyof Symbols) => {
        if (key === 'residentAt') return (address: number) => this.residentAt(address);
        const view = this.view(this.inOrder(OF_ONE_PROGRAM.includes(key)));
        return (view[key] as (() => unknown) | undefined)?.bind(view);
      },
    });
  }

  /** Always the same object, which also reflects files that are added later. */
  async symbols(): Promise<Symbols> {
    await this.opening;
    return this.live;
  }

  /** Skips files that were added before. */
  add(elfFiles: readonly ElfFile[], isOverlay: boolean): void {
    this.opening = this.opening.then(async () => {
      const added = elfFiles.filter((elf) => !this.candidates.some(({ file }) => file.elf === elf));
      for (const file of await openSymbolFiles(added, this.warn)) {
        const sections = file.elf.sections.filter(({ flags }) => flags & SHF.EXECINSTR);
        this.candidates.push({ file, code: linkedSegments({ ...file.elf, sections }), isOverlay });
      }
    });
  }

  private get isFixed(): boolean {
    return !this.candidates.some(({ isOverlay }) => isOverlay);
  }

  private view(candidates: readonly Candidate[]): Symbols {
    const key = this.isFixed ? candidates.length : candidates.map((each) => this.candidates.indexOf(each)).join();
    return getOrInsert(this.views, key, () => combineSymbols(candidates.map(({ file }) => file)));
  }

  /** The program that is running, then those that are in memory, then the rest. */
  private inOrder(onlyRunning: boolean): readonly Candidate[] {
    if (this.isFixed) return this.candidates;
    const running = this.ownerOf(this.machine.cpu.registers.pc);
    if (running && onlyRunning) return [running];
    const rank = (each: Candidate): number =>
      each === running ? 2 : Math.max(0, ...each.code.map((segment) => this.similarity(segment)));
    return this.candidates.toSorted((a, b) => rank(b) - rank(a));
  }

  private residentAt(address: number): Symbols | undefined {
    if (this.isFixed) return undefined;
    const owner = this.ownerOf(address);
    return this.view(owner ? [owner] : []);
  }

  private ownerOf(address: number): Candidate | undefined {
    const claims = this.candidates.flatMap((candidate) => {
      const segment = candidate.code.find((each) => address >= each.address && address < endOf(each));
      const similarity = segment ? this.similarity(segment) : 0;
      return segment && (similarity >= LEAST_SIMILARITY || !candidate.isOverlay) ? { candidate, similarity } : [];
    });
    return best(claims, ({ similarity }) => similarity)?.candidate;
  }

  /** The share of a segment's bytes that match memory. SRAM changes raise no event, so its cache lasts one cycle. */
  private similarity(segment: Segment): number {
    const { clock, cpu } = this.machine;
    const known = this.similarities.get(segment);
    if (known && (segment.address < SRAM_BASE || known.cycle === clock.cycle)) return known.similarity;
    const { address, bytes } = segment;
    const present = cpu.debugPort.peek(address, bytes.length);
    let same = 0;
    for (let i = 0; i < present.length; i++) if (present[i] === bytes[i]) same++;
    this.similarities.set(segment, { similarity: same / bytes.length, cycle: clock.cycle });
    return same / bytes.length;
  }
}
