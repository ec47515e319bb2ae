import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';

/** The root of a checkout of StellarisWare 10636, which may not be kept in this repository. */
export const vendorRoot = process.env.LM3S_VENDOR;

const TOOLCHAIN_FOLDERS = {
  gcc: 'gcc',
  keil: 'rvmdk',
  iar: 'ewarm/Exe',
  ccs: 'ccs/Debug',
  sourcery: 'sourcerygxx',
};

export type Toolchain = keyof typeof TOOLCHAIN_FOLDERS;

export interface VendorImage {
  program: string;
  toolchain: Toolchain;
  /** The program's folder, which holds its sources. */
  folder: string;
  elf: string;
  bin: string;
}

/** The prebuilt programs of the EK-LM3S8962 board, or the builds of one. Empty without LM3S_VENDOR. */
export function vendorImages(only?: string): VendorImage[] {
  if (!vendorRoot) return [];
  const board = path.join(vendorRoot, 'boards', 'ek-lm3s8962');
  const images: VendorImage[] = [];
  for (const program of only ? [only] : readdirSync(board).sort()) {
    const folder = path.join(board, program);
    for (const [toolchain, output] of Object.entries(TOOLCHAIN_FOLDERS) as [Toolchain, string][]) {
      const stem = path.join(folder, output, program);
      const elf = ['.axf', '.out', ''].map((extension) => stem + extension).find(existsSync);
      if (elf) images.push({ program, toolchain, folder, elf, bin: `${stem}.bin` });
    }
  }
  if (images.length === 0) throw new Error(`LM3S_VENDOR is set, but there is no ${only ?? 'image'} under ${board}.`);
  return images;
}

/** A `describe` that is skipped, and says why, without the vendor's images. */
export function describeCorpus(title: string, body: () => void): void {
  if (vendorRoot) describe(title, body);
  else describe(title, () => it.skip('skipped: set LM3S_VENDOR to the root of a StellarisWare checkout'));
}
