#define SHARED_MASK 0x0Fu

struct secret;
struct secret *open_secret(void);
int consume(int value);
