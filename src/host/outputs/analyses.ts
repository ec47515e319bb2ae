import { pathToFileURL } from 'node:url';
import { measureCoverage } from '../../debugger/analysis/coverage';
import { type Coverage, formatLcov } from '../../formats/lcov';
import { Profiler } from '../../debugger/analysis/profiler';
import { InputError } from '../../engine/input-error';
import type { Symbols } from '../../symbols/model';
import type { Attachment } from '../../session/host';
import { writeOutputFile } from '../files/output-file';
import type { Session } from '../../session/session';
import { sourceFinderFor } from '../sources/source-finder';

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
  const local = localPaths(session, symbols);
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

export async function attachCoverage(session: Session, name: string): Promise<Attachment> {
  const file = session.files.resolve(name);
  const measure = await startCoverage(session);
  return { save: () => writeOutputFile(file, name, formatLcov(measure())) };
}

export async function attachProfile(session: Session, name: string): Promise<Attachment> {
  const file = session.files.resolve(name);
  const symbols = await session.symbols();
  const profiler = new Profiler({ machine: session.machine, symbols });
  const local = localPaths(session, symbols);
  return {
    save() {
      profiler.sample();
      const profile = profiler.toCpuProfile(
        (source) => pathToFileURL(session.files.resolve(local(source) ?? source)).href,
      );
      return writeOutputFile(file, name, JSON.stringify(profile));
    },
  };
}

function localPaths(session: Session, symbols: Symbols): (recorded: string) => string | undefined {
  const finder = sourceFinderFor(session, symbols, {
    note: (message) => session.frontEnd.notice(message),
    warn: (message) => session.caution(message),
  });
  return (recorded) => finder.local(recorded);
}
