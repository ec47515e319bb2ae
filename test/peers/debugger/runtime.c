/* What compilers call by themselves. */
#include <stddef.h>

void *memset(void *to, int value, size_t size) {
  for (volatile char *at = to; size--;) *at++ = value;
  return to;
}

void *memcpy(void *to, const void *from, size_t size) {
  for (size_t i = 0; i < size; i++) ((volatile char *)to)[i] = ((const char *)from)[i];
  return to;
}

void __aeabi_memclr8(void *to, size_t size) { memset(to, 0, size); }
void __aeabi_memclr4(void *to, size_t size) { memset(to, 0, size); }
