import { PC, SP } from '../register-file';
import { ACCESS_KINDS, Seen } from '../code-profile';
import { AccessMode, type AccessSize, type Value } from '../isa/operations';
import type { Memory } from '../memory';
import { LAYOUT, type MemoryArea, type MemoryMap } from '../memory-map';
import { GRANULE_SHIFT, GUARDS_AT, MEMORY_AT } from '../linear-memory';
import { ACCESS_FAILED, Exit, Guarding, KIND_MODE_SHIFT, KIND_PORT, Mailbox } from './convention';
import { DeviceWriter, type Access } from './device-writer';
import { inLocal, splitOffset, symbolic as m, type Expression } from './expression';
import { REGISTERS, type FunctionWriter } from './function-writer';
import { Op } from './wasm';

/** The instruction whose accesses are being written. */
export interface AccessSite {
  readonly address: number;
  /** Its `Seen` bits. */
  readonly seen: number;
  /** Writes an exit to before the instruction. */
  abandonIf(condition: Value, exit: number): void;
}

export interface AccessOptions {
  readonly memory: Memory;
  readonly guarding: Guarding;
  /** Called with bytes of flash that are folded into the code as constants. */
  readonly dependOn: (offset: number, length: number) => void;
}

const GRANULE = 1 << GRANULE_SHIFT;

/** Writers for each path that an access may take. `at` is where the area lies in linear memory. */
interface Ways {
  inline(within: Value, at: number): void;
  asBit?(byte: Value, bit: Value, at: number): void;
  /** The fast paths for devices. `done` ends a path that has made the access. */
  atDevice?(device: DeviceWriter, done: () => void): void;
  throughRuntime?(): void;
}

const LOADS = { 1: [Op.load8, Op.load8Signed], 2: [Op.load16, Op.load16Signed], 4: [Op.load, Op.load] };
const STORES = { 1: Op.store8, 2: Op.store16, 4: Op.store };

function signExtend(value: Value, size: AccessSize, signed: boolean): Value {
  return signed ? m.sar(m.shl(value, 32 - 8 * size), 32 - 8 * size) : value;
}

/**
 * Writes loads and stores. Each is inline for the memories that its instruction has been seen to use. It calls the
 * runtime only if the instruction has reached something else before; otherwise a miss goes to the interpreter.
 */
export class AccessWriter {
  private readonly map: MemoryMap;

  constructor(
    private readonly writer: FunctionWriter,
    private readonly options: AccessOptions,
  ) {
    this.map = options.memory.map;
  }

  load(site: AccessSite, address: Value, size: AccessSize, signed: boolean, mode: AccessMode): Value {
    const access = this.single(address, size, false, mode);
    const [literal] = (mode === AccessMode.Unprivileged ? undefined : this.literals(site, access, size)) ?? [];
    if (literal !== undefined) return signExtend(literal, size, signed);
    const { writer } = this;
    const result = writer.temporary();
    const keep = (value: Value): void => void writer.push(value).setLocal(result);
    this.reach(site, access, {
      inline: (within, at) => writer.push(within).access(LOADS[size][Number(signed)], at).setLocal(result),
      asBit: (byte, bit, at) => keep(m.and(m.shr(writer.load(Op.load8, byte, at), bit), 1)),
      atDevice: (device, done) =>
        device.load((value) => {
          keep(signExtend(value, size, signed));
          done();
        }),
      throughRuntime: () => {
        this.callRuntime(site, access);
        keep(signExtend(writer.pop(), size, signed));
      },
    });
    return inLocal(result);
  }

  store(site: AccessSite, address: Value, size: AccessSize, value: Value, mode: AccessMode): void {
    const { writer } = this;
    writer.hold(value);
    const access = this.single(address, size, true, mode);
    this.reach(site, access, {
      inline: (within, at) => writer.store(STORES[size], within, at, value),
      asBit: (byte, bit, at) => {
        const others = m.and(writer.load(Op.load8, byte, at), m.xor(m.shl(1, bit), -1));
        writer.store(Op.store8, byte, at, m.or(others, m.shl(m.and(value, 1), bit)));
      },
      atDevice: (device, done) => device.store(value, done),
      throughRuntime: () => this.callRuntime(site, access, value),
    });
  }

