/* A function that begins with a loop. clang turns the loop round, and its prologue jumps into the middle. */
#include "test.h"

volatile int words;

__attribute__((noinline)) int count_words(const char *text)
{
  int count = 0, in_word = 0;
  while (*text) { /* @loop */
    if (*text == ' ') {
      in_word = 0;
    } else if (!in_word) {
      if (count == 8) return -1;
      words = ++count;
      in_word = 1;
    }
    text++;
  }
  return count;
}

const char *volatile line = "one two three";

int main(void)
{
  count_words(line);
  count_words(line);
  return words;
}
