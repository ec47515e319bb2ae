// One of each thing that C++ adds to debug information.
namespace drivers {
enum class Parity : unsigned char { none, odd = 200 };
enum Speed { slow = 9600 };

struct Device {
  virtual int id() { return 1; }
  int serial = 5;
  static int instances;
  static constexpr int limit = -4;
};
int Device::instances = 2;

struct Named {
  const char *name = "uart";
};

template <typename T, int N> class Uart : public Device, public Named {
 public:
  __attribute__((noinline)) int send(char byte) { return buffer[0] = byte + instances; }
  __attribute__((noinline)) int send(const int &word) { return buffer[1] = word + limit; }
  T buffer[N] = {};
  Parity parity = Parity::odd;
};

int errors = 1;
}  // namespace drivers

struct Left : virtual drivers::Named {
  int left = 3;
};

int errors = 2;
drivers::Speed speed = drivers::slow;
int drivers::Device::*field = &drivers::Device::serial;
constinit drivers::Uart<short, 4> uart{};

extern "C" void reset_handler() {
  Left diamond;
  for (;;) errors = uart.send('a') + uart.send(diamond.left) + drivers::errors + speed + uart.*field;
}

extern "C" char stack_top[];
[[gnu::section(".vectors"), gnu::used]] void *const vectors[] = {stack_top, reinterpret_cast<void *>(reset_handler)};
