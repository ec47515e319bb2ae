import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { Script } from 'node:vm';
import { gunzipSync, gzipSync } from 'node:zlib';

/*
 * The command line's entry. It loads the bundle and its chunks with the bytecode that V8 made of them in an earlier
 * run, since parsing is half of start-up. The bytecode lies beside the bundle, where only its owner can replace it.
 */

declare const __webpack_hash__: string;
declare function __non_webpack_require__(request: string): unknown;

/** V8 checks little: its own version, and the length of the source. Node and Electron build the same V8 differently. */
const KEY = [__webpack_hash__, process.platform, process.arch, process.versions.node, process.versions.v8];
const CACHE_FOLDER = path.join(__dirname, 'cache', KEY.join('-'));
/** A run that only prints its help, or fails at once, has compiled too little to be worth keeping. */
const isRealRun = (status: number): boolean =>
  status === 0 && !process.argv.some((arg) => /^(--help|-h|help|--version|-v|svd)$/.test(arg));

const uncached = new Map<string, Script>();

/** Damaged bytecode makes V8 abort the process. An uncompressed gzip file is the cheapest checksum that Node has. */
function cachedBytecode(name: string): Buffer | undefined {
  try {
    const packed = readFileSync(path.join(CACHE_FOLDER, name));
    return gunzipSync(packed, { chunkSize: packed.length });
  } catch {
    return undefined;
  }
}

/** Webpack asks for each chunk only once. */
function load(request: string): unknown {
  if (!/^\.\/.*\.js$/.test(request)) return __non_webpack_require__(request);
  const [filename, name] = [path.join(__dirname, request), `${path.basename(request, '.js')}.bin`];
  const cachedData = cachedBytecode(name);
  const source = `(function(exports,require,module,__filename,__dirname){${readFileSync(filename, 'utf8')}\n})`;
  const script = new Script(source, { filename, cachedData });
  if (!cachedData || script.cachedDataRejected) uncached.set(name, script);
  const module = { exports: {} };
  (script.runInThisContext() as (...values: unknown[]) => void)(module.exports, load, module, filename, __dirname);
  return module.exports;
}

function keepBytecode(status: number): void {
  if (uncached.size === 0 || !isRealRun(status)) return;
  try {
    mkdirSync(CACHE_FOLDER, { recursive: true });
    for (const [name, script] of uncached) {
      const partial = path.join(CACHE_FOLDER, `${name}.${process.pid}.${Math.random()}`);
      writeFileSync(partial, gzipSync(script.createCachedData(), { level: 0 }));
      renameSync(partial, path.join(CACHE_FOLDER, name));
    }
  } catch {
    // Where the folder cannot be written, each start parses the bundle.
  }
}

process.on('exit', keepBytecode);
load('./main.js');
