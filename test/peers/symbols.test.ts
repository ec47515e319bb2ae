import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { parseImage } from '../../src/formats/image/image';
import { sizeOf } from '../../src/symbols/types/types';
import { compareUnwinders } from '../symbols/compare-unwinders';
import { frameAt, labelledMachine, openFile, present } from '../symbols/open';
import { walkEverything } from '../symbols/walk';

const run = (tool: string, args: string[], input?: string) =>
  execFileSync(tool, args, { input, encoding: 'utf8', maxBuffer: 1 << 28, stdio: 'pipe' });

const TARGET = ['-mcpu=cortex-m3', '-mthumb'];
const CLANG = ['clang', '--target=thumbv7m-none-eabi', '-fshort-enums'];
const BUILDS = [
  ['arm-none-eabi-gcc', '-O0', '-gdwarf-2'],
  ['arm-none-eabi-gcc', '-O2', '-gdwarf-5'],
  ['arm-none-eabi-gcc', '-Os', '-gdwarf-4', '-flto'],
  [...CLANG, '-O0', '-gdwarf-3'],
  [...CLANG, '-O2', '-gdwarf-4'],
  [...CLANG, '-Os', '-gdwarf-5'],
];

/** Structs, bit-fields, loops, switches and inlining, and a call into the C library, which brings its own DWARF. */
const SOURCE = `
int snprintf(char *, unsigned, const char *, ...);
struct entry { unsigned char kind : 3; long long key; short tags[3]; struct entry *next; };
struct entry pool[8];
char line[40];
static volatile int used;
static int weight(const struct entry *entry) {
  int sum = 0;
  for (int i = 0; i < 3; i++)
    sum += entry->tags[i] << entry->kind;
  return sum;
}
static struct entry *find(long long key) {
  for (struct entry *entry = pool; entry; entry = entry->next)
    if (entry->key == key && weight(entry) > used)
      return entry;
  return 0;
}
__attribute__((noinline)) int describe(int command, double scale) {
  char scratch[700];
  switch (command) {
    case 0: return find(used) != 0;
    case 1: return snprintf(line, sizeof line, "%f", scale);
    case 2: used = weight(pool + used); break;
    case 3: return snprintf(scratch, sizeof scratch, "%d", weight(pool)) + scratch[used];
    case 4: pool[used].next = find(7); break;
  }
  return used;
}
int main(void) {
  for (;;)
    used = describe(used, used / 3.0);
}
`;

