import type { Attachment } from '../../session/host';
import { isNothing } from '../files/files';
import type { Session } from '../../session/session';
import { readStateFile, writeStateFile } from './state-file';

export function attachState(session: Session, name: string): Attachment | undefined {
  // It is replaced only if it reads as a state file, so it can overwrite no other input.
  const file = session.files.addInput(name, 'the state file');
  if (isNothing(file)) return undefined;
  const { system } = session.machine.chip;
  const saved = readStateFile(file, name);
  if (saved) system.importNonVolatile(saved);
  return { save: () => writeStateFile(file, system.exportNonVolatile(), name) };
}
