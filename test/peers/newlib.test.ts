import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { cli, scratch } from '../support/cli';

const SOURCE = String.raw`
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

extern void _start(void);
__attribute__((section(".vectors"), used)) void *const vectors[] = {(void *)0x20010000, _start};

int main(int argc, char **argv) {
  if (argc == 1) abort();
  for (int i = 1; i < argc; i++) printf("[%s]", argv[i]);
  int a, b;
  if (scanf("%d %d", &a, &b) == 2) printf(" %d", a * b);
  printf(" %d", scanf("%d", &a));
  FILE *file = fopen("log.txt", "a+");
  fputs("second\n", file);
  rewind(file);
  char line[20];
  while (fgets(line, sizeof line, file)) printf(" %s", strtok(line, "\n"));
  printf(" %ld", ftell(file));
  fclose(file);
  fclose(fopen("gone", "w"));
  printf(" %d", remove("gone"));
  printf(" %d", !fopen("gone", "r") && errno == ENOENT);
  printf(" %d", !fopen("../escape", "w") && errno == EACCES);
  printf(" %d", malloc(30000) && !malloc(30000));
  time_t now = time(NULL);
  printf(" %d %d\n", gmtime(&now)->tm_year + 1900, clock() < CLOCKS_PER_SEC);
  fputs("to stderr\n", stderr);
  return 42;
}
`;

describe("newlib's rdimon", () => {
  for (const specs of [[], ['--specs=nano.specs']]) {
    it(`has arguments, a console, files, a heap, time and an exit status ${specs}`, async () => {
      const cwd = scratch({ 'main.c': SOURCE, 'log.txt': 'first\n' });
      const layout = '-Wl,--section-start=.vectors=0,-Ttext-segment=0x1000,-Tdata=0x20000000';
      const flags = ['-mcpu=cortex-m3', '-mthumb', '-O1', '-g', '--specs=rdimon.specs', ...specs, layout];
      execFileSync('arm-none-eabi-gcc', [...flags, 'main.c', '-o', 'main.elf'], { cwd });
      const { status, stdout, stderr } = await cli(['run', 'main.elf', '--arg', 'x', '--arg', 'y z'], {
        cwd,
        input: '6 7\n',
      });
      assert.equal(stdout, '[x][y z] 42 -1 first second 13 0 1 1 1 2000 1\n');
      assert.match(stderr, /^to stderr$/m);
      assert.match(stderr, /main\.c:\d+: warning: Semihosting refused "\.\.\/escape"/);
      assert.equal(status, 42);
      assert.equal(readFileSync(path.join(cwd, 'log.txt'), 'utf8'), 'first\nsecond\n');
      assert.deepEqual(readdirSync(cwd), ['log.txt', 'main.c', 'main.elf']);
      assert.equal((await cli(['run', 'main.elf'], { cwd })).status, 1);
    });
  }
});
