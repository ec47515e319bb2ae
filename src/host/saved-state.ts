import type { Attachment } from './attachment';
import type { Simulation } from './simulation';
import { readStateFile, writeStateFile } from './state-file';

export function attachState(simulation: Simulation, name: string): Attachment {
  const file = simulation.resolve(name);
  const { system } = simulation.machine.chip;
  const saved = readStateFile(file, name);
  if (saved) system.importNonVolatile(saved);
  return { save: () => writeStateFile(file, system.exportNonVolatile(), name) };
}
