import type { ElfFile } from './elf';

const SHT_ARM_ATTRIBUTES = 0x70000003;
const Tag = { File: 1, RawName: 4, Name: 5, Architecture: 6, Profile: 7, FpArchitecture: 10, Compatibility: 32 };

const V7 = 10;
/** The values of Tag_CPU_arch for cores that have more than a Cortex-M3. */
const LARGER_CORES: Partial<Record<number, string>> = {
  13: 'a Cortex-M4 or M7 (ARMv7E-M)',
  16: 'a Cortex-M23 (ARMv8-M)',
  17: 'a Cortex-M33 (ARMv8-M)',
  21: 'a Cortex-M55 or M85 (ARMv8.1-M)',
};

/** The file-wide numeric attributes in the "aeabi" subsection, up to any damage. */
function readAttributes(bytes: Uint8Array): Map<number, number> {
  const attributes = new Map<number, number>();
  let at = 1;
  const length = (): number => bytes.subarray(at, (at += 4)).reduceRight((sum, byte) => sum * 256 + byte, 0);
  const skipText = (): number => (at = bytes.indexOf(0, at) + 1 || bytes.length);
  const number = (): number => {
    let value = 0;
    for (let scale = 1, byte = 0x80; byte >= 0x80; scale *= 128) value += ((byte = bytes[at++]) & 0x7f) * scale;
    return value;
  };
  for (let end = at; end < bytes.length; at = end) {
    end = at + Math.max(length(), 4);
    const vendor = String.fromCharCode(...bytes.subarray(at, (at += 6)));
    if (vendor !== 'aeabi\0' || bytes[at] !== Tag.File) continue;
    for (const last = Math.min(at++ + length(), bytes.length); at < last;) {
      const tag = number();
      const isText = tag === Tag.RawName || tag === Tag.Name || (tag > Tag.Compatibility && tag % 2 === 1);
      if (!isText) attributes.set(tag, number());
      if (isText || tag === Tag.Compatibility) skipText();
    }
  }
  return attributes;
}

function foreignCore(attributes: ReadonlyMap<number, number>): string | undefined {
  const architecture = attributes.get(Tag.Architecture) ?? 0;
  const profile = String.fromCharCode(attributes.get(Tag.Profile) ?? 0);
  if (profile === 'A' || profile === 'R') return `a Cortex-${profile}`;
  return architecture > 0 && architecture < V7 ? 'an ARM core older than Cortex' : LARGER_CORES[architecture];
}

/** Warns if the compiler was allowed instructions that a Cortex-M3 lacks. It may have used none, so this is no error. */
export function checkAttributes({ name, sections }: ElfFile, partName: string): string[] {
  const section = sections.find(({ type }) => type === SHT_ARM_ATTRIBUTES);
  const attributes = readAttributes(section?.bytes ?? new Uint8Array());
  const core = foreignCore(attributes);
  const hasFpu = Boolean(attributes.get(Tag.FpArchitecture));
  if (!core && !hasFpu) return [];
  return [
    `${name} is built for ${core ?? 'a core'}${hasFpu ? ' with an FPU' : ''}, and will fault on any instruction that ` +
      `the ${partName}'s Cortex-M3 lacks. Build it with -mcpu=cortex-m3 -mfloat-abi=soft.`,
  ];
}
