import { existsSync } from 'node:fs';
import type { Machine } from '../board/machine';
import { InputError } from '../engine/input-error';
import { checkAttributes } from '../image/attributes';
import { type ElfFile, parseElf } from '../image/elf';
import { checkStart, combineImages, type Firmware } from '../image/firmware';
import { MAX_IMAGE_FILE_SIZE, parseImage, splitImageAddress } from '../image/image';
import { readInputFile, resolvePath } from './files';

const read = (cwd: string, name: string): Uint8Array =>
  readInputFile(resolvePath(cwd, name), name, MAX_IMAGE_FILE_SIZE);

export function readFirmware(cwd: string, images: readonly string[]): Firmware {
  return combineImages(
    images.map((argument) => {
      // A file may really be called app@2.
      const { path, address } = existsSync(resolvePath(cwd, argument))
        ? { path: argument }
        : splitImageAddress(argument);
      return parseImage(read(cwd, path), path, address);
    }),
  );
}

export function readSymbolFiles(cwd: string, names: readonly string[]): ElfFile[] {
  return names.map((name) => parseElf(read(cwd, name), name));
}

/** Programs the images over whatever flash holds, and chooses the vector table. Returns warnings. */
export function loadFirmware(machine: Machine, firmware: Firmware, mayBeBlank = false): readonly string[] {
  const hasResidentCode = machine.cpu.debugPort.peekWord(4) !== 0xffffffff;
  for (const { address, bytes } of [...firmware.flash, ...firmware.sram]) machine.load(address, bytes);
  const misbuilt = firmware.images.flatMap(({ elf }) => (elf ? checkAttributes(elf) : []));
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
