// Globals of the kinds of type that C++ adds.
struct Named {
  const char *name;
};

struct Shape {
  int id;
  static int count;
  static constexpr int limit = 8;
  constexpr Shape(int id) : id(id) {}
  virtual int area() const { return id; }
};
int Shape::count = 3;

struct Drawable {
  int layer = 4;
  virtual int draw() const { return layer; }
};

struct Square : Shape, Drawable, Named {
  int side;
  int id = 99;
  constexpr Square(int side) : Shape(7), Named{"square"}, side(side) {}
  int area() const override { return side * side; }
};

constinit Square square(5);
Shape *shape = &square;
Drawable *drawable = &square;
Shape &shape_reference = square;
int number = 12;
int &reference = number;
int Square::*side_member = &Square::side;
char16_t wide[] = u"wide \U0001F600";

namespace drivers {
enum class State : unsigned char { Idle, Busy };
State state = State::Busy;
int baud = 9600;

template <typename T, int N> struct Ring {
  T items[N];
  static constexpr int capacity = N;
};
Ring<short, 2> ring = {{1, 2}};
} // namespace drivers

int main() { return shape->area() + Shape::limit + drivers::ring.capacity; }
