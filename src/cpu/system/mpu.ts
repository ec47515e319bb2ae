import {
  bit,
  bits,
  type Engine,
  fieldValue,
  Listeners,
  RegisterBlock,
  type RegisterHooks,
  type RegisterSpec,
  type RegisterTable,
  WRITE_ONLY,
} from '../../engine';
import { PRIVATE_BUS_BASE, PRIVATE_BUS_END } from '../memory-map';
import { SYSTEM_CONTROL_SPACE } from './nvic';

export const REGION_COUNT = 8;

/** Bits of a permission. Those of unprivileged code stand `UNPRIVILEGED_SHIFT` higher. */
export const READ = 1;
export const WRITE = 2;
export const EXECUTE = 4;
export const UNPRIVILEGED_SHIFT = 3;
const ANYTHING = READ | WRITE | EXECUTE;

const both = (privileged: number, unprivileged: number): number => privileged | (unprivileged << UNPRIVILEGED_SHIFT);
const [R, RW] = [READ | EXECUTE, ANYTHING];
const PERMISSIONS_BY_AP = [0, both(RW, 0), both(RW, R), both(RW, RW), 0, both(R, 0), both(R, R), both(R, R)];

const BASE_FIELDS = {
  REGION: bits(2, 0, 'The selected region; with VALID, the one to select'),
  VALID: bit(4, '1 selects REGION first', WRITE_ONLY),
  ADDR: bits(31, 5, 'Base address, aligned to the size'),
};

// prettier-ignore
const ATTRIBUTE_FIELDS = {
  ENABLE: bit(0, 'The region is in force'),
  SIZE: bits(5, 1, 'It has 2 to the power of SIZE + 1 bytes'),
  SRD: bits(15, 8, 'A bit for each eighth that is left out'),
  B: bit(16, 'Bufferable'),
  C: bit(17, 'Cacheable'),
  S: bit(18, 'Shareable'),
  TEX: bits(21, 19, 'Type extension'),
  AP: bits(26, 24, 'Who may read and write', { values: {
    0: 'nobody', 1: 'privileged only', 2: 'unprivileged code only reads', 3: 'anybody', 5: 'privileged code only reads', 6: 'read-only', 7: 'read-only',
  } }),
  XN: bit(28, 'Never execute'),
};

const ALIASES = ['', '1', '2', '3'];
const zeroPerRegion = (): number[] => new Array<number>(REGION_COUNT).fill(0);

// prettier-ignore
export const MPU_REGISTERS = {
  MPUTYPE: { offset: 0xd90, access: 'ro', reset: 0x800, about: 'What the MPU has', fields: {
    SEPARATE: bit(0, 'Separate maps for code and data'), DREGION: bits(15, 8, 'Regions'), IREGION: bits(23, 16, 'Regions for code alone'),
  } },
  MPUCTRL: { offset: 0xd94, about: 'Control', fields: {
    ENABLE: bit(0, 'The MPU is on'),
    HFNMIENA: bit(1, 'It stays on in hard fault and NMI handlers, and under FAULTMASK'),
    PRIVDEFEN: bit(2, 'Privileged code may use what no region covers'),
  } },
  MPUNUMBER: { offset: 0xd98, about: 'Region select', fields: { NUMBER: bits(2, 0, 'The region that MPUBASE and MPUATTR show') } },
  ...Object.fromEntries(ALIASES.flatMap((alias, i): [string, RegisterSpec][] => [
    [`MPUBASE${alias}`, { offset: 0xd9c + 8 * i, about: 'Base of the selected region', fields: BASE_FIELDS }],
    [`MPUATTR${alias}`, { offset: 0xda0 + 8 * i, about: 'Size and attributes of the selected region', fields: ATTRIBUTE_FIELDS }],
  ])),
} satisfies RegisterTable;

export interface MpuRegion {
  readonly number: number;
  readonly start: number;
  readonly size: number;
  /** A bit for each disabled subregion. */
  readonly holes: number;
  readonly permissions: number;
}

/** The memory protection unit. */
export class Mpu extends RegisterBlock<typeof MPU_REGISTERS> {
  readonly onChange = new Listeners();
  private readonly state = this.engine.state.add(this.name, { bases: zeroPerRegion(), attributes: zeroPerRegion() });
  private decoded: readonly MpuRegion[] | undefined;

