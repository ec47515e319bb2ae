/*
 * Auto-baud. With its start bit, 0x55 makes the Rx pin fall five times, two bits apart:
 *
 *   ---+   +---+   +---+   +---+   +---+   +---
 *      | S | 1 | 0 | 1 | 0 | 1 | 0 | 1 | 0 | stop
 *      +---+   +---+   +---+   +---+   +---+
 *
 * The host sends it twice, perhaps with a pause. SysTick times the falls. At the highest rate, a 32nd of the clock,
 * they are 64 cycles apart, which is why the loop makes no calls.
 */
#include "loader.h"
#include "loader_registers.h"

/* The intervals between ten falls. The one in the middle holds the pause, and is not used. */
enum { INTERVALS = 9, PAUSE = 4 };

/* SysTick counts down, in 24 bits. */
#define CYCLES_BETWEEN(earlier, later) (((earlier) - (later)) & SYSTICK_MAX)

/* The UART must not start in the middle of a byte. */
static void wait_for_quiet(uint32_t cycles)
{
    do {
        GPIOICR = PIN_RX;
        uint32_t start = STCURRENT;
        while (CYCLES_BETWEEN(start, STCURRENT) < cycles) {
        }
    } while (GPIORIS & PIN_RX);
}

uint32_t measure_sync_pattern(void)
{
    uint32_t last_fall = 0;
    uint32_t first_interval = 0;
    uint32_t total = 0;
    uint32_t count = 0;

    STRELOAD = SYSTICK_MAX;
    STCTRL = STCTRL_ENABLE | STCTRL_CLK_SRC;
    GPIOICR = PIN_RX;
    GPIOIM = PIN_RX;
    while (count < INTERVALS) {
        SLEEP();
        uint32_t now = STCURRENT;
        GPIOICR = PIN_RX;
        if (SSISR & SSISR_RNE) {
            GPIOIM = 0;
            return 0;
        }
        uint32_t interval = CYCLES_BETWEEN(last_fall, now);
        last_fall = now;
        if (count++ == PAUSE) {
            continue;
        }
        /* An interval that is off by more than a quarter belongs to some other byte. It may be the first good one. */
        if (interval - first_interval + first_interval / 4 > first_interval / 2) {
            first_interval = interval;
            total = 0;
            count = 1;
        }
        total += interval;
    }
    GPIOIM = 0;
    wait_for_quiet(first_interval + first_interval / 4);
    return total;
}