  loadWords(site: AccessSite, address: Value, count: number): Value[] {
    const access = { address, length: 4 * count, writes: false, alignment: 4, mode: AccessMode.Normal };
    const literals = this.literals(site, access, 4);
    if (literals) return literals;
    const results = Array.from({ length: count }, () => this.writer.temporary());
    const loadInto = (result: number, within: Value, at: number): void =>
      void this.writer.push(within).access(Op.load, at).setLocal(result);
    this.reach(site, access, {
      inline: (within, at) => results.forEach((result, i) => loadInto(result, within, at + 4 * i)),
    });
    return results.map(inLocal);
  }

  storeWords(site: AccessSite, address: Value, values: readonly Value[]): void {
    const access = { address, length: 4 * values.length, writes: true, alignment: 4, mode: AccessMode.Normal };
    this.reach(site, access, {
      inline: (within, at) => values.forEach((value, i) => this.writer.store(Op.store, within, at + 4 * i, value)),
    });
  }

  /** Leaves before an instruction that the MPU does not let run. */
  checkFetch(site: AccessSite, size: number): void {
    const { path } = this.writer;
    if (this.options.guarding !== Guarding.All) return;
    for (const half of size === 4 ? [0, 2] : [0]) {
      const granule = LAYOUT.offsetOf(site.address + half) >> GRANULE_SHIFT;
      if (granule !== path.executable)
        site.abandonIf(m.and(this.guardOf(granule, 0), this.guardBit(2)), Exit.Interpret);
      path.executable = granule;
    }
  }

  private single(address: Value, size: AccessSize, writes: boolean, mode: AccessMode): Access {
    const alignment = mode === AccessMode.Aligned || this.isGuarded(writes) ? size : 1;
    return { address, length: size, writes, alignment, mode };
  }

  private isGuarded(writes: boolean): boolean {
    return this.options.guarding >= (writes ? Guarding.Stores : Guarding.All);
  }

  /** What a load from a known place in flash gives. */
  private literals(site: AccessSite, access: Access, size: AccessSize): number[] | undefined {
    const { address, length } = access;
    if (typeof address !== 'number' || address < 0 || address > this.map.flash.length - length) return undefined;
    if (site.seen & Seen.OtherAccess) return undefined;
    site.abandonIf(this.isRefused(this.map.flash, access), this.missExit(site));
    this.options.dependOn(address, length);
    return Array.from({ length: length / size }, (_, i) => this.options.memory.read(address + i * size, size));
  }

  private areasFor(site: AccessSite, { address, length, writes, mode }: Access, ways: Ways): MemoryArea[] {
    // The guards are those of the present privilege, which LDRT and STRT do not go by.
    if (mode === AccessMode.Unprivileged && this.options.guarding === Guarding.All) return [];
    const isLikely = (area: MemoryArea, kind: number): boolean =>
      typeof address === 'number'
        ? this.isOutside(area, { address, length }) === 0
        : ((site.seen & ACCESS_KINDS || Seen.SramAccess) & kind) !== 0;
    const { flash, sram, sramBitBand } = this.map;
    return [
      ...(isLikely(sram, Seen.SramAccess) ? [sram] : []),
      ...(isLikely(flash, Seen.FlashAccess) && !writes ? [flash] : []),
      ...(isLikely(sramBitBand, Seen.BitAccess) && ways.asBit && !this.isGuarded(writes) ? [sramBitBand] : []),
    ];
  }

