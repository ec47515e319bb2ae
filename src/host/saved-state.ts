import type { Attachment } from './attachment';
import { isNothing } from './files';
import type { Simulation } from './simulation';
import { readStateFile, writeStateFile } from './state-file';

export function attachState(simulation: Simulation, name: string): Attachment | undefined {
  // It is replaced only if it reads as a state file, so it can overwrite no other input.
  const file = simulation.files.addInput(name, 'the state file');
  if (isNothing(file)) return undefined;
  const { system } = simulation.machine.chip;
  const saved = readStateFile(file, name);
  if (saved) system.importNonVolatile(saved);
  return { save: () => writeStateFile(file, system.exportNonVolatile(), name) };
}
