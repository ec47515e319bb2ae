/* Globals of every kind of C type, and a function with locals. */
#include "test.h"

#define LIMIT (3 + 4)
#define UNBRACKETED 1 + 2
#define TWICE(x) ((x) * 2)
#define FIELD(name) origin.name
#define JOIN(a, b) a##b
#define SECOND(first, ...) (__VA_ARGS__)
#define TXFE 0x80

typedef unsigned char uint8_t;

signed char sc = -5;
unsigned char uc = 200;
char letter = 'A';
short s = -1234;
unsigned short us = 65000;
int i = -100000;
unsigned u = 4000000000u;
long long ll = -9007199254740993LL;
unsigned long long ull = 18446744073709551615ULL;
float f = 0.1f;
double d = -2.5e-7;
_Complex float z = __builtin_complex(1.5f, -2.0f);
_Bool yes = 1;
int zero;
static int hidden = 11;

enum colour { RED, GREEN, BLUE } colour = GREEN, odd_colour = 7;
enum access { READ = 1, WRITE = 2, EXECUTE = 4 } mode = READ | EXECUTE, odd_mode = WRITE | 16;
enum sign { BELOW = -1, ABOVE = 1 } sign = BELOW;

struct bits {
  unsigned low : 3;
  int negative : 5;
  unsigned across : 12;
  enum colour tint : 2;
  _Bool on : 1;
  unsigned long long wide : 40;
} bits = {5, -3, 0xABC, BLUE, 1, 0x123456789A};

struct __attribute__((packed)) packed {
  char tag;
  unsigned word;
  unsigned odd : 3;
  unsigned spread : 31;
} packed = {'p', 0xDEADBEEF, 2, 0x7FFFFFF0};

struct point {
  int x, y;
} origin = {3, -4}, points[3] = {{1, 2}, {3, 4}, {5, 6}};

union word {
  unsigned whole;
  unsigned short halves[2];
  float real;
} word = {0x3F800000};

struct message {
  int kind;
  union {
    int number;
    struct {
      short first, second;
    };
  };
} message = {1, {0x00020003}};

struct packet {
  int length;
  short data[];
} packet = {3, {7, 8, 9}};

typedef struct node {
  int value;
  struct node *next;
} TCB_t;
TCB_t tail = {2, 0}, head = {1, &tail}, ring = {9, &ring};
TCB_t *list = &head;

int primes[6] = {2, 3, 5, 7, 11, 13};
short grid[2][3] = {{1, 2, 3}, {4, 5, 6}};
const unsigned short table[3000] = {[0] = 1, [1500] = 15, [2999] = 29};
uint8_t bytes[4] = {1, 2, 3, 255}, typed[8] = "text";
char name[8] = "bob";
char full[3] = {'a', 'b', 'c'};
const char *greeting = "hi \"you\"\n\xff caf\xc3\xa9";
const char *const words[2] = {"one", "two"};
char *nothing;
int *middle = &primes[2];
short (*row)[3] = &grid[1];
void *anything = &origin;
int *wild = (int *)0x70000000;
struct opaque *handle = (struct opaque *)&origin;

int add(int a, int b) {
  static int calls = 40;
  int sum = a + b + hidden;
  {
    int i = sum;
    calls += i;
  }
  return sum;
}

int (*operation)(int, int) = add;

int main(void) { return add(1, 2); }

/* The name of a local further up. */
#define sum 1000
