/* What makes optimised C hard to debug. It needs no library, so GCC and clang link it alike. */
#include "test.h"

#define NOINLINE __attribute__((noinline))
#define INLINE static inline __attribute__((always_inline))

enum mode { IDLE, SENDING = 5, FAILED = -2 };
struct point { int x, y; };
struct mixed { u8 tag; short level; float gain; };
struct flags { unsigned ready : 1; int offset : 5; enum mode mode : 4; unsigned long long wide : 40; _Bool last : 1; };
union word { u32 whole; u8 bytes[4]; float real; };
struct node { struct node *next; signed char key; };

volatile int sink, seed = 7;
volatile float real_sink;
volatile double double_sink;
static struct flags state = {1, -3, SENDING, 0x123456789aULL, 1};

NOINLINE int opaque(int value) { return sink = value + seed; }

INLINE int clamp(int value, int low, int high) {
  int above = value - high;
  if (value < low) return opaque(low);
  return above > 0 ? high : value;
}

INLINE int scale(struct point by, int factor) {
  int area = by.x * by.y;
  int limited = clamp(area * factor, 10, 500);
  sink = limited;
  return limited + opaque(area);
}

NOINLINE int pieces(struct point from, struct mixed how) {
  struct point to = {from.y + how.level, from.x - how.tag};
  real_sink = how.gain;
  int first = scale(to, 3);
  to.x += first;
  return scale(to, -1) + to.y;
}

NOINLINE long long wide(int shift, long long a, unsigned long long b, short small) {
  long long sum = a + (long long)b;
  unsigned long long product = (unsigned long long)(u32)shift * (u32)small;
  opaque((int)(sum >> 32));
  sum -= product;
  opaque((int)sum);
  return sum ^ a;
}

NOINLINE float reals(float gain, double precise, float bias, double stacked) {
  const double half = 0.5;
  union word view = {.real = gain};
  float negated = -bias;
  view.bytes[0] ^= opaque(1);
  double_sink = precise;
  double_sink = stacked;
  double_sink = half;
  real_sink = negated;
  return view.real;
}

NOINLINE enum mode fields(struct flags given, struct flags *kept) {
  struct flags copy = given;
  copy.offset -= opaque(2);
  copy.wide += seed;
  kept->mode = copy.ready ? FAILED : IDLE;
  kept->wide = copy.wide;
  return copy.offset < 0 ? kept->mode : given.mode;
}

NOINLINE int depth(struct node *parent, int left) {
  struct node here = {parent, -left};
  if (left == 0) {
    register int r0 __asm__("r0") = here.key;
    __asm__ volatile("svc 1" : "+r"(r0) : : "memory");
    return parent->key + r0;
  }
  int below = depth(&here, left - 1);
  return opaque(below) * left;
}

void svc_handler(void) {
  static u16 calls;
  int number = ++calls;
  sink = clamp(opaque(number), 20, 30);
}

NOINLINE int loops(int count, const char *text) {
  short table[count];
  int total = 0;
  for (int i = 0; i < count; i++) {
    char letter = text[i];
    table[i] = letter * seed;
    for (int total = 0; total < i; total++) sink = table[total];
    total += table[i];
  }
  return total;
}

NOINLINE static int unused_argument(int used, int unused) {
  (void)unused;
  opaque(used);
  return opaque(3) + 1;
}

NOINLINE int tail(int value, u8 step) { return unused_argument(value + step, value); }

/* Chains of tail calls: a single way, two ways that share their ends, and a circle. */
NOINLINE int last(int value) { return opaque(1) + opaque(value); }
NOINLINE int before_last(int value) { return last(value + 1); }
NOINLINE int left_way(int value) { return before_last(value * 3); }
NOINLINE int right_way(int value) { return before_last(value - 3); }
NOINLINE int fork_ways(int value) { return value & 1 ? left_way(value) : right_way(value); }
NOINLINE int before_fork(int value) { return fork_ways(value + seed); }

int pong(int turns, int score);
NOINLINE int ping(int turns, int score) {
  sink = score;
  opaque(0);
  return turns ? pong(turns - 1, seed) : opaque(2) + 1;
}
NOINLINE int pong(int turns, int score) { return ping(turns, score + 1); }

int main(void) {
  struct point origin = {seed, -4};
  struct mixed how = {200, -300, 1.5f};
  int result = pieces(origin, how);
  long long big = wide(result, -5000000000LL, 0xfedcba9876543210ULL, -9);
  float real = reals(0.1f, -2.5e100, 3.25f, 1e-3);
  enum mode mode = fields(state, &state);
  real_sink = real;
  result += depth(0, 3) + loops(seed - 4, "abc") + tail(mode, 250);
  result += left_way(4) + before_fork(1) + before_fork(2) + ping(2, 100);
  sink = result + unused_argument(11, 12) + (int)big;
  return 0;
}