for (const [compiler, ...flags] of BUILDS) {
  describe(`symbols from ${compiler} ${flags.filter((flag) => /^-(O|g|flto)/.test(flag)).join(' ')}`, () => {
    let folder: string;
    let elf: string;
    let opened: Awaited<ReturnType<typeof openFile>>;

    before(async () => {
      folder = mkdtempSync(path.join(tmpdir(), 'lm3s-symbols-'));
      const [source, object] = ['table.c', 'table.o'].map((name) => path.join(folder, name));
      elf = path.join(folder, 'table.elf');
      writeFileSync(source, SOURCE);
      run(compiler, [...TARGET, ...flags, '-c', source, '-o', object]);
      // Nothing is discarded, because the peers would be fooled by it.
      const linkFlags = flags.includes('-flto') ? flags : [];
      run('arm-none-eabi-gcc', [...TARGET, ...linkFlags, '--specs=nosys.specs', object, '-o', elf]);
      opened = await openFile(elf);
    });
    after(() => rmSync(folder, { recursive: true }));

    const gdb = (commands: string[]) => {
      writeFileSync(path.join(folder, 'commands'), commands.join('\n'));
      return run('gdb-multiarch', ['-nx', '-batch', elf, '-x', path.join(folder, 'commands')])
        .trim()
        .split('\n');
    };

    it('are read without a warning', () => {
      assert.ok(walkEverything(opened.symbols, opened.code) > 100);
      assert.deepEqual(opened.warnings, []);
    });

    it('have the rows that readelf lists', () => {
      const listed = run('arm-none-eabi-readelf', ['-wL', '-W', elf]).matchAll(
        /^(\S+) +(\d+) +0x([0-9a-f]+)[ \d]*(x?)$/gm,
      );
      const expected = [...listed].map(
        ([, file, line, at, stmt]) => `${parseInt(at, 16)} ${path.basename(file)}:${line} ${!!stmt}`,
      );
      const rows = opened.symbols
        .lineRows()
        .map((row) => `${row.start} ${path.basename(row.file)}:${row.line} ${row.isStatement}`);
      assert.ok(rows.length > 1000);
      assert.deepEqual(rows.sort(), expected.sort());
    });

    it('have the inlined calls that addr2line finds', function () {
      // addr2line 2.40 misreads DW_FORM_rnglistx.
      if (compiler === 'clang' && flags.includes('-gdwarf-5')) this.skip();
      const { symbols } = opened;
      const addresses = [...new Set(symbols.lineRows().map(({ start }) => start))].filter(
        (at) => symbols.functionAt(at)?.unit.language === 'c',
      );
      const output = run(
        'arm-none-eabi-addr2line',
        ['-aips', '-e', elf],
        addresses.map((at) => at.toString(16)).join('\n'),
      );
      const expected = output
        .split(/^0x/m)
        .slice(1)
        .map((block) => [...block.matchAll(/inlined by\) (\S+:\d+)/g)].map(([, at]) => at).join());
      const callers = (at: number) =>
        symbols
          .framesAt(at)
          .slice(1)
          .map(({ position }) => `${path.basename(present(position).file)}:${position?.line}`);
      assert.ok(expected.some(Boolean));
      assert.deepEqual(
        addresses.map((at) => callers(at).join()),
        expected,
      );
    });

    it('have the frames that readelf works out, and the same without DWARF', async () => {
      const { registers, memory } = labelledMachine(opened.code);
      const rows = [...run('arm-none-eabi-readelf', ['-wF', elf]).matchAll(/^([0-9a-f]{8}) r(\d+)\+(\d+) /gm)].filter(
        ([, at]) => parseInt(at, 16) > 0,
      );
      assert.ok(rows.length > 200);
      for (const [, at, register, offset] of rows) {
        const frame = opened.symbols.unwind(parseInt(at, 16) + 1, registers, memory);
        if (frame?.method === 'cfi') assert.equal(frame.cfa, registers[Number(register)] + Number(offset), at);
      }
      const { compared, differences } = await compareUnwinders(opened);
      assert.ok(compared > 200);
      assert.deepEqual(differences, []);
    });

    it('give globals the addresses and sizes that GDB does', () => {
      const globals = opened.symbols.globals();
      const ours = globals.map((each) => {
        const location = each.locate(frameAt(0));
        return `${location.kind === 'memory' && location.address} ${sizeOf(each.type)}`;
      });
      const theirs = gdb(
        globals.flatMap(({ name }) => [`printf "%u ", &${name}`, `output sizeof(${name})`, 'echo \\n']),
      );
      // GDB may settle for the declaration of an array, which has no length.
      const sized = (_: string, i: number) => !theirs[i].includes('optimized out');
      assert.ok(ours.filter(sized).length > 10);
      assert.deepEqual(ours.filter(sized), theirs.filter(sized));
    });

    it('break on lines where GDB does', () => {
      const lines = opened.symbols.breakableLines('table.c');
      const output = gdb(lines.flatMap((line) => [`break table.c:${line}`, 'info breakpoints $bpnum'])).join('\n');
      const blocks = output.split(/^Breakpoint /m).slice(1);
      lines.forEach((line, i) => {
        const theirs = [...blocks[i].matchAll(/ y +0x([0-9a-f]+)/g)].map(([, at]) => parseInt(at, 16));
        const ours = opened.symbols.locateLine('table.c', line).map(({ address }) => address);
        // GDB stops once in every block, and we once in every call.
        assert.ok(
          ours.length > 0 && ours.every((address) => theirs.includes(address)),
          `line ${line}: ${ours} and ${theirs}`,
        );
      });
    });

    it('load as objcopy writes them in HEX and S-records', () => {
      const load = (file: string) => parseImage(readFileSync(file), file).segments;
      for (const format of ['ihex', 'srec']) {
        run('arm-none-eabi-objcopy', ['-O', format, elf, `${elf}.${format}`]);
        assert.deepEqual(load(`${elf}.${format}`), load(elf));
      }
    });
  });
}
