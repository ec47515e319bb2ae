/*
 * Says hello on UART0, then blinks the status LED and reports each blink.
 *
 * Things to try: step into record_blink and watch `log` change, or put a breakpoint in SysTick_Handler and look at
 * the call stack.
 */
#include "board.h"

enum { TICKS_PER_SECOND = 1000, HALF_PERIOD_MS = 250 };

struct blink_log {
    uint32_t count;
    uint32_t last_ms;
    uint32_t longest_gap_ms;
};

/* A handler changes it behind main's back, so it must be volatile. */
volatile uint32_t milliseconds;

struct blink_log blinks;

void SysTick_Handler(void)
{
    milliseconds++;
}

static void sleep_ms(uint32_t duration)
{
    uint32_t start = milliseconds;
    /* Subtracting gives the right answer even after the counter has wrapped round. */
    while (milliseconds - start < duration) {
        WAIT_FOR_INTERRUPT();
    }
}

static uint32_t record_blink(struct blink_log *log, uint32_t now_ms)
{
    uint32_t gap_ms = now_ms - log->last_ms;
    if (gap_ms > log->longest_gap_ms) {
        log->longest_gap_ms = gap_ms;
    }
    log->last_ms = now_ms;
    log->count++;
    return log->count;
}

int main(void)
{
    const char *greeting = "Hello from the LM3S8962!\r\n";

    clock_init();
    led_init();
    uart_init(115200);
    systick_init(TICKS_PER_SECOND);
    uart_print(greeting);

    for (;;) {
        led_set(true);
        uint32_t count = record_blink(&blinks, milliseconds);
        uart_print("blink ");
        uart_print_number(count);
        uart_print("\r\n");
        sleep_ms(HALF_PERIOD_MS);

        led_set(false);
        sleep_ms(HALF_PERIOD_MS);
    }
}
