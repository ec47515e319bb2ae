import { existsSync } from 'node:fs';
import path from 'node:path';
import { hex, InputError } from '../../engine';
import { type Image, MAX_IMAGE_FILE_SIZE, parseImage } from '../../formats/image';
import { LOADER_SIZE } from '../../bootloader/protocol';
import type { Session } from '../../session/session';

/** It is shipped beside its source, one folder up from the bundle and three from this file. */
async function readLoader({ files }: Session): Promise<Image> {
  const file = ['..', '../../..'].map((root) => path.join(__dirname, root, 'firmware', 'loader.elf')).find(existsSync);
  if (!file) throw new InputError('The serial loader, firmware/loader.elf, is missing. Install lm3s-sim again.');
  return parseImage(await files.read(file, 'the serial loader', MAX_IMAGE_FILE_SIZE), file);
}

/** Puts the loader in flash as the factory does: only in a new chip, and before anything else is programmed. */
export async function attachLoader(session: Session): Promise<void> {
  const { machine, firmware, options, frontEnd } = session;
  const rival = firmware.images.find(({ segments }) => segments[0].address < LOADER_SIZE);
  if (rival) {
    return session.caution(
      `${rival.name} lies in the first 2 KB of flash, so it replaces the serial loader. ` +
        `To keep the loader, link it at ${hex(LOADER_SIZE, 1)} or above. To download it, leave it out of the images.`,
    );
  }
  const loader = await readLoader(session);
  const [{ address, bytes }] = loader.segments;
  if (options.state === undefined || !existsSync(session.files.resolve(options.state))) {
    machine.load(address, bytes);
  } else if (machine.cpu.debugPort.peek(address, bytes.length).some((byte, index) => byte !== bytes[index])) {
    frontEnd.notice(
      `The flash in ${options.state} no longer holds the factory's serial loader. Delete the file for a new chip.`,
    );
  }
  await session.addSymbols(loader);
}
