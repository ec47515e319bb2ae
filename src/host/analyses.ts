import { pathToFileURL } from 'node:url';
import { measureCoverage } from '../debugger/analysis/coverage';
import { type Coverage, formatLcov } from '../formats/lcov';
import { Profiler } from '../debugger/analysis/profiler';
import { InputError } from '../engine/input-error';
import type { Symbols } from '../symbols/model';
import type { Attachment } from './attachment';
import { writeOutputFile } from './output-file';
import type { Simulation } from './simulation';
import { sourceFinderFor } from './source-finder';

/** Call before the machine runs. The result gives the counts so far, under the paths that the sources have here. */
export async function startCoverage(simulation: Simulation): Promise<() => Coverage> {
  const { machine } = simulation;
  const symbols = await simulation.symbols();
  if (symbols.sourceFiles().length === 0) {
    throw new InputError(
      'Coverage needs the lines of the source, and no image has them. Use an ELF file built with -g.',
    );
  }
  const counts = machine.cpu.startCounting();
  const local = localPaths(simulation, symbols);
  return () => {
    const all = measureCoverage({ machine, symbols }, counts);
    // genhtml gives up at a file that it cannot open, as those of the C library. With no sources here, none is dropped.
    const here = all.flatMap((entry) => {
      const file = local(entry.file);
      return file === undefined ? [] : { ...entry, file };
    });
    return here.length > 0 ? here : all;
  };
}

export async function attachCoverage(simulation: Simulation, name: string): Promise<Attachment> {
  const file = simulation.resolve(name);
  const measure = await startCoverage(simulation);
  return { save: () => writeOutputFile(file, name, formatLcov(measure())) };
}

export async function attachProfile(simulation: Simulation, name: string): Promise<Attachment> {
  const file = simulation.resolve(name);
  const symbols = await simulation.symbols();
  const profiler = new Profiler({ machine: simulation.machine, symbols });
  const local = localPaths(simulation, symbols);
  return {
    save() {
      profiler.sample();
      const profile = profiler.toCpuProfile(
        (source) => pathToFileURL(simulation.resolve(local(source) ?? source)).href,
      );
      return writeOutputFile(file, name, JSON.stringify(profile));
    },
  };
}

function localPaths(simulation: Simulation, symbols: Symbols): (recorded: string) => string | undefined {
  const finder = sourceFinderFor(simulation, symbols, {
    note: (message) => simulation.surroundings.notice(message),
    warn: (message) => simulation.caution(message),
  });
  return (recorded) => finder.local(recorded);
}
