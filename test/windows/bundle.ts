import { build, type BuildOptions, type Metafile, type Plugin } from 'esbuild';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import mocharc from '../../.mocharc.json';
import { windowsPath } from './wine';

export const ROOT = path.resolve(__dirname, '../..');

const OPTIONS: BuildOptions = { absWorkingDir: ROOT, bundle: true, platform: 'node', packages: 'external' };
/** What a test needs to start the command line, open a port or make a scratch folder. */
const SYSTEM_MODULE = /^node:(child_process|net|os)$/;

const importAll = (files: string[]) => ({
  contents: files.map((file) => `import ${JSON.stringify(`./${file}`)};`).join('\n'),
  resolveDir: ROOT,
});

/** The files that `npm test` runs. */
function allTests() {
  const ignored = mocharc.ignore.map((pattern) => pattern.replace(/\*+$/, ''));
  return readdirSync(path.join(ROOT, 'test'), { recursive: true, encoding: 'utf8' })
    .map((name) => `test/${name}`)
    .filter((file) => file.endsWith('.test.ts') && !ignored.some((folder) => file.startsWith(folder)))
    .sort();
}

function facesHost(test: string, inputs: Metafile['inputs']) {
  // A set's iteration reaches what is added to it meanwhile.
  const files = new Set([test]);
  for (const file of files) {
    for (const { path: imported, external } of inputs[file].imports) {
      if (!external) files.add(imported);
      else if (file.startsWith('src/') ? imported.startsWith('node:') : SYSTEM_MODULE.test(imported)) return true;
    }
  }
  return false;
}

/** The test files whose imports lead to source that uses Node, or to processes, sockets or scratch folders. */
export async function hostFacingTests() {
  const tests = allTests();
  const { metafile } = await build({ ...OPTIONS, stdin: importAll(tests), write: false, metafile: true });
  return tests.filter((test) => facesHost(test, metafile.inputs));
}

/** Tests find their fixtures from their own place, not from the bundle's. */
const keepPlaces: Plugin = {
  name: 'keep-places',
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.ts$/ }, ({ path: file }) => {
      const places = { __filename: windowsPath(file), __dirname: windowsPath(path.dirname(file)) };
      const text = readFileSync(file, 'utf8');
      return { loader: 'ts', contents: text.replace(/\b__(file|dir)name\b/g, (name) => JSON.stringify(places[name])) };
    }),
};

/** tsx compiles with esbuild.exe, which does not run under Wine, so the tests are compiled beforehand. */
export async function bundleTests(tests: string[], outfile: string) {
  await build({ ...OPTIONS, stdin: importAll(tests), outfile, sourcemap: true, plugins: [keepPlaces] });
}
