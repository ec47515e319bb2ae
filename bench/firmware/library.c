/* Wide, call-heavy library code: printf, qsort, malloc and soft floating point. */
#include "test.h"
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *_sbrk(int increment) {
  extern char end[];
  static char *top = end;
  return (top += increment) - increment;
}

static int by_text(const void *a, const void *b) { return strcmp(*(char *const *)a, *(char *const *)b); }

int main(void) {
  u32 sum = 0;
  for (int round = 0; round < ROUNDS; round++) {
    char *lines[12], line[80];
    for (int i = 0; i < 12; i++) {
      int number = rand();
      double x = number / 1e7;
      if (i % 4 == 0) snprintf(line, sizeof line, "%.4f %g", sqrt(x) * sin(x), expf((float)x / 50));
      else snprintf(line, sizeof line, "%d:%08x:%-6s|%lld", number % 1000, number, "item", (long long)number * round);
      lines[i] = strcpy(malloc(strlen(line) + 1 + number % 64), line);
    }
    qsort(lines, 12, sizeof *lines, by_text);
    for (int i = 0; i < 12; i++) {
      sum = sum * 33 + (int)strtod(lines[i], 0) + strlen(lines[i]);
      free(lines[i]);
    }
  }
  report("checksum", sum);
  return 0;
}
