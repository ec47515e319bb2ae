import { existsSync } from 'node:fs';
import type { Machine } from '../../machine/machine';
import { DEFAULT_PART } from '../../chip/parts';
import { MemoryMap } from '../../cpu/memory-map';
import { InputError } from '../../engine';
import {
  checkAttributes,
  checkStart,
  combineImages,
  type ElfFile,
  type Firmware,
  type Image,
  MAX_IMAGE_FILE_SIZE,
  parseElf,
  parseImage,
  splitImageAddress,
} from '../../formats/image';
import type { RunFiles } from '../files';

export async function readFirmware(files: RunFiles, names: readonly string[], part = DEFAULT_PART): Promise<Firmware> {
  const images: Image[] = [];
  for (const name of names) {
    // A file may really be called app@2.
    const { path, address } = existsSync(files.resolve(name)) ? { path: name } : splitImageAddress(name);
    images.push(parseImage(await files.read(path, 'a firmware image', MAX_IMAGE_FILE_SIZE), path, address, part));
  }
  return combineImages(images, new MemoryMap(part));
}

export async function readSymbolFiles(files: RunFiles, names: readonly string[]): Promise<ElfFile[]> {
  const elfFiles: ElfFile[] = [];
  for (const name of names) elfFiles.push(parseElf(await files.read(name, 'a symbol file', MAX_IMAGE_FILE_SIZE), name));
  return elfFiles;
}

/** Programs the images over whatever flash holds, and chooses the vector table. Returns warnings. */
export function loadFirmware(machine: Machine, firmware: Firmware, mayBeBlank = false): readonly string[] {
  const hasResidentCode = machine.cpu.debugPort.peekWord(4) !== 0xffffffff;
  for (const { address, bytes } of [...firmware.flash, ...firmware.sram]) machine.load(address, bytes);
  const misbuilt = firmware.images.flatMap(({ elf }) => (elf ? checkAttributes(elf, machine.chip.part.name) : []));
  if (hasResidentCode && firmware.flash[0]?.address !== 0 && firmware.sram.length === 0) return misbuilt;
  if (firmware.images.length === 0 && mayBeBlank) return [];
  if (firmware.images.length === 0)
    throw new InputError(
      'There is nothing to run: name a firmware image, or give a script a line such as: firmware "app.elf"',
    );
  const { vectorTable, warnings } = checkStart(firmware);
  machine.cpu.bootFrom(vectorTable);
  return [...misbuilt, ...warnings];
}