  constructor(engine: Engine) {
    super(engine, { name: 'MPU', about: 'Memory protection unit', base: SYSTEM_CONTROL_SPACE }, MPU_REGISTERS);
    const { state } = this;
    engine.state.onRestore.add(() => this.changed());
    const { MPUNUMBER } = this.regs;
    const base: RegisterHooks = {
      value: () => state.bases[MPUNUMBER.value] | MPUNUMBER.value,
      write: (written) => {
        if (fieldValue(BASE_FIELDS.VALID, written)) MPUNUMBER.value = fieldValue(BASE_FIELDS.REGION, written);
        state.bases[MPUNUMBER.value] = written & ~0x1f;
        this.changed();
      },
    };
    const attributes: RegisterHooks = {
      value: () => state.attributes[MPUNUMBER.value],
      write: (written) => {
        state.attributes[MPUNUMBER.value] = written & 0x173fff3f;
        this.changed();
      },
    };
    this.hook({ MPUCTRL: { write: () => this.changed() } });
    for (const alias of ALIASES) this.hook({ [`MPUBASE${alias}`]: base, [`MPUATTR${alias}`]: attributes });
  }

  get enabled(): boolean {
    return this.regs.MPUCTRL.ENABLE === 1;
  }

  /** The regions in force. A later one overrides an earlier. */
  get regions(): readonly MpuRegion[] {
    return (this.decoded ??= this.state.attributes.flatMap((attributes, number) => {
      if (!fieldValue(ATTRIBUTE_FIELDS.ENABLE, attributes)) return [];
      const size = 2 ** Math.max(fieldValue(ATTRIBUTE_FIELDS.SIZE, attributes) + 1, 5);
      const forbidden = fieldValue(ATTRIBUTE_FIELDS.XN, attributes) ? both(EXECUTE, EXECUTE) : 0;
      return {
        number,
        start: (this.state.bases[number] & -size) >>> 0,
        size,
        holes: size >= 256 ? fieldValue(ATTRIBUTE_FIELDS.SRD, attributes) : 0,
        permissions: PERMISSIONS_BY_AP[fieldValue(ATTRIBUTE_FIELDS.AP, attributes)] & ~forbidden,
      };
    }));
  }

  /** What is permitted in flash or SRAM that no region covers. */
  get backgroundPermissions(): number {
    return this.regs.MPUCTRL.PRIVDEFEN ? ANYTHING : 0;
  }

  summary(): string {
    return this.enabled ? `on, ${this.regions.length} regions` : 'off';
  }

  reset(): void {
    this.resetRegisters();
    this.state.bases.fill(0);
    this.state.attributes.fill(0);
    this.changed();
  }

  override write(offset: number, value: number, lanes = -1): void {
    // The bytes that are not written are those of the selected region.
    super.write(offset, (value & lanes) | (this.peek(offset) & ~lanes));
  }

  regionAt(address: number): MpuRegion | undefined {
    const { regions } = this;
    for (let i = regions.length - 1; i >= 0; i--) {
      const { start, size, holes } = regions[i];
      const offset = (address >>> 0) - start;
      if (offset >= 0 && offset < size && !((holes >> ((offset * 8) / size)) & 1)) return regions[i];
    }
    return undefined;
  }

  /** For an MPU that is on and not bypassed. */
  permits(address: number, permission: number, privileged: boolean): boolean {
    const unsigned = address >>> 0;
    if (unsigned >= PRIVATE_BUS_BASE && permission === EXECUTE) return false;
    if (unsigned >= PRIVATE_BUS_BASE && unsigned < PRIVATE_BUS_END) return true;
    const region = this.regionAt(unsigned);
    if (region) return (region.permissions & (privileged ? permission : permission << UNPRIVILEGED_SHIFT)) !== 0;
    return (
      privileged && this.regs.MPUCTRL.PRIVDEFEN === 1 && (permission !== EXECUTE || isExecutableByDefault(unsigned))
    );
  }

  private changed(): void {
    this.decoded = undefined;
    this.onChange.emit();
  }
}

/** The default memory map never executes from peripheral, device or system addresses. */
export function isExecutableByDefault(address: number): boolean {
  return address >>> 29 !== 2 && address >>> 29 < 5;
}
