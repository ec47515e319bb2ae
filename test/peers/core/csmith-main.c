/* What newlib needs to run a csmith program on the test firmware's start-up code. */
#include <stdio.h>
#include "test.h"

int csmith_main(void);

int _write(int file, const char *bytes, int length) {
  (void)file;
  for (int i = 0; i < length; i++) print((char[]){bytes[i], 0});
  return length;
}

int main(void) {
  int status = csmith_main();
  fflush(stdout);
  return status;
}
