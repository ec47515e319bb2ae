/*
 * This program has a bug, and a common one: it uses a timer without turning on the timer's clock.
 * On a board that is a bus fault with little to go on. Run it in the debugger and read the explanation.
 *
 * To fix it, take the comment marks off the first line of start_timer.
 */
#include "board.h"

static void start_timer(uint32_t period)
{
    /* SYSCTL_RCGC1_R |= RCGC1_TIMER0; */
    TIMER0_CTL_R &= ~TIMER_CTL_ENABLE;
    TIMER0_TAMR_R = TIMER_TAMR_PERIODIC;
    TIMER0_TAILR_R = period - 1;
    TIMER0_CTL_R |= TIMER_CTL_ENABLE;
}

/* The bus fault has no handler of its own turned on, so it arrives here. */
void HardFault_Handler(void)
{
    led_set(true);
    uart_print("Hard fault!\r\n");
    for (;;) {
        WAIT_FOR_INTERRUPT();
    }
}

int main(void)
{
    clock_init();
    led_init();
    uart_init(115200);

    uart_print("Starting the timer...\r\n");
    start_timer(CLOCK_HZ);
    uart_print("The timer runs.\r\n");

    for (;;) {
        WAIT_FOR_INTERRUPT();
    }
}
