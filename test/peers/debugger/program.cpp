// What makes C++ hard to debug. It needs no library, so GCC and clang link it alike.
#include "test.h"

#define NOINLINE __attribute__((noinline))

volatile int sink, seed = 3;
NOINLINE int opaque(int value) { return sink = value + seed; }

namespace io {
enum class Parity : u8 { none, even = 2, odd };

struct Device {
  int id = 1;
  virtual int poll(int times) { return id + times; }
};
struct Reader : virtual Device {
  short received = -2;
};
struct Writer : virtual Device {
  unsigned sent : 12;
  bool busy : 1;
  Writer() : sent(77), busy(true) {}
  NOINLINE virtual void put(char letter, Parity parity) { sent += opaque(letter) + static_cast<int>(parity) + id; }
};
struct Port final : Reader, Writer {
  long long total = -1;
  NOINLINE int poll(int times) override {
    for (int turn = 0; turn < times; turn++) put('a' + turn, Parity::odd);
    total += received;
    return sent;
  }
};
} // namespace io

template <typename T, unsigned N> class Ring {
  T items[N] = {};
  unsigned head = 0;

public:
  void push(const T &item) { items[head++ % N] = item; }
  template <typename Visit> NOINLINE void each(Visit visit) const {
    for (const T &item : items) visit(item);
  }
};

template <typename A, typename B> struct Pair {
  A first;
  B second;
  Pair operator+(Pair other) const { return {A(first + other.first), B(second + opaque(other.second))}; }
};

template <int N> NOINLINE long long power(long long base) {
  if constexpr (N == 0) {
    __asm__ volatile("svc 0" ::: "memory");
    return seed;
  } else {
    long long rest = power<N - 1>(base + 1);
    return rest * base;
  }
}

template <typename... Rest> NOINLINE int count(float weight, Rest... rest) {
  volatile float kept = weight;
  (void)kept;
  return opaque(sizeof...(rest)) + (0 + ... + rest);
}

struct Guard {
  int &depth;
  explicit Guard(int &counter) : depth(counter) { depth += opaque(1); }
  ~Guard() { sink = --depth; }
};

NOINLINE int drive(io::Device &device, io::Writer *writer, int level) {
  Guard guard(level);
  writer->put('z', io::Parity::even);
  return level < 9 ? drive(device, writer, level) + 1 : device.poll(2);
}

extern "C" void svc_handler() {
  Pair<u8, int> small{250, seed};
  sink = (small + small).second;
}

extern "C" int main() {
  io::Port port;
  int result = drive(port, &port, 2);
  Ring<Pair<short, long>, 2> ring;
  Pair<short, long> pair{-7, result};
  ring.push(pair);
  ring.push(pair + pair);
  int sum = 0;
  ring.each([&sum, result](const Pair<short, long> &item) { sum += opaque(item.first) + result; });
  sink = sum + count(2.75f, result, 'c') + static_cast<int>(power<2>(3000000000LL));
  return 0;
}
