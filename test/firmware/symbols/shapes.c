/* One of each thing that C puts in debug information. main never returns, and nothing here needs a peripheral. */
#include "shapes.h"

#define LIMIT 12
#define SCALE(x, by) ((x) * (by))

enum mode { MODE_OFF, MODE_ON = 5, MODE_BROKEN = -3 };

struct flags {
  unsigned char ready : 1;
  signed int level : 5;
  unsigned int wide : 20;
  unsigned long long tail : 33;
};

struct __attribute__((packed)) frame {
  unsigned char kind : 7;
  unsigned int length : 30;
};

typedef struct node {
  struct node *next;
  union {
    short half;
    float real;
  };
  const volatile char name[2][3];
  int (*visit)(struct node *, ...);
} node_t;

struct pair {
  int low, high;
};

node_t head = {.half = 7};
struct flags flags = {1, -2, 3, 4};
struct frame frame = {1, 2};
enum mode mode = MODE_ON;
struct secret *handle;
volatile int sink;
static volatile int count = 11;
int never_used_data = 3;

/* The linker drops this, and leaves its rows at address 0, on top of live code. */
int never_called(int n) {
#define EIGHT(step) step step step step step step step step
  EIGHT(EIGHT(sink = n++;)) /* dead */
  return n + never_used_data;
}

static inline __attribute__((always_inline)) void emit(int value) {
  sink = value; /* emit */
}

__attribute__((noinline)) int spread(struct pair pair) {
  emit(pair.low);  /* first call */
  emit(pair.high); /* second call */
  return pair.low - pair.high;
}

__attribute__((noinline)) int variable_length(int length) {
  volatile int cells[length];
  cells[0] = length;
  return consume(cells[0]); /* cells */
}

__attribute__((noinline)) int forgetful(int lost) {
  consume(lost);
  return consume(0) + 1; /* lost */
}

__attribute__((noinline)) int choose(int key) {
  static int calls;
  /* blank */
  calls++; /* calls */
  switch (key) {
    case 0: return consume(3) + calls;
    case 1: sink = 9; break;
    case 2: return consume(key) * 3;
    case 3: {
      volatile int key = 40;
      sink = key; /* shadow */
      break;
    }
    case 4: count = 4; break;
    case 5: return forgetful(key);
  }
  return count;
}

int main(void) {
  handle = open_secret();
  for (;;) {
    sink = spread((struct pair){sink, SCALE(LIMIT, 2)}) + variable_length(count) + forgetful(1234) + choose(sink);
    sink = head.half + flags.level + frame.kind + mode;
  }
}
