import { pathToFileURL } from 'node:url';
import { measureCoverage } from '../../debugger/analysis/coverage';
import { type Coverage, formatLcov } from '../../formats/lcov';
import { Profiler } from '../../debugger/analysis/profiler';
import { InputError } from '../../engine';
import { writeOutputFile } from '../files';
import type { Session } from '../../session/session';
import { SourceFinder } from '../sources/source-finder';

/** Call before the machine runs. The result gives the counts so far, under the paths that the sources have here. */
export async function startCoverage(session: Session): Promise<() => Coverage> {
  const { machine } = session;
  const symbols = await session.symbols();
  if (symbols.sourceFiles().length === 0) {
    throw new InputError(
      'Coverage needs the lines of the source, and no image has them. Use an ELF file built with -g.',
    );
  }
  const counts = machine.cpu.startCounting();
  const sources = new SourceFinder(session, symbols);
  return () => {
    const all = measureCoverage({ machine, symbols }, counts);
    // genhtml gives up at a file that it cannot open, as those of the C library. With no sources here, none is dropped.
    const here = all.flatMap((entry) => {
      const file = sources.local(entry.file);
      return file === undefined ? [] : { ...entry, file };
    });
    return here.length > 0 ? here : all;
  };
}

export async function attachCoverage(session: Session, name: string): Promise<void> {
  const file = session.files.resolve(name);
  const measure = await startCoverage(session);
  session.attach({ save: () => writeOutputFile(file, name, formatLcov(measure())) });
}

export async function attachProfile(session: Session, name: string): Promise<void> {
  const file = session.files.resolve(name);
  const symbols = await session.symbols();
  const profiler = new Profiler({ machine: session.machine, symbols });
  const sources = new SourceFinder(session, symbols);
  const urlOf = (source: string): string => pathToFileURL(session.files.resolve(sources.local(source) ?? source)).href;
  session.attach({
    save() {
      profiler.sample();
      return writeOutputFile(file, name, JSON.stringify(profiler.toCpuProfile(urlOf)));
    },
  });
}