  private reach(site: AccessSite, access: Access, ways: Ways): void {
    const { writer } = this;
    const areas = this.areasFor(site, access, ways);
    const calls = ways.throughRuntime !== undefined && (areas.length === 0 || (site.seen & Seen.OtherAccess) !== 0);
    const enter = (area: MemoryArea): void => {
      const [within, at] = [m.sub(access.address, area.address), MEMORY_AT + area.offset];
      if (area === this.map.sramBitBand) ways.asBit?.(m.shr(within, 5), m.and(m.shr(within, 2), 7), at);
      else ways.inline(within, at);
    };
    if (areas.length === 1 && !calls) {
      if (!this.isChecked(areas[0], access)) site.abandonIf(this.isOutside(areas[0], access), this.missExit(site));
      site.abandonIf(this.isRefused(areas[0], access), this.missExit(site));
      return enter(areas[0]);
    }
    writer.hold(access.address);
    const done = writer.code.open(Op.block);
    for (const area of areas) {
      writer.when(m.eq(this.isOutside(area, access), 0), () => {
        writer.when(m.eq(this.isRefused(area, access), 0), () => {
          enter(area);
          writer.code.branch(done);
        });
      });
    }
    const mark = writer.mark();
    if (calls) {
      ways.atDevice?.(new DeviceWriter(writer, access, site.seen), () => writer.code.branch(done));
      // A warning that the access gives may come with a backtrace.
      writer.flush(REGISTERS);
      ways.throughRuntime?.();
      const lost = writer.loadWord(Mailbox.Lost);
      site.abandonIf(m.eq(lost, ACCESS_FAILED), Exit.Interpret);
      writer.burn(lost);
    } else {
      site.abandonIf(1, this.missExit(site));
    }
    writer.resume(mark);
    writer.code.close();
    // The access may have brought an event nearer.
    if (calls) writer.path.credit = 0;
  }

  private callRuntime(site: AccessSite, { address, length, writes, mode }: Access, ...stored: Value[]): void {
    const { writer } = this;
    writer.storeWord(PC, site.address);
    writer.pushCyclesLeft();
    const kind = length | (mode << KIND_MODE_SHIFT) | (site.seen & Seen.PortAccess ? KIND_PORT : 0);
    for (const value of [kind, address, ...stored]) writer.push(value);
    writer.callImport(writes ? 'store' : 'load');
  }

  private missExit(site: AccessSite): number {
    return Exit.Access | (site.seen & ACCESS_KINDS);
  }

  private isOutside(area: MemoryArea, { address, length }: Pick<Access, 'address' | 'length'>): Value {
    return m.geUnsigned(m.sub(address, area.address), area.length - length + 1);
  }

  /** Whether an earlier check covers this access. If not, it notes that the caller's will. */
  private isChecked(area: MemoryArea, { address, length }: Access): boolean {
    if (area !== this.map.sram || typeof address === 'number') return false;
    const { path } = this.writer;
    const [base, start] = splitOffset(address as Expression);
    if (Math.abs(start) > area.length) return false;
    const range = path.checked.find((checked) => checked.base === base) ?? { base, start: Infinity, end: -Infinity };
    if (start >= range.start && start + length <= range.end) return true;
    const widened = { base, start: Math.min(start, range.start), end: Math.max(start + length, range.end) };
    path.checked = [widened, ...path.checked.filter((checked) => checked !== range)];
    return false;
  }

  /** For an access that lies within the area. */
  private isRefused(area: MemoryArea, { address, length, writes, alignment }: Access): Value {
    const isOnStack = typeof address !== 'number' && this.isStackAligned(address as Expression, alignment);
    const misaligned = isOnStack ? 0 : m.and(address, alignment - 1);
    if (!this.isGuarded(writes)) return misaligned;
    const distances = new Set([0, ...(length > GRANULE ? [GRANULE] : []), Math.max(length - 4, 0)]);
    let guards: Value = 0;
    for (const distance of distances) {
      const granule = m.shr(m.add(address, distance - area.address), GRANULE_SHIFT);
      guards = m.or(guards, this.guardOf(granule, area.offset >> GRANULE_SHIFT));
    }
    return m.or(misaligned, m.and(guards, this.guardBit(writes ? 1 : 0)));
  }

  /** SP is always a multiple of 4. */
  private isStackAligned(address: Expression, alignment: number): boolean {
    const sp = this.writer.path.values[SP];
    if (sp === undefined || typeof sp === 'number') return false;
    const [[base, offset], [stackBase, stackOffset]] = [splitOffset(address), splitOffset(sp as Expression)];
    return base === stackBase && (offset - stackOffset) % alignment === 0;
  }

  private guardOf(granule: Value, first: number): Value {
    return this.writer.load(Op.load8, granule, GUARDS_AT + first);
  }

  /** 0 for a read, 1 for a write and 2 for a fetch, as in the MPU's permissions. */
  private guardBit(position: number): Value {
    return m.shl(this.writer.get(Mailbox.ReadGuard), position);
  }
}
