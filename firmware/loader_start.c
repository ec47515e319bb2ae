/* The only code that runs from flash. It copies the rest to SRAM. */
#include "loader.h"

/* loader.ld defines these. Only their addresses mean anything. */
extern uint32_t loader_original[], loader_copy_start[], loader_copy_end[], loader_stack_top[];

__attribute__((section(".start")))
void loader_reset(void)
{
    const uint32_t *from = loader_original;
    for (uint32_t *to = loader_copy_start; to < loader_copy_end; to++) {
        *to = *from++;
    }
    loader_main();
}

/* An application that has not pointed VTABLE at its own vectors comes here with its first interrupt or fault. */
__attribute__((section(".start")))
static void exception_without_handler(void)
{
    for (;;) {
    }
}

enum { EXCEPTION_COUNT = 16 + 44 };

__attribute__((section(".vectors"), used))
static const struct {
    uint32_t *initial_stack;
    void (*reset)(void);
    void (*others[EXCEPTION_COUNT - 2])(void);
} loader_vectors = { loader_stack_top, loader_reset, { [0 ... EXCEPTION_COUNT - 3] = exception_without_handler } };
