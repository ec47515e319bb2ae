/* Integer kernels: CRC, sorting, matrices, lists, a state machine and recursion. */
#include "test.h"

#define NOINLINE __attribute__((noinline))

static u32 seed = 1;
static u32 next_random(void) { return seed = seed * 1664525 + 1013904223; }

static u8 bytes[1024];
static u32 crc_table[256];

NOINLINE static u32 crc_step(u32 crc) {
  for (int bit = 0; bit < 8; bit++) crc = crc & 1 ? crc >> 1 ^ 0xEDB88320 : crc >> 1;
  return crc;
}

NOINLINE static u32 crc(void) {
  u32 by_bit = ~0u, by_table = ~0u;
  for (int i = 0; i < 128; i++) by_bit = crc_step(by_bit ^ bytes[i]);
  for (int i = 0; i < 1024; i++) by_table = crc_table[(by_table ^ bytes[i]) & 255] ^ by_table >> 8;
  return by_bit + by_table;
}

static int numbers[96];

NOINLINE static void quicksort(int *low, int *high) {
  while (low < high) {
    int pivot = low[(high - low) / 2], *left = low, *right = high;
    while (left <= right) {
      while (*left < pivot) left++;
      while (*right > pivot) right--;
      if (left > right) break;
      int swapped = *left;
      *left++ = *right;
      *right-- = swapped;
    }
    quicksort(low, right);
    low = left;
  }
}

NOINLINE static u32 sort(void) {
  for (int i = 0; i < 96; i++) numbers[i] = next_random() >> 16;
  quicksort(numbers, numbers + 95);
  return numbers[10] + numbers[80];
}

static short a[12][12], b[12][12];
static int product[12][12];

NOINLINE static u32 matrices(void) {
  for (int i = 0; i < 12; i++) a[i][next_random() % 12] = b[next_random() % 12][i] = next_random() >> 22;
  for (int i = 0; i < 12; i++) {
    for (int j = 0; j < 12; j++) {
      int sum = 0;
      for (int k = 0; k < 12; k++) sum += a[i][k] * b[k][j];
      product[i][j] = sum;
    }
  }
  return product[3][7];
}

static struct node {
  struct node *next;
  u32 key;
} nodes[64];

NOINLINE static u32 lists(void) {
  struct node *head = 0, *reversed = 0;
  for (struct node *node = nodes; node < nodes + 64; node++) {
    struct node **link = &head;
    node->key = next_random();
    while (*link && (*link)->key < node->key) link = &(*link)->next;
    node->next = *link;
    *link = node;
  }
  while (head) {
    struct node *next = head->next;
    head->next = reversed;
    reversed = head;
    head = next;
  }
  return reversed->key;
}

NOINLINE static u32 state_machine(void) {
  enum { SPACE, SIGN, INTEGER, FRACTION, EXPONENT, WORD, QUOTED } state = SPACE;
  u32 tokens = 0;
  for (int i = 0; i < 512; i++) {
    char c = " -.e\"a0123456 89 "[bytes[i] & 15];
    int digit = c >= '0' && c <= '9';
    switch (state) {
    case SPACE: state = c == ' ' ? SPACE : c == '-' ? SIGN : c == '"' ? QUOTED : digit ? INTEGER : WORD; break;
    case SIGN: state = digit ? INTEGER : WORD; break;
    case INTEGER: if (!digit) state = c == '.' ? FRACTION : (tokens += 1, SPACE); break;
    case FRACTION: if (!digit) state = c == 'e' ? EXPONENT : (tokens += 3, SPACE); break;
    case EXPONENT: if (!digit) tokens += 5, state = SPACE; break;
    case WORD: if (c == ' ') tokens += 7, state = SPACE; break;
    case QUOTED: if (c == '"') tokens += 11, state = SPACE; break;
    }
  }
  return tokens;
}

NOINLINE static u32 hanoi(int disks, int from, int to, int via) {
  if (disks == 0) return from;
  return hanoi(disks - 1, from, via, to) * 3 ^ hanoi(disks - 1, via, to, from) ^ to;
}

int main(void) {
  u32 sum = 0;
  for (int i = 0; i < 256; i++) crc_table[i] = crc_step(i);
  for (int i = 0; i < 1024; i++) bytes[i] = next_random() >> 24;
  for (int round = 0; round < ROUNDS; round++) {
    bytes[round & 511] = next_random() >> 24;
    sum = sum * 33 + crc() + sort() + matrices() + lists() + state_machine() + hanoi(8, round, 1, 2);
  }
  report("checksum", sum);
  return 0;
}
