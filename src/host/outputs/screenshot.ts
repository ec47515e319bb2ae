import { InputError } from '../../engine';
import { writeOutputFile } from '../files';
import { encodeScreen } from '../../formats/png';
import type { Session } from '../../session/session';

export function attachScreenshot(session: Session, name: string): void {
  const file = session.files.resolve(name);
  const { board } = session.machine;
  const { display } = board.devices;
  if (!display) throw new InputError(`The ${board.name} board has no display to take a screenshot of.`);
  session.attach({ save: async () => writeOutputFile(file, name, await encodeScreen(display.pixels())) });
}
