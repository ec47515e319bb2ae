import { InputError } from '../engine/input-error';
import type { Attachment } from './attachment';
import { writeOutputFile } from './output-file';
import { encodeScreen } from '../formats/png';
import type { Simulation } from './simulation';

export function attachScreenshot(simulation: Simulation, name: string): Attachment {
  const file = simulation.resolve(name);
  const { board } = simulation.machine;
  const { oled } = board;
  if (!oled) throw new InputError(`The ${board.name} board has no display to take a screenshot of.`);
  return { save: async () => writeOutputFile(file, name, await encodeScreen(oled.pixels())) };
}
