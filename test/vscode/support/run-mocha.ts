import type { MochaOptions } from 'mocha';
import { PATIENCE_MS } from './until';

export interface Selection {
  readonly files: string[];
  readonly grep?: string;
  /** Whether it is a failure that no test runs. */
  readonly failZero: boolean;
}

/** Resolves with whether all passed. */
export async function runMocha({ files, ...filter }: Selection, options: MochaOptions = {}) {
  const { default: Mocha } = await import('mocha');
  const mocha = new Mocha({ timeout: 5 * PATIENCE_MS, slow: 20_000, ...filter, ...options });
  for (const file of files) mocha.addFile(file);
  return new Promise<boolean>((resolve) => mocha.run((failures) => resolve(failures === 0)));
}
